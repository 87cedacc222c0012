"""The PNA dialect: the shared commands, and its own for presets, limits, power, averaging and triggers."""

from . import common_commands, pna_data, pna_measurements, stimulus_commands
from .channel import SweepMode, TriggerSource
from .command_table import Call, CommandTable
from .models import PORTS
from .scpi_errors import Code, ScpiError
from .scpi_values import SWITCH, Choice, Range, integer_reply, real_reply

_MAX_AVERAGES = 65536
_MAX_GROUPS = 2_000_000

COMMANDS = CommandTable(
    common_commands.COMMANDS, stimulus_commands.COMMANDS, pna_measurements.COMMANDS, pna_data.COMMANDS
)


@COMMANDS.command("*RST")
def _reset(call: Call) -> None:
    call.instrument.preset()
    call.instrument.transfer_bits = 0
    call.instrument.little_endian = False
    call.instrument.status.completion_requested = False


COMMANDS.add("SYSTem:PRESet", lambda call: call.instrument.preset())
COMMANDS.add("SYSTem:FPReset", lambda call: call.instrument.preset(with_measurement=False))

COMMANDS.add("SYSTem:CAPability:FREQuency:MINimum?", lambda call: real_reply(call.instrument.model.frequency_hz[0]))
COMMANDS.add("SYSTem:CAPability:FREQuency:MAXimum?", lambda call: real_reply(call.instrument.model.frequency_hz[1]))
COMMANDS.add("SYSTem:CAPability:IFBW:CATalog?", lambda call: real_reply(*call.instrument.model.if_bandwidths_hz))
COMMANDS.add("SYSTem:CAPability:HARDware:PORTs:COUNt?", lambda _: integer_reply(len(PORTS)))


def _source_port(call: Call) -> int:
    if call.suffixes["port"] not in PORTS:
        raise ScpiError(Code.SUFFIX_OUT_OF_RANGE, f"the last port is {PORTS[-1]}")
    return call.suffixes["port"]


def _power_dbm(call: Call) -> float:
    return call.channel.settings.port_power_dbm[_source_port(call) - 1]


def _set_power(call: Call, power_dbm: float) -> None:
    channel, addressed = call.channel, _source_port(call)
    powers_dbm = tuple(
        power_dbm if channel.powers_coupled or port == addressed else old_dbm
        for port, old_dbm in zip(PORTS, channel.settings.port_power_dbm, strict=True)
    )
    channel.configure(port_power_dbm=powers_dbm)


def _couple_powers(call: Call, coupled: bool) -> None:
    power_dbm = _power_dbm(call)
    call.channel.powers_coupled = coupled
    _set_power(call, power_dbm)


COMMANDS.number(
    "SOURce<ch>:POWer<port>[:LEVel][:IMMediate][:AMPLitude]",
    lambda call: Range(*call.instrument.model.power_dbm, "dBm"),
    _power_dbm,
    _set_power,
)
COMMANDS.choice("SOURce<ch>:POWer<port>:COUPle", SWITCH, lambda call: call.channel.powers_coupled, _couple_powers)

COMMANDS.number(
    "SENSe<ch>:AVERage:COUNt",
    lambda _: Range(1, _MAX_AVERAGES, whole=True),
    lambda call: call.channel.settings.average_count,
    lambda call, count: call.channel.configure(average_count=int(count)),
)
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


@COMMANDS.command("ABORt")
def _abort(call: Call) -> None:
    for channel in call.instrument.channels.values():
        channel.abort()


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
COMMANDS.number(
    "SENSe<ch>:SWEep:GROups:COUNt",
    lambda _: Range(1, _MAX_GROUPS, whole=True),
    lambda call: call.channel.group_count,
    lambda call, count: setattr(call.channel, "group_count", int(count)),
)
