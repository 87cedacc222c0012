"""The PNA dialect: the shared commands, and its own for presets, limits, averaging and triggers."""

from ..instrument.channel import SweepMode
from ..instrument.hardware import TriggerSource
from ..models import PORTS
from ..scpi import common_commands, stimulus_commands
from ..scpi.command_table import Call, CommandTable
from ..scpi.errors import Code, ScpiError
from ..scpi.values import SWITCH, Choice, Range, integer_reply, parse_name, real_reply, string_reply
from . import cal_sets, data, display, ecal, guided, measurements, processing, source
from .instrument import pna_of

_MAX_GROUPS = 2_000_000

COMMANDS = CommandTable(
    common_commands.COMMANDS,
    stimulus_commands.sweep_commands(keeps_span=True, type_ends_correction=True),
    *(part.COMMANDS for part in (source, measurements, display, data, processing, cal_sets, ecal, guided)),
)


@COMMANDS.command("*RST")
def _reset(call: Call) -> None:
    call.instrument.preset()
    call.instrument.transfer_bits = 0
    call.instrument.little_endian = False
    call.instrument.status.completion_requested = False


COMMANDS.add("SYSTem:PRESet", lambda call: call.instrument.preset())
COMMANDS.add("SYSTem:FPReset", lambda call: pna_of(call).preset(with_measurement=False))

COMMANDS.add("SYSTem:CAPability:FREQuency:MINimum?", lambda call: real_reply(call.instrument.model.frequency_hz[0]))
COMMANDS.add("SYSTem:CAPability:FREQuency:MAXimum?", lambda call: real_reply(call.instrument.model.frequency_hz[1]))
COMMANDS.add("SYSTem:CAPability:IFBW:CATalog?", lambda call: real_reply(*call.instrument.model.if_bandwidths_hz))
COMMANDS.add("SYSTem:CAPability:HARDware:PORTs:COUNt?", lambda _: integer_reply(len(PORTS)))


COMMANDS.add("SYSTem:PERSona:MANufacturer", lambda call, name: setattr(call.instrument, "maker_name", parse_name(name)))
COMMANDS.add("SYSTem:PERSona:MANufacturer?", lambda call: string_reply(call.instrument.maker_name))
COMMANDS.add("SYSTem:PERSona:MODel", lambda call, name: setattr(call.instrument, "model_name", parse_name(name)))
COMMANDS.add("SYSTem:PERSona:MODel?", lambda call: string_reply(call.instrument.model_name))
COMMANDS.add(
    "SYSTem:FCORrection:CHANnel<ch>:COUPler[:STATe]?",
    lambda call: "AUTO" if call.instrument.model.name.startswith("P") else "OFF",
)
COMMANDS.attribute("SYSTem:ERRor:REPort:SUNLeveled", SWITCH, pna_of, "reports_unleveled")
# There is no front panel to give back.
COMMANDS.add("SYSTem:LOCal", lambda _: None)
COMMANDS.choice(
    "SENSe<ch>:AVERage:MODE",
    Choice({"SWEep": False, "POINt": True}),
    lambda call: call.channel.settings.average_each_point,
    lambda call, each_point: call.channel.configure(average_each_point=each_point),
)


def _trigger_source(call: Call) -> TriggerSource:
    return call.instrument.hardware.trigger_source


def _set_trigger_source(call: Call, source: TriggerSource) -> None:
    call.instrument.hardware.trigger_source = source


@COMMANDS.command("INITiate<ch>[:IMMediate]")
def _initiate(call: Call) -> None:
    if _trigger_source(call) is not TriggerSource.MANUAL:
        raise ScpiError(Code.INIT_IGNORED, "the trigger source is not MAN")
    call.channel.trigger()


@COMMANDS.command("*TRG")
def _trigger_waiting_channels(call: Call) -> None:
    waiting = [channel for channel in call.instrument.channels.values() if channel.waiting_for_trigger]
    if _trigger_source(call) is not TriggerSource.MANUAL or not waiting:
        raise ScpiError(Code.TRIGGER_IGNORED, "no channel waits for a manual trigger")
    for channel in waiting:
        channel.trigger()


COMMANDS.choice(
    "TRIGger[:SEQuence]:SOURce",
    Choice(
        {
            "IMMediate": TriggerSource.INTERNAL,
            "MANual": TriggerSource.MANUAL,
            "EXTernal": TriggerSource.EXTERNAL,
        }
    ),
    _trigger_source,
    _set_trigger_source,
)
COMMANDS.choice(
    "INITiate<ch>:CONTinuous",
    SWITCH,
    lambda call: _trigger_source(call) is not TriggerSource.MANUAL,
    lambda call, on: _set_trigger_source(call, TriggerSource.INTERNAL if on else TriggerSource.MANUAL),
)
COMMANDS.choice(
    "SENSe<ch>:SWEep:MODE",
    Choice(
        {
            "HOLD": SweepMode.HOLD,
            "CONTinuous": SweepMode.CONTINUOUS,
            "SINGle": SweepMode.SINGLE,
            "GROups": SweepMode.GROUPS,
        }
    ),
    lambda call: call.channel.mode,
    lambda call, mode: call.channel.set_mode(mode),
)
COMMANDS.attribute(
    "SENSe<ch>:SWEep:GROups:COUNt", Range(1, _MAX_GROUPS, whole=True), lambda call: call.channel, "group_count"
)
