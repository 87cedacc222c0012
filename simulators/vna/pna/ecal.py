"""PNA commands that describe the ECal module and run it unguided."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ..instrument.calibration import Calibration
from ..instrument.measuring_standards import ECAL, ecal_port_number, run_ecal
from ..models import PORTS
from ..scpi.command_table import Call, CommandTable
from ..scpi.errors import Code, ScpiError
from ..scpi.syntax import Argument
from ..scpi.values import SWITCH, Choice, integer_reply, parse_integer, parse_text, real_reply, string_reply
from .cal_sets import preferred_user_set, save
from .measurements import addressed_measurement

CONNECTORS = {"A": "APC 3.5 female", "B": "APC 3.5 male"}

_HOLDS_OFF = Choice({"SYNChronous": True, "ASYNchronous": False})
_MODULE_NUMBER = 1
_TEMPERATURE_C = 31.0
_MODULE = "SENSe<ch>:CORRection:CKIT:ECAL<module>"
_METHODS = Choice({"NONE": 0, "REFL3": 1, "SPARSOLT": 2})

COMMANDS = CommandTable()


@dataclass
class _Method:
    port_count: int = 0


def _method(call: Call) -> _Method:
    return call.channel.dialect_state(_Method)


def numbered_word(argument: Argument, word: str) -> int:
    """3 of `STAN3`; 1 if the number is left out."""
    text = parse_text(argument)
    if match := re.fullmatch(rf"{word}([0-9]{{0,4}})", text.upper()):
        return int(match[1] or 1)
    raise ScpiError(Code.ILLEGAL_VALUE, f"expected {word}<n>, not {text}")


def holds_off_commands(call: Call, sync: Argument | None) -> bool:
    if sync is not None and call.instrument.model.is_before("A.08.50"):
        raise ScpiError(Code.PARAMETER_NOT_ALLOWED)
    return sync is None or _HOLDS_OFF.parse(sync)


def _require_module(call: Call, number: int | None = None, characterization: Argument | None = None) -> None:
    number = call.suffixes["module"] if number is None else number
    if number != _MODULE_NUMBER or not call.instrument.hardware.ecal_on_usb:
        raise ScpiError(Code.ECAL_NOT_CONFIGURED, f"module {number} is not on the USB")
    if characterization is not None and numbered_word(characterization, "CHAR"):
        raise ScpiError(Code.NO_CHARACTERIZATION, "the module holds only CHAR0")


def _module_fact(pattern: str, reply: str) -> None:
    def query(call: Call) -> str:
        _require_module(call)
        return reply

    COMMANDS.add(f"{_MODULE}:{pattern}", query)


_module_fact("CLISt?", "0")
_module_fact("TEMPerature[:VALue]?", real_reply(_TEMPERATURE_C))
_module_fact("TEMPerature:CONDition?", "NOM")
COMMANDS.add(f"{_MODULE}:LIST?", lambda call: integer_reply(_MODULE_NUMBER * call.instrument.hardware.ecal_on_usb))


@COMMANDS.command(f"{_MODULE}:INFormation?")
def _information(call: Call, characterization: Argument | None = None) -> str:
    _require_module(call, characterization=characterization)
    items = {
        "ModelNumber": ECAL.model,
        "SerialNumber": ECAL.serial,
        "ConnectorType": "35F35M",
        **{f"Port{letter}Connector": connector for letter, connector in CONNECTORS.items()},
        "MinFreq": int(ECAL.band_hz[0]),
        "MaxFreq": int(ECAL.band_hz[1]),
        "NumberOfPoints": 336,
        "Calibrated": "July 4 2024",
    }
    return string_reply(", ".join(f"{key}: {value}" for key, value in items.items()))


@COMMANDS.command(f"{_MODULE}:ORIent?")
def _orientation(call: Call, port: Argument, characterization: Argument | None = None) -> str:
    _require_module(call, characterization=characterization)
    return integer_reply(ecal_port_number(call.instrument.hardware, parse_integer(port, 1, len(PORTS))))


@COMMANDS.command("SENSe<ch>:CORRection:PREFerence:ECAL:PMAP")
def _set_port_map(call: Call, module: Argument, pairs: Argument) -> None:
    _require_module(call, numbered_word(module, "ECAL"))
    items = parse_text(pairs).upper().replace(" ", "").split(",")
    port_map = {int(item[1]): item[0] for item in items if re.fullmatch("[AB][12]", item)}
    if len(set(port_map.values())) < len(items):
        raise ScpiError(Code.ILLEGAL_VALUE, "expected a map such as A1,B2")
    call.instrument.ecal_port_map = port_map


@COMMANDS.command("SENSe<ch>:CORRection:PREFerence:ECAL:PMAP?")
def _port_map(call: Call, module: Argument) -> str:
    _require_module(call, numbered_word(module, "ECAL"))
    return string_reply(",".join(f"{letter}{port}" for port, letter in call.instrument.ecal_port_map.items()))


def start_ecal(call: Call, ports: Sequence[int], finish: Callable[[Calibration], None]) -> None:
    run_ecal(
        call.channel,
        call.instrument,
        ports,
        finish,
        if_unusable=Code.ECAL_NOT_CONFIGURED,
        if_unconnected=Code.ECAL_NOT_CONFIGURED,
    )


@COMMANDS.command("SENSe<ch>:CORRection:COLLect[:ACQuire]")
def _acquire(
    call: Call, module: Argument, characterization: Argument | None = None, sync: Argument | None = None
) -> None:
    channel, holds_off = call.channel, holds_off_commands(call, sync)
    _require_module(call, numbered_word(module, "ECAL"), characterization)
    receiving, driving = addressed_measurement(call).ports
    if not _method(call).port_count:
        raise ScpiError(Code.SETTINGS_CONFLICT, "no calibration method is chosen")
    if _method(call).port_count == 1 and receiving != driving:
        raise ScpiError(Code.SETTINGS_CONFLICT, "REFL3 needs a reflection measurement selected")
    ports = PORTS if _method(call).port_count == 2 else (driving,)
    start_ecal(call, ports, lambda calibration: save(call, channel, calibration, preferred_user_set(call, channel)))
    if holds_off:
        call.instrument.wait_for_standards(call.give_up)


COMMANDS.attribute("SENSe<ch>:CORRection:COLLect:METHod", _METHODS, _method, "port_count")
COMMANDS.attribute(
    "SENSe<ch>:CORRection:PREFerence:ECAL:ORIentation[:STATe]",
    SWITCH,
    lambda call: call.instrument,
    "ecal_orients_itself",
)
