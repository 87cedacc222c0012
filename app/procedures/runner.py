"""Runs a procedure's steps, forwards and back."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol

from ...drivers import Cancelled
from ..errors import EXPECTED, describe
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


def run_procedure(procedure: Procedure, bench: Bench) -> bool:
    """True if the procedure ran to its end. The instrument is released whatever happens."""
    index = 0
    try:
        while index < len(steps := procedure.steps()):
            bench.operator.show_position(_position(bench, steps, index))
            try:
                index += _attempt(steps[index], bench)
            except GoBack:
                index = max(index - 1, 0)
    except Quit:
        return False
    finally:
        bench.close()
    return True


def _attempt(step: Step, bench: Bench) -> bool:
    try:
        step.run(bench)
    except Cancelled:
        bench.operator.cancel.clear()
    except EXPECTED as error:
        text = f"Everything captured so far is safe in {bench.project.folder}."
        bench.dialogue.ask(Trouble(text=text, error=describe(error), cause=error, choices=(Choice.RETRY,)))
    else:
        return True
    return False


def _position(bench: Bench, steps: Sequence[Step], index: int) -> Position:
    titles = tuple(step.title for step in steps)
    if not bench.is_connected:
        return Position(titles, index, None, False)
    identity = bench.analyzer.identity
    return Position(titles, index, f"{identity.maker} {identity.model}", identity.simulated)
