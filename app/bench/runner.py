"""Runs a procedure's steps, forwards and back."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

from ...drivers import Cancelled
from ..errors import EXPECTED, InstrumentError, describe
from .bench import Bench
from .dialogue import GoBack, Quit
from .prompts import Choice, Position, Trouble


@dataclass(frozen=True)
class Step:
    title: str
    run: Callable[[Bench], None]


class Procedure(Protocol):
    @property
    def title(self) -> str: ...

    def steps(self) -> Sequence[Step]:
        """Asked anew before each step, since an answer may add steps."""
        ...


@dataclass(frozen=True)
class Steps:
    """A procedure that is no more than its steps."""

    fixed: Sequence[Step]
    title: str = ""

    def steps(self) -> Sequence[Step]:
        return self.fixed


def run_procedure(procedure: Procedure, bench: Bench) -> bool:
    """True if the procedure ran to its end. The instrument is released whatever happens."""
    try:
        run_steps(procedure, bench)
    except Quit:
        return False
    finally:
        bench.close()
    return True


def run_steps(procedure: Procedure, bench: Bench) -> None:
    index = 0
    while index < len(steps := procedure.steps()):
        bench.dialogue.operator.show_position(_position(bench, steps, index))
        try:
            _complete(steps[index], bench)
            index += 1
        except GoBack:
            index = max(index - 1, 0)


def _complete(step: Step, bench: Bench) -> None:
    """Try the step until it is done."""
    choice = Choice.RETRY
    while True:
        try:
            if choice is Choice.RECONNECT:
                bench.reconnect()
            return step.run(bench)
        except Cancelled:
            bench.operator.cancel.clear()
            if bench.run_key:  # a plan would only start the same work again
                raise Quit from None
        except EXPECTED as error:
            text = f"Everything captured so far is safe in {bench.project.folder}."
            choices = (Choice.RECONNECT,) * (bench.is_connected and isinstance(error, InstrumentError)) + (
                Choice.RETRY,
            )
            choice = bench.dialogue.ask(Trouble(text=text, error=describe(error), cause=error, choices=choices)).choice


def _position(bench: Bench, steps: Sequence[Step], index: int) -> Position:
    titles = tuple(step.title for step in steps)
    if not bench.is_connected:
        return Position(titles, index, None, False)
    identity = bench.analyzer.identity
    return Position(
        titles, index, f"{identity.maker} {identity.model}", identity.simulated, bench.recording is not None
    )
