"""The PNA's guided calibration: connectors and kits, then steps with prompts, then saving."""

from dataclasses import dataclass, field, replace

from ..devices.standards import REFLECTS
from ..instrument.calibration import Calibration
from ..instrument.measuring_standards import ECAL, measure_reflect, measure_thru, solve_standards
from ..models import PORTS
from ..scpi.command_table import Call, CommandTable
from ..scpi.errors import Code, ScpiError
from ..scpi.syntax import Argument
from ..scpi.values import SWITCH, integer_reply, parse_integer, parse_text, string_reply
from .cal_sets import new_user_set, preferred_user_set, save, stored_cal_set
from .ecal import CONNECTORS, holds_off_commands, numbered_word, start_ecal
from .instrument import pna_of

_GUIDED = "SENSe<ch>:CORRection:COLLect:GUIDed"
_NOT_USED = "Not used"
_ECAL_KIT = f"{ECAL.model} ECal {ECAL.serial}"
_MECHANICAL_KITS = {
    f"{family} {gender}": kits
    for family, kits in {"APC 3.5": ("85052B", "85052D", "85033D/E"), "Type N (50)": ("85032F", "85054D")}.items()
    for gender in ("female", "male")
}

_COMMANDS = CommandTable()


@dataclass(frozen=True)
class _Step:
    kind: str
    ports: tuple[int, ...]
    prompt: str


@dataclass
class Guide:
    """A channel's choices, which persist, and the calibration under way."""

    connectors: dict[int, str] = field(default_factory=dict)
    kits: dict[int, str] = field(default_factory=dict)
    steps: list[_Step] = field(default_factory=list)
    ecal_result: Calibration | None = None


def _guide(call: Call) -> Guide:
    return call.channel.dialect_state(Guide)


def _steps(call: Call) -> list[_Step]:
    if not _guide(call).steps:
        raise ScpiError(Code.SETTINGS_CONFLICT, "no guided calibration is under way")
    return _guide(call).steps


def _list_reply(names: list[str]) -> str:
    return string_reply(", ".join(names))


def _kits_for(call: Call, connector: str) -> list[str]:
    if connector not in _MECHANICAL_KITS:
        raise ScpiError(Code.ILLEGAL_VALUE, f"no kit has the connector {connector}")
    ecal_fits = call.instrument.hardware.ecal_on_usb and connector in CONNECTORS.values()
    return [*_MECHANICAL_KITS[connector], *[_ECAL_KIT] * ecal_fits]


def _connector(call: Call) -> str:
    return _guide(call).connectors.get(call.port, _NOT_USED)


@_COMMANDS.command(f"{_GUIDED}:CONNector:PORT<port>[:SELect]")
def _choose_connector(call: Call, connector: Argument) -> None:
    guide, name = _guide(call), parse_text(connector)
    if name == _NOT_USED:
        guide.connectors.pop(call.port, None)
    elif name in _MECHANICAL_KITS:
        guide.connectors[call.port] = name
    else:
        raise ScpiError(Code.ILLEGAL_VALUE, f"unknown connector {name}")


@_COMMANDS.command(f"{_GUIDED}:CKIT:PORT<port>[:SELect]")
def _choose_kit(call: Call, kit: Argument) -> None:
    name = parse_text(kit)
    if _full_name(name) not in _kits_for(call, _connector(call)):
        raise ScpiError(Code.ILLEGAL_VALUE, f"no kit {name} for {_connector(call)}")
    _guide(call).kits[call.port] = name


def _full_name(kit: str) -> str:
    """A module's serial number may be left out."""
    return _ECAL_KIT if kit == f"{ECAL.model} ECal" else kit


@_COMMANDS.command(f"{_GUIDED}:INITiate[:IMMediate]")
def _initiate(call: Call) -> None:
    guide = _guide(call)
    ports = tuple(sorted(guide.connectors))
    kits = {port: _full_name(guide.kits.get(port, "")) for port in ports}
    if not ports or any(kit not in _kits_for(call, guide.connectors[port]) for port, kit in kits.items()):
        raise ScpiError(Code.SETTINGS_CONFLICT, "each port in use needs a connector and a kit that has it")
    where = " and ".join(f"port {port}" for port in ports)
    if _ECAL_KIT not in kits.values():
        steps = [
            _Step(kind, (port,), f"Connect {guide.connectors[port]} {kind.upper()} to port {port}")
            for port in ports
            for kind in REFLECTS
        ] + [_Step("thru", ports, f"Connect THRU between {where}")] * (ports == PORTS)
    elif len(set(kits.values())) == 1:
        steps = [_Step("ecal", ports, f"Connect {_ECAL_KIT} to {where}")]
    else:
        raise ScpiError(Code.SETTINGS_CONFLICT, "ECal and mechanical kits cannot be mixed")
    _end(call)
    guide.steps = steps


def _end(call: Call) -> None:
    call.channel.forget_standards()
    _guide(call).steps, _guide(call).ecal_result = [], None


@_COMMANDS.command(f"{_GUIDED}:DESCription?")
def _prompt(call: Call, number: Argument) -> str:
    steps = _steps(call)
    return string_reply(steps[parse_integer(number, 1, len(steps)) - 1].prompt)


@_COMMANDS.command(f"{_GUIDED}[:ACQuire]")
def _acquire(call: Call, standard: Argument, sync: Argument | None = None) -> None:
    guide, steps, number = _guide(call), _steps(call), numbered_word(standard, "STAN")
    holds_off = holds_off_commands(call, sync)
    if not 1 <= number <= len(steps):
        raise ScpiError(Code.OUT_OF_RANGE, f"the steps are 1 to {len(steps)}")
    step = steps[number - 1]
    if step.kind == "ecal":
        start_ecal(call, step.ports, lambda calibration: setattr(guide, "ecal_result", calibration))
    elif step.kind == "thru":
        measure_thru(call.channel, step.ports)
    else:
        measure_reflect(call.channel, step.kind, step.ports[0])
    if holds_off:
        call.instrument.wait_for_standards(call.give_up)


def _result(call: Call) -> Calibration:
    last = _steps(call)[-1]
    if last.kind != "ecal":
        return solve_standards(call.channel, last.ports, Code.SETTINGS_CONFLICT)
    if (calibration := _guide(call).ecal_result) is None:
        raise ScpiError(Code.SETTINGS_CONFLICT, "the ECal module was not measured")
    return calibration


@_COMMANDS.command(f"{_GUIDED}:SAVE[:IMMediate]")
def _save(call: Call, as_user_set: Argument | None = None) -> None:
    if as_user_set is None:
        _save_as(call, preferred_user_set(call, call.channel))
    else:
        _save_as(call, new_user_set(call) if SWITCH.parse(as_user_set) else None)


@_COMMANDS.command(f"{_GUIDED}:SAVE:CSET")
def _save_over(call: Call, name: Argument) -> None:
    _save_as(call, stored_cal_set(call, name).name)


def _save_as(call: Call, user_set: str | None) -> None:
    save(call, call.channel, _result(call), user_set)
    _end(call)


@_COMMANDS.command(f"{_GUIDED}:ABORt")
def _abort(call: Call) -> None:
    _end(call)
    _guide(call).connectors.clear()
    _guide(call).kits.clear()


_COMMANDS.add(f"{_GUIDED}:CONNector:CATalog?", lambda _: _list_reply(list(_MECHANICAL_KITS)))
_COMMANDS.add(f"{_GUIDED}:CONNector:PORT<port>[:SELect]?", lambda call: string_reply(_connector(call)))
_COMMANDS.add(f"{_GUIDED}:CKIT:CATalog?", lambda call, connector: _list_reply(_kits_for(call, parse_text(connector))))
_COMMANDS.add(f"{_GUIDED}:CKIT:PORT<port>:CATalog?", lambda call: _list_reply(_kits_for(call, _connector(call))))
_COMMANDS.add(f"{_GUIDED}:CKIT:PORT<port>[:SELect]?", lambda call: string_reply(_guide(call).kits.get(call.port, "")))
_COMMANDS.add(f"{_GUIDED}:STEPs?", lambda call: integer_reply(len(_guide(call).steps)))


def _on_the_guided_channel(call: Call) -> Call:
    pna = pna_of(call)
    channel = pna.active_channel_number if pna.guides_active_channel else call.suffixes["ch"]
    return replace(call, suffixes={**call.suffixes, "ch": channel})


COMMANDS = _COMMANDS.redirected(_on_the_guided_channel)
COMMANDS.attribute(f"{_GUIDED}:CHANnel:MODE", SWITCH, pna_of, "guides_active_channel")
