"""PNA commands for stored calibrations, and for how a channel's correction fits its sweep."""

import itertools
import re
import uuid
from dataclasses import replace
from datetime import datetime

from ..instrument.calibration import Calibration, Fit
from ..instrument.channel import Channel
from ..scpi.command_table import Call, CommandTable
from ..scpi.errors import Code, ScpiError
from ..scpi.syntax import Argument
from ..scpi.values import SWITCH, Choice, catalog_reply, integer_reply, parse_name, parse_text, string_reply
from .instrument import pna_of
from .measurements import addressed_measurement

_MAX_CAL_SETS = 100
_BY_NAME = Choice({"GUID": False, "NAME": True})
_INDICATORS = {Fit.EXACT: "MAST", Fit.INTERPOLATED: "INT", Fit.OUT_OF_RANGE: "INV"}
_PREFERENCES = Choice({word: word for word in ("CALRegister", "USER", "REUSe")})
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


def save(call: Call, channel: Channel, calibration: Calibration, user_set: str | None) -> None:
    """Always to the channel's register, and to a user's cal set if one is named, which the channel then uses."""
    if user_set:
        store_copy(call, calibration, user_set)
    register = call.instrument.store_cal_set(calibration, f"CH{channel.number}_CALREG")
    channel.correction.use(call.instrument.cal_sets[user_set.upper()] if user_set else register, channel.settings)


def new_user_set(call: Call) -> str:
    names = (f"CalSet_{number}" for number in itertools.count(1))
    return next(name for name in names if name.upper() not in call.instrument.cal_sets)


def preferred_user_set(call: Call, channel: Channel) -> str | None:
    preference, selected = pna_of(call).cal_set_preference, channel.correction.calibration
    if preference == "REUSe" and selected:
        return selected.name
    return None if preference == "CALRegister" else new_user_set(call)


def _register_of(calibration: Calibration) -> int | None:
    return int(match[1]) if (match := re.fullmatch(r"CH(\d+)_CALREG", calibration.name)) else None


def _selected(call: Call) -> Calibration:
    if (calibration := call.channel.correction.calibration) is None:
        raise ScpiError(Code.NO_CAL_SET)
    return calibration


@COMMANDS.command("CALCulate<ch>:CORRection:INDicator?", "CALCulate<ch>:MEASure<meas>:CORRection:INDicator?")
def _indicator(call: Call) -> str:
    correction = call.channel.correction
    if not correction.covers(addressed_measurement(call).ports) or correction.applied is None:
        return "NONE"
    return _INDICATORS[correction.applied.fit(call.channel.settings)]


@COMMANDS.command("CALCulate<ch>:CORRection[:STATe]?", "CALCulate<ch>:MEASure<meas>:CORRection[:STATe]?")
def _is_corrected(call: Call) -> str:
    return SWITCH.reply(call.channel.correction.covers(addressed_measurement(call).ports))


@COMMANDS.command("CALCulate<ch>:CORRection:TYPE?", "CALCulate<ch>:MEASure<meas>:CORRection:TYPE?")
def _cal_type(call: Call) -> str:
    correction = call.channel.correction
    if not correction.covers(addressed_measurement(call).ports) or correction.applied is None:
        return string_reply("")
    ports = correction.applied.ports
    return string_reply(f"Full {len(ports)} Port({','.join(map(str, ports))})")


def _set_interpolation(call: Call, on: bool) -> None:
    correction = call.channel.correction
    correction.interpolates = on
    correction.switch(correction.on, call.channel.settings)


@COMMANDS.command("SENSe<ch>:CORRection:CSET:ACTivate")
def _activate(call: Call, name: Argument, with_stimulus: Argument) -> None:
    channel, calibration = call.channel, stored_cal_set(call, name)
    if _register_of(calibration) not in (None, channel.number):
        raise ScpiError(Code.SETTINGS_CONFLICT, f"{calibration.name} belongs to another channel")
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
    store_copy(call, _selected(call), parse_name(name))


@COMMANDS.command("SENSe<ch>:CORRection:CSET:NAME")
def _rename(call: Call, name: Argument) -> None:
    old, new_name = _selected(call), parse_name(name)
    if _register_of(old) or not re.fullmatch(r"\w+", new_name) or new_name.upper() in call.instrument.cal_sets:
        raise ScpiError(Code.ILLEGAL_VALUE, f"{old.name} cannot be named {new_name}")
    del call.instrument.cal_sets[old.name.upper()]
    renamed = call.instrument.cal_sets[new_name.upper()] = replace(old, name=new_name)
    for channel in call.instrument.channels_using(old):
        channel.correction.calibration = renamed


@COMMANDS.command("CSET:COPY")
def _copy(call: Call, source: Argument, name: Argument) -> None:
    store_copy(call, stored_cal_set(call, source), parse_name(name))


@COMMANDS.command("SENSe<ch>:CORRection:CSET:DELete")
def _delete_unused(call: Call, name: Argument) -> None:
    calibration = stored_cal_set(call, name)
    if call.instrument.channels_using(calibration):
        raise ScpiError(Code.CAL_SET_IN_USE, calibration.name)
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
COMMANDS.add("SENSe<ch>:CORRection:CSET:NAME?", lambda call: string_reply(_selected(call).name))
COMMANDS.attribute("SENSe<ch>:CORRection:PREFerence:CSET:SAVE", _PREFERENCES, pna_of, "cal_set_preference")
