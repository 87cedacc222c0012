"""What a procedure may ask of whoever runs it."""

import threading
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, Protocol

from ...calibration import Finding
from ..views.elements import Plot, Summary, Table
from ..views.sketch import Sketch
from .inputs.fields import Field


class Choice(StrEnum):
    NEXT = "Next"
    MEASURE = "Measure"
    RETAKE = "Retake"
    KEEP = "Keep the last one"
    ACCEPT = "Go on anyway"
    SWAP = "Swap them"
    FIT = "Fit"
    SOLVE = "Solve"
    SKIP = "Skip"
    AGAIN = "Measure that one again"
    CALIBRATE = "Calibrate"
    VERIFY = "Verify"
    RECONNECT = "Reconnect"
    RETRY = "Try again"
    FINISH = "Finish"
    BACK = "Back"
    QUIT = "Quit"


@dataclass(frozen=True, kw_only=True)
class Prompt:
    """The first choice is the one advised. Back and Quit are open on every prompt."""

    text: str
    choices: tuple[Choice, ...] = (Choice.NEXT,)
    drawing: str | None = None
    fields: tuple[Field, ...] = ()
    typed: Mapping[str, str] = field(default_factory=dict)  # what the fields hold to begin with
    error: str | None = None
    findings: tuple[Finding, ...] = ()
    tables: tuple[Table, ...] = ()
    details: tuple[Table, ...] = ()
    plots: tuple[Plot, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Enter(Prompt):
    """Fill in a form. `sketch` draws the sample from the fields' values, and may raise `InputError`."""

    sketch: Callable[[Mapping[str, Any]], Sketch | None] | None = None


@dataclass(frozen=True, kw_only=True)
class Arrange(Prompt):
    """Do something by hand. `preview` sweeps once for a live view, given what the fields hold now."""

    preview: Callable[[Mapping[str, str]], tuple[Plot, ...]] | None = None


@dataclass(frozen=True, kw_only=True)
class Review(Prompt):
    """Look at a trace, a state or a result. A result's `summary` holds its findings, tables and plots again."""

    summary: Summary | None = None


@dataclass(frozen=True, kw_only=True)
class Trouble(Prompt):
    """A step failed."""

    cause: Exception


@dataclass(frozen=True)
class Reply:
    choice: Choice
    typed: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Position:
    steps: tuple[str, ...]
    index: int
    instrument: str | None
    simulated: bool
    replay: bool = False


class Operator(Protocol):
    """The wizard, the terminal or a script. Its methods are called on the procedure's thread."""

    @property
    def cancel(self) -> threading.Event:
        """Set to break off the work in hand; the procedure clears it."""
        ...

    def show_position(self, position: Position) -> None: ...

    def show_progress(self, doing: str, fraction: float | None) -> None: ...

    def ask(self, prompt: Prompt) -> Reply: ...
