"""PNA commands for stored calibrations, and for how a channel's correction fits its sweep."""

import uuid
from datetime import datetime

from ..instrument.calibration import Calibration, Fit
from ..scpi.command_table import Call, CommandTable
from ..scpi.errors import Code, ScpiError
from ..scpi.syntax import Argument
from ..scpi.values import SWITCH, Choice, catalog_reply, integer_reply, parse_name, parse_text, string_reply
from .measurements import addressed_measurement

_MAX_CAL_SETS = 100
_BY_NAME = Choice({"GUID": False, "NAME": True})
_INDICATORS = {Fit.EXACT: "MAST", Fit.LEVELS_CHANGED: "DELT", Fit.INTERPOLATED: "INT", Fit.OUT_OF_RANGE: "INV"}
_STIMULUS = ("start_hz", "stop_hz", "points", "logarithmic", "if_bandwidth_hz", "port_power_dbm")

COMMANDS = CommandTable()


def _guid(calibration: Calibration) -> str:
    return f"{{{uuid.uuid5(uuid.NAMESPACE_OID, calibration.name)}}}".upper()


def _label(calibration: Calibration, kind: Argument | None) -> str:
    return calibration.name if kind is not None and _BY_NAME.parse(kind) else _guid(calibration)


def _find(call: Call, name_or_guid: Argument) -> Calibration | None:
    text = parse_text(name_or_guid).upper()
    return next((each for each in call.instrument.cal_sets.values() if text in (each.name.upper(), _guid(each))), None)


def stored_cal_set(call: Call, name_or_guid: Argument) -> Calibration:
    if (found := _find(call, name_or_guid)) is None:
        raise ScpiError(Code.CAL_SET_NOT_FOUND, parse_text(name_or_guid))
    return found


def store_copy(call: Call, calibration: Calibration, name: str) -> Calibration:
    """Under a user's name. A cal set of that name is overwritten."""
    if len(call.instrument.cal_sets) >= _MAX_CAL_SETS and name.upper() not in call.instrument.cal_sets:
        raise ScpiError(Code.OUT_OF_MEMORY, f"there is room for {_MAX_CAL_SETS} cal sets")
    return call.instrument.store_cal_set(calibration, name)


@COMMANDS.command("CALCulate<ch>:CORRection:INDicator?", "CALCulate<ch>:MEASure<meas>:CORRection:INDicator?")
def _indicator(call: Call) -> str:
    correction = call.channel.correction
    if not correction.covers(addressed_measurement(call).ports) or correction.applied is None:
        return "NONE"
    return _INDICATORS[correction.applied.fit(call.channel.settings)]


def _set_interpolation(call: Call, on: bool) -> None:
    correction = call.channel.correction
    correction.interpolates = on
    correction.switch(correction.on, call.channel.settings)


@COMMANDS.command("SENSe<ch>:CORRection:CSET:ACTivate")
def _activate(call: Call, name: Argument, with_stimulus: Argument) -> None:
    channel, calibration = call.channel, stored_cal_set(call, name)
    if SWITCH.parse(with_stimulus) and calibration.stimulus:
        channel.configure(**{setting: getattr(calibration.stimulus, setting) for setting in _STIMULUS})
    if not channel.correction.accepts(calibration, channel.settings):
        raise ScpiError(Code.SETTINGS_CONFLICT, f"{calibration.name} does not cover the channel's frequencies")
    channel.correction.use(calibration, channel.settings)


@COMMANDS.command("SENSe<ch>:CORRection:CSET:ACTivate?")
def _active(call: Call, kind: Argument | None = None) -> str:
    calibration = call.channel.correction.calibration
    return string_reply(_label(calibration, kind) if calibration else "No Calset Selected")


@COMMANDS.command("SENSe<ch>:CORRection:CSET:CATalog?")
def _catalog(call: Call, kind: Argument | None = None) -> str:
    return catalog_reply(_label(each, kind) for each in call.instrument.cal_sets.values())


@COMMANDS.command("SENSe<ch>:CORRection:CSET:COPY")
def _copy_active(call: Call, name: Argument) -> None:
    if (calibration := call.channel.correction.calibration) is None:
        raise ScpiError(Code.CAL_SET_NOT_FOUND, f"channel {call.channel.number} has none")
    store_copy(call, calibration, parse_name(name))


@COMMANDS.command("CSET:COPY")
def _copy(call: Call, source: Argument, name: Argument) -> None:
    store_copy(call, stored_cal_set(call, source), parse_name(name))


@COMMANDS.command("SENSe<ch>:CORRection:CSET:DELete")
def _delete_unused(call: Call, name: Argument) -> None:
    calibration = stored_cal_set(call, name)
    if call.instrument.channels_using(calibration):
        raise ScpiError(Code.SETTINGS_CONFLICT, f"{calibration.name} is in use")
    del call.instrument.cal_sets[calibration.name.upper()]


@COMMANDS.command("CSET:DELete")
def _delete(call: Call, name: Argument) -> None:
    if calibration := _find(call, name):
        for channel in call.instrument.channels_using(calibration):
            channel.correction.use(None, channel.settings)
        del call.instrument.cal_sets[calibration.name.upper()]


def _date_reply(moment: datetime) -> str:
    return ",".join(map(integer_reply, (moment.year, moment.month, moment.day)))


def _time_reply(moment: datetime) -> str:
    return ",".join(map(integer_reply, (moment.hour, moment.minute, moment.second)))


COMMANDS.add("CSET:CATalog?", lambda call: catalog_reply(each.name for each in call.instrument.cal_sets.values()))
COMMANDS.add("CSET:EXISts?", lambda call, name: SWITCH.reply(_find(call, name) is not None))
COMMANDS.add("CSET:DATE?", lambda call, name: _date_reply(stored_cal_set(call, name).saved_at))
COMMANDS.add("CSET:TIME?", lambda call, name: _time_reply(stored_cal_set(call, name).saved_at))
COMMANDS.add("SYSTem:DATE?", lambda _: _date_reply(datetime.now()))
COMMANDS.add("SYSTem:TIME?", lambda _: _time_reply(datetime.now()))
COMMANDS.add(
    "SENSe<ch>:CORRection:CSET:DEACtivate", lambda call: call.channel.correction.use(None, call.channel.settings)
)
COMMANDS.choice(
    "SENSe<ch>:CORRection:INTerpolate[:STATe]",
    SWITCH,
    lambda call: call.channel.correction.interpolates,
    _set_interpolation,
)
