"""ENA commands that calibrate, with mechanical standards or the ECal module."""

from functools import partial

from ..instrument.measuring_standards import (
    ECAL,
    ecal_port_number,
    measure_reflect,
    measure_thru,
    run_ecal,
    solve_standards,
)
from ..models import PORTS
from ..scpi.command_table import Call, CommandTable
from ..scpi.errors import Code, ScpiError
from ..scpi.syntax import Argument
from ..scpi.values import SWITCH, Range, integer_reply, parse_integer, parse_text, string_reply
from .instrument import numbered_trace, state_of

_COLLECT = "SENSe<ch>:CORRection:COLLect"
_KITS = ("85033E", "85033D", "85052D", "85032F", "85032B", *["User"] * 5)
_MODULE_ID = f"{ECAL.model} {ECAL.serial}"
_PORTS_IN_TYPE_REPLY = 4

COMMANDS = CommandTable()


def parse_ports(*arguments: Argument) -> tuple[int, ...]:
    ports = tuple(parse_integer(argument, 1, len(PORTS)) for argument in arguments)
    if len(set(ports)) < len(ports):
        raise ScpiError(Code.ILLEGAL_VALUE, "the ports must differ")
    return ports


def _method_name(ports: tuple[int, ...]) -> str:
    return f"SOLT{len(ports)}" if ports else "NONE"


@COMMANDS.command("SENSe<ch>:CORRection:TYPE<trace>?")
def _applied_type(call: Call) -> str:
    correction = call.channel.correction
    covered = correction.covers(numbered_trace(call).ports)
    ports = correction.applied.ports if covered and correction.applied else ()
    return ",".join([_method_name(ports), *map(str, ports), *"0" * (_PORTS_IN_TYPE_REPLY - len(ports))])


def _choose_method(call: Call, *ports: Argument) -> None:
    state_of(call).method_ports = parse_ports(*ports)


def _reflect(kind: str, call: Call, port: Argument) -> None:
    measure_reflect(call.channel, kind, *parse_ports(port))


@COMMANDS.command(f"{_COLLECT}[:ACQuire]:THRU")
def _thru(call: Call, receiving: Argument, driving: Argument) -> None:
    measure_thru(call.channel, parse_ports(receiving, driving)[1:])


@COMMANDS.command(f"{_COLLECT}:SAVE")
def _save(call: Call) -> None:
    channel, state = call.channel, state_of(call)
    if not state.method_ports:
        raise ScpiError(Code.NO_METHOD)
    channel.correction.use(solve_standards(channel, state.method_ports, Code.STANDARD_MISSING), channel.settings)
    channel.forget_standards()
    state.method_ports = ()


def _ecal(call: Call, *ports: Argument) -> None:
    channel = call.channel
    run_ecal(
        channel,
        call.instrument,
        parse_ports(*ports),
        lambda calibration: channel.correction.use(calibration, channel.settings),
        if_unusable=Code.ECAL_FAILED,
        if_unconnected=Code.ECAL_NOT_IN_PATH,
    )


@COMMANDS.command(f"{_COLLECT}:ECAL:PATH?")
def _ecal_path(call: Call, port: Argument) -> str:
    instrument, (number,) = call.instrument, parse_ports(port)
    if not instrument.ecal_orients_itself:
        return integer_reply(" AB".index(instrument.ecal_port_map.get(number, " ")))
    return integer_reply(ecal_port_number(instrument.hardware, number) * instrument.hardware.ecal_on_usb)


@COMMANDS.command(f"{_COLLECT}:ECAL:PATH")
def _set_ecal_path(call: Call, port: Argument, module_port: Argument) -> None:
    (number,), letter = parse_ports(port), parse_integer(module_port, 0, 2)
    call.instrument.ecal_port_map.pop(number, None)
    if letter:
        call.instrument.ecal_port_map[number] = "AB"[letter - 1]


@COMMANDS.command("SYSTem:COMMunicate:ECAL:CATalog?", "SYSTem:COMMunicate:ECAL:DEFine?")
def _module_id(call: Call) -> str:
    return string_reply(_MODULE_ID if call.instrument.hardware.ecal_on_usb else "")


@COMMANDS.command("SYSTem:COMMunicate:ECAL:DEFine")
def _choose_module(call: Call, module: Argument) -> None:
    if parse_text(module) != _MODULE_ID or not call.instrument.hardware.ecal_on_usb:
        raise ScpiError(Code.ECAL_FAILED, f"{parse_text(module)} is not on the USB")


for _node, _kind in {"OPEN": "open", "SHORt": "short", "LOAD": "load"}.items():
    COMMANDS.add(f"{_COLLECT}[:ACQuire]:{_node}", partial(_reflect, _kind))
COMMANDS.add(f"{_COLLECT}:METHod:SOLT1", lambda call, port: _choose_method(call, port))
COMMANDS.add(f"{_COLLECT}:METHod:SOLT2", lambda call, one, other: _choose_method(call, one, other))
COMMANDS.add(f"{_COLLECT}:ECAL:SOLT1", lambda call, port: _ecal(call, port))
COMMANDS.add(f"{_COLLECT}:ECAL:SOLT2", lambda call, one, other: _ecal(call, one, other))
COMMANDS.add(f"{_COLLECT}:METHod:TYPE?", lambda call: _method_name(state_of(call).method_ports))
COMMANDS.add(f"{_COLLECT}:CLEar", lambda call: call.channel.forget_standards())
COMMANDS.add(f"{_COLLECT}:CKIT:LABel?", lambda call: string_reply(_KITS[state_of(call).kit - 1]))
COMMANDS.add("SENSe<ch>:CORRection:CLEar", lambda call: call.channel.correction.use(None, call.channel.settings))
COMMANDS.attribute(f"{_COLLECT}:CKIT[:SELect]", Range(1, len(_KITS), whole=True), state_of, "kit")
COMMANDS.attribute(f"{_COLLECT}:ECAL:ORIentation[:STATe]", SWITCH, lambda call: call.instrument, "ecal_orients_itself")
