"""PNA commands for windows, and for the traces that show measurements in them."""

from ..instrument.channel import Measurement
from ..scpi.command_table import Call, CommandTable
from ..scpi.errors import Code, ScpiError
from ..scpi.syntax import Argument
from ..scpi.values import SWITCH, catalog_reply, parse_integer, parse_text, string_reply
from .instrument import first_free, pna_of
from .measurements import named

_MAX_WINDOWS = 200
_MAX_TRACES_PER_WINDOW = 24
_TRACE = "DISPlay:WINDow<window>:TRACe<trace>"

COMMANDS = CommandTable()


def _window(call: Call) -> dict[int, Measurement]:
    number = call.suffixes["window"]
    if number not in pna_of(call).windows:
        raise ScpiError(Code.WINDOW_NOT_FOUND, str(number))
    return pna_of(call).windows[number]


def _shown(call: Call) -> Measurement:
    if (measurement := _window(call).get(call.suffixes["trace"])) is None:
        raise ScpiError(Code.TRACE_NOT_FOUND, str(call.suffixes["trace"]))
    return measurement


def _switch_window(call: Call, on: bool) -> None:
    number = call.suffixes["window"]
    if number > _MAX_WINDOWS:
        raise ScpiError(Code.SUFFIX_OUT_OF_RANGE, f"the last window is {_MAX_WINDOWS}")
    if on:
        pna_of(call).windows.setdefault(number, {})
    else:
        pna_of(call).windows.pop(number, None)


def _require_room(traces: dict[int, Measurement]) -> None:
    if len(traces) == _MAX_TRACES_PER_WINDOW:
        raise ScpiError(Code.OUT_OF_MEMORY, f"a window holds {_MAX_TRACES_PER_WINDOW} traces")


@COMMANDS.command(f"{_TRACE}:FEED")
def _feed(call: Call, name: Argument) -> None:
    traces, number = _window(call), call.suffixes["trace"]
    if number in traces:
        raise ScpiError(Code.DUPLICATE_TRACE, str(number))
    _require_room(traces)
    traces[number] = named(pna_of(call).measurements, name)


@COMMANDS.command(f"{_TRACE}:DELete")
def _remove_trace(call: Call) -> None:
    _shown(call)
    del _window(call)[call.suffixes["trace"]]


@COMMANDS.command("DISPlay:TRACe:NEW")
def _new_trace(call: Call, kind: Argument | None = None) -> None:
    """S11, in the active channel and window. Bit 0 of `kind` asks for a new channel, and bit 1 for a new window."""
    pna, wish = pna_of(call), 0 if kind is None else parse_integer(kind, 0, 3)
    active = pna.active_channel.selected if pna.active_channel else None
    window = next((number for number, traces in pna.windows.items() if active in traces.values()), 1)
    traces = pna.windows.setdefault(first_free(pna.windows) if wish & 2 else window, {})
    _require_room(traces)
    channel = first_free(pna.channels) if wish & 1 else pna.active_channel_number or 1
    number = first_free({each.number for each in pna.measurements})
    traces[first_free(traces)] = measurement = pna.define(channel, f"CH{channel}_S11_{number}", (1, 1), number)
    pna.select(pna.channel(channel), measurement)


COMMANDS.choice(
    "DISPlay:WINDow<window>[:STATe]",
    SWITCH,
    lambda call: call.suffixes["window"] in pna_of(call).windows,
    _switch_window,
)
COMMANDS.add("DISPlay:WINDow<window>:CATalog?", lambda call: catalog_reply(sorted(_window(call)), "EMPTY"))
COMMANDS.add("DISPlay:CATalog?", lambda call: catalog_reply(sorted(pna_of(call).windows), "EMPTY"))
COMMANDS.add(f"{_TRACE}:TITLe:DATA", lambda call, text: setattr(_shown(call), "title", parse_text(text)))
COMMANDS.add(f"{_TRACE}:TITLe:DATA?", lambda call: string_reply(_shown(call).title))
