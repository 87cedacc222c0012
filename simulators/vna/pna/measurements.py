"""PNA commands that define, select and delete measurements."""

import re

from ..instrument.channel import Channel, Measurement
from ..scpi.command_table import Call, CommandTable
from ..scpi.errors import Code, ScpiError
from ..scpi.syntax import Argument
from ..scpi.values import (
    Choice,
    catalog_reply,
    integer_reply,
    parse_integer,
    parse_name,
    parse_text,
    string_reply,
)
from .instrument import MAX_MEASUREMENTS, pna_of

_TELLS_TITLES = Choice({"NORMal": True, "DISPlay": True, "DEFine": False})
_FAST = Choice({"FAST": True})

COMMANDS = CommandTable()


def addressed_measurement(call: Call) -> Measurement:
    """The measurement that the header numbers, or else the channel's selected one."""
    if "meas" in call.suffixes:
        return _numbered(call, call.suffixes["meas"])
    if call.channel.selected is None:
        raise ScpiError(Code.NO_SELECTION)
    return call.channel.selected


def _numbered(call: Call, number: int) -> Measurement:
    for measurement in call.channel.measurements:
        if measurement.number == number:
            return measurement
    raise ScpiError(Code.MEASUREMENT_NOT_FOUND, f"number {number} in channel {call.channel.number}")


def named(measurements: list[Measurement], argument: Argument) -> Measurement:
    name = parse_text(argument)
    for measurement in measurements:
        if measurement.name == name:
            return measurement
    raise ScpiError(Code.MEASUREMENT_NOT_FOUND, name)


def _parse_parameter(argument: Argument) -> tuple[int, int]:
    text = parse_text(argument)
    if match := re.fullmatch("S([12])_?([12])", text.upper()):
        return int(match[1]), int(match[2])
    raise ScpiError(Code.ILLEGAL_VALUE, f"expected S11, S21, S12 or S22, not {text}")


def _parameter_name(ports: tuple[int, int]) -> str:
    return f"S{ports[0]}{ports[1]}"


@COMMANDS.command("CALCulate<ch>:PARameter[:DEFine][:EXTended]")
def _define(call: Call, name: Argument, parameter: Argument) -> None:
    pna_of(call).define(call.suffixes["ch"], parse_name(name), _parse_parameter(parameter))


@COMMANDS.command("CALCulate<ch>:MEASure<meas>:DEFine")
def _define_numbered(call: Call, parameter: Argument) -> None:
    channel, number, ports = call.suffixes["ch"], call.suffixes["meas"], _parse_parameter(parameter)
    pna_of(call).define(channel, f"CH{channel}_{_parameter_name(ports)}_{number}", ports, number)


@COMMANDS.command("CALCulate<ch>:PARameter:MODify[:EXTended]", "CALCulate<ch>:MEASure<meas>:PARameter")
def _modify(call: Call, parameter: Argument) -> None:
    addressed_measurement(call).ports = _parse_parameter(parameter)


@COMMANDS.command("CALCulate<ch>:MEASure<meas>:PARameter?")
def _parameter(call: Call) -> str:
    return string_reply(_parameter_name(addressed_measurement(call).ports))


@COMMANDS.command("CALCulate<ch>:PARameter:CATalog[:EXTended]?")
def _catalog(call: Call, kind: Argument | None = None) -> str:
    # The history does not say when the argument came.
    if kind is not None and call.instrument.model.is_before("A.09.00"):
        raise ScpiError(Code.PARAMETER_NOT_ALLOWED)
    titles = kind is None or _TELLS_TITLES.parse(kind)
    names = {each: (titles and each.title) or each.name for each in call.channel.measurements}
    return catalog_reply((f"{name},{_parameter_name(each.ports)}" for each, name in names.items()), "NO CATALOG")


def _select(call: Call, measurement: Measurement, fast: Argument | None) -> None:
    if fast is not None:
        # FAST only spares a real analyzer the redrawing of its screen.
        _FAST.parse(fast)
    pna_of(call).select(call.channel, measurement)


@COMMANDS.command("CALCulate<ch>:PARameter:SELect")
def _select_by_name(call: Call, name: Argument, fast: Argument | None = None) -> None:
    _select(call, named(call.channel.measurements, name), fast)


@COMMANDS.command("CALCulate<ch>:PARameter:MNUMber[:SELect]")
def _select_by_number(call: Call, number: Argument, fast: Argument | None = None) -> None:
    _select(call, _numbered(call, parse_integer(number, 1, MAX_MEASUREMENTS)), fast)


@COMMANDS.command("CALCulate<ch>:PARameter:SELect?")
def _selected_name(call: Call) -> str:
    return string_reply(call.channel.selected.name if call.channel.selected else "")


@COMMANDS.command("CALCulate<ch>:PARameter:MNUMber[:SELect]?")
def _selected_number(call: Call) -> str:
    return integer_reply(addressed_measurement(call).number)


@COMMANDS.command("CALCulate<ch>:PARameter:DELete[:NAME]")
def _delete_by_name(call: Call, name: Argument) -> None:
    addressed_measurement(call)
    pna_of(call).delete(call.channel, named(call.channel.measurements, name))


@COMMANDS.command("CALCulate<ch>:MEASure<meas>:DELete")
def _delete_by_number(call: Call) -> None:
    pna_of(call).delete(call.channel, addressed_measurement(call))


@COMMANDS.command("CALCulate<ch>:PARameter:DELete:ALL")
def _delete_in_every_channel(call: Call) -> None:
    for channel in list(call.instrument.channels.values()):
        for measurement in list(channel.measurements):
            pna_of(call).delete(channel, measurement)


@COMMANDS.command("SYSTem:CHANnels:CATalog?")
def _channel_numbers(call: Call) -> str:
    return catalog_reply(sorted(call.instrument.channels))


def _channel_numbered(call: Call, number: Argument) -> Channel:
    return call.instrument.channel(parse_integer(number, 1, call.instrument.model.channels))


@COMMANDS.command("SYSTem:CHANnels:DELete")
def _delete_channel(call: Call, number: Argument) -> None:
    pna_of(call).delete_channel(_channel_numbered(call, number))


@COMMANDS.command("SYSTem:MEASurement:CATalog?")
def _measurement_numbers(call: Call, channel: Argument | None = None) -> str:
    owner = pna_of(call) if channel is None else _channel_numbered(call, channel)
    return catalog_reply(sorted(measurement.number for measurement in owner.measurements))


@COMMANDS.command("SYSTem:ACTive:CHANnel?")
def _active_channel(call: Call) -> str:
    return integer_reply(call.instrument.active_channel_number)


@COMMANDS.command("SYSTem:ACTive:MEASurement?")
def _active_measurement(call: Call) -> str:
    channel = call.instrument.active_channel
    return string_reply(channel.selected.name if channel and channel.selected else "")
