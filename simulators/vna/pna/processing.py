"""PNA commands for the settings that alter data silently, where they are not an ENA's too."""

from dataclasses import dataclass, field

from ..instrument.processing import CONVERSIONS, Fixture
from ..scpi.command_table import Call, CommandTable
from ..scpi.errors import Code, ScpiError
from ..scpi.processing_commands import DELAY, IMPEDANCE, fixture_commands, trace_commands
from ..scpi.values import SWITCH, Choice
from .instrument import pna_of
from .measurements import addressed_measurement

_SIMULATOR = "CALCulate<ch>:FSIMulator"


@dataclass
class _Generator:
    """The fixture generator of A.14.40, as far as port extension goes. It is built as a draft, and then applied."""

    draft: Fixture = field(default_factory=Fixture)
    in_use: bool = False


def _legacy_fixture(call: Call) -> Fixture:
    if call.channel.dialect_state(_Generator).in_use:
        raise ScpiError(Code.SETTINGS_CONFLICT, "a legacy fixture command after the fixture generator was used")
    return call.channel.fixture


def _fixture_of_selected(call: Call) -> Fixture:
    addressed_measurement(call)
    return call.channel.fixture


def _draft(call: Call) -> Fixture:
    return call.channel.dialect_state(_Generator).draft


def _copy_extension(source: Fixture, target: Fixture) -> None:
    target.extension_on = source.extension_on
    for number, port in source.ports.items():
        target.ports[number].extension_s = port.extension_s


COMMANDS = CommandTable(
    fixture_commands(_legacy_fixture),
    trace_commands("CALCulate<ch>", addressed_measurement),
    trace_commands("CALCulate<ch>:MEASure<meas>", addressed_measurement),
)


@COMMANDS.command(f"{_SIMULATOR}:APPLy")
def _apply(call: Call) -> None:
    _copy_extension(_draft(call), call.channel.fixture)
    call.channel.dialect_state(_Generator).in_use = True


def _conversion(call: Call) -> str | None:
    processing = addressed_measurement(call).processing
    return processing.conversion if processing.converting else None


def _set_conversion(call: Call, conversion: str | None) -> None:
    processing = addressed_measurement(call).processing
    processing.converting, processing.conversion = conversion is not None, conversion or processing.conversion


COMMANDS.choice(
    "CALCulate<ch>:MEASure<meas>:CONVersion:FUNCtion",
    Choice[str | None]({"OFF": None} | {name: name for name in CONVERSIONS}),
    _conversion,
    _set_conversion,
)
COMMANDS.attribute(f"{_SIMULATOR}:STATe", SWITCH, _fixture_of_selected, "simulator_on")
COMMANDS.add(f"{_SIMULATOR}:DRAFt:DISCard", lambda call: _copy_extension(call.channel.fixture, _draft(call)))
COMMANDS.attribute(f"{_SIMULATOR}:DRAFt:SECTion:EXTension:ENABle", SWITCH, _draft, "extension_on")
COMMANDS.attribute(
    f"{_SIMULATOR}:DRAFt:EXTension:PORT<port>:DELay", DELAY, lambda call: _draft(call).ports[call.port], "extension_s"
)
COMMANDS.add(f"{_SIMULATOR}:SECTion:EXTension:ENABle?", lambda call: SWITCH.reply(call.channel.fixture.extension_on))
COMMANDS.attribute(
    "SENSe:CORRection:IMPedance:INPut:MAGNitude", IMPEDANCE, lambda call: pna_of(call).hardware, "system_impedance_ohm"
)
