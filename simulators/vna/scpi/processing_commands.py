"""Commands for the settings that alter data silently. The dialects differ only in how they address a trace."""

from collections.abc import Callable

from ..instrument.channel import Measurement
from ..instrument.processing import MATH_FUNCTIONS, Fixture, TraceProcessing
from ..instrument.readout import read_traces
from .command_table import Call, CommandTable
from .values import SWITCH, Choice, Range

DELAY = Range(-10.0, 10.0, "s")
IMPEDANCE = Range(1e-3, 1e3, "ohm")

_TRACE_SETTINGS = (
    ("CORRection:EDELay[:TIME]", DELAY, "delay_s"),
    ("CORRection:OFFSet:PHASe", Range(-360.0, 360.0, "deg"), "phase_offset_deg"),
    ("SMOothing[:STATe]", SWITCH, "smoothing"),
    ("SMOothing:APERture", Range(0.05, 25.0), "smoothing_percent"),
    ("FILTer[:GATE]:TIME:STATe", SWITCH, "gating"),
    ("TRANsform:TIME:STATe", SWITCH, "time_domain"),
    ("MATH:FUNCtion", Choice({name: name for name in MATH_FUNCTIONS}), "math"),
)


def fixture_commands(fixture: Callable[[Call], Fixture]) -> CommandTable:
    """Port extension, and the fixture simulator's impedance conversion."""
    extension, conversion = "SENSe<ch>:CORRection:EXTension", "CALCulate<ch>:FSIMulator:SENDed:ZCONversion"

    def port(call: Call) -> object:
        return fixture(call).ports[call.port]

    table = CommandTable()
    table.attribute(f"{extension}[:STATe]", SWITCH, fixture, "extension_on")
    table.attribute(f"{extension}:PORT<port>[:TIME]", DELAY, port, "extension_s")
    table.attribute(f"{conversion}:STATe", SWITCH, fixture, "converts_impedance")
    table.attribute(f"{conversion}:PORT<port>:Z0[:R]", Range(1e-3, 1e7, "ohm"), port, "impedance_ohm")
    return table


def trace_commands(prefix: str, addressed: Callable[[Call], Measurement]) -> CommandTable:
    """The settings of one trace, under a header that `addressed` understands."""

    def processing(call: Call) -> TraceProcessing:
        return addressed(call).processing

    def memorize(call: Call) -> None:
        (processing(call).memory,) = read_traces(call.channel, [addressed(call).ports], call.instrument.status)

    table = CommandTable()
    for pattern, values, attribute in _TRACE_SETTINGS:
        table.attribute(f"{prefix}:{pattern}", values, processing, attribute)
    table.add(f"{prefix}:MATH:MEMorize", memorize)
    return table
