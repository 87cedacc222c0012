"""Commands for the settings that alter data silently. The dialects differ only in how they address a trace."""

from collections.abc import Callable

from ..instrument.channel import Measurement
from ..instrument.processing import MATH_FUNCTIONS, TraceProcessing
from ..instrument.readout import read_traces
from .command_table import Call, CommandTable
from .values import SWITCH, Choice, Range

_DELAY = Range(-10.0, 10.0, "s")

COMMANDS = CommandTable()

for _pattern, _attribute in {
    "SENSe<ch>:CORRection:EXTension[:STATe]": "extension_on",
    "CALCulate<ch>:FSIMulator:STATe": "simulator_on",
    "CALCulate<ch>:FSIMulator:SENDed:ZCONversion:STATe": "converts_impedance",
}.items():
    COMMANDS.attribute(_pattern, SWITCH, lambda call: call.channel.fixture, _attribute)
for _pattern, _limits, _attribute in (
    ("SENSe<ch>:CORRection:EXTension:PORT<port>[:TIME]", _DELAY, "extension_s"),
    ("CALCulate<ch>:FSIMulator:SENDed:ZCONversion:PORT<port>:Z0[:R]", Range(1e-3, 1e7, "ohm"), "impedance_ohm"),
):
    COMMANDS.attribute(_pattern, _limits, lambda call: call.channel.fixture.ports[call.port], _attribute)

_TRACE_SETTINGS = (
    ("CORRection:EDELay[:TIME]", _DELAY, "delay_s"),
    ("CORRection:OFFSet:PHASe", Range(-360.0, 360.0, "deg"), "phase_offset_deg"),
    ("SMOothing[:STATe]", SWITCH, "smoothing"),
    ("SMOothing:APERture", Range(0.05, 25.0), "smoothing_percent"),
    ("FILTer[:GATE]:TIME:STATe", SWITCH, "gating"),
    ("TRANsform:TIME:STATe", SWITCH, "time_domain"),
    ("MATH:FUNCtion", Choice({name: name for name in MATH_FUNCTIONS}), "math"),
)


def trace_commands(prefix: str, addressed: Callable[[Call], Measurement]) -> CommandTable:
    """The settings of one trace, under a header that `addressed` understands."""

    def processing(call: Call) -> TraceProcessing:
        return addressed(call).processing

    def memorize(call: Call) -> None:
        (processing(call).memory,) = read_traces(call.channel, [addressed(call).ports], call.instrument.status)

    table = CommandTable()
    for pattern, values, attribute in _TRACE_SETTINGS:
        table.attribute(f"{prefix}:{pattern}", values, processing, attribute)
    table.attribute(f"{prefix}:CONVersion[:STATe]", SWITCH, processing, "converting")
    table.add(f"{prefix}:MATH:MEMorize", memorize)
    return table
