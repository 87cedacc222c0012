"""The terminal as a procedure's operator."""

import threading
from collections.abc import Mapping
from typing import Any

from ..bench.bench import Bench
from ..bench.inputs.fields import Field
from ..bench.prompts import Choice, Position, Prompt, Reply, Review
from ..bench.runner import Procedure, run_procedure
from ..bench.unattended import UnattendedOperator, advised_reply
from ..errors import InputError
from ..project import Project
from ..views.elements import Plot
from .plain_text import harmless
from .printing import print_answer, print_findings, print_tables, say

_BACK = "<"


class TerminalOperator:
    """With `unattended` it takes every default, and stops where a person would have to decide."""

    def __init__(self, *, unattended: bool = False, details: bool = False) -> None:
        self.cancel = threading.Event()
        self._unattended, self._details = unattended, details
        self._doing = ""

    def show_position(self, position: Position) -> None:
        mark = " [replay]" if position.replay else " [simulated]" if position.simulated else ""
        heading = f"{position.index + 1}/{len(position.steps)}  {position.steps[position.index]}{mark}"
        say("\n" * (not self._unattended) + heading, "bold cyan")

    def show_progress(self, doing: str, fraction: float | None) -> None:
        if doing != self._doing:
            say(f"{doing} ...", "dim")
        self._doing = doing

    def ask(self, prompt: Prompt) -> Reply:
        self._doing = ""
        advised = advised_reply(prompt) if self._unattended else None
        if prompt.error:
            say(f"Error: {prompt.error}", "red")
        if isinstance(prompt, Review) and prompt.summary:
            print_answer(prompt.summary, details=self._details)
        else:
            say(prompt.text)
            print_tables([*prompt.tables, *prompt.details])
            if prompt.plots and not prompt.tables:
                _print_extremes(prompt.plots[0])
            print_findings(prompt.findings)
        if advised:
            _print_fields(prompt)
            return advised
        try:
            return _typed_reply(prompt)
        except EOFError:
            return Reply(Choice.QUIT)


def run_in_terminal(
    procedure: Procedure,
    project: Project,
    presets: Mapping[str, Any],
    *,
    unattended: bool = False,
    details: bool = False,
    **bench_options: Any,
) -> bool:
    """True if the procedure ran to its end."""
    operator = TerminalOperator(unattended=unattended, details=details)
    return run_procedure(procedure, Bench(project, operator, presets, **bench_options))


def run_briefly(procedure: Procedure, project: Project, presets: Mapping[str, Any]) -> None:
    """With every default, and one line for each step."""

    class Brief(UnattendedOperator):
        def show_position(self, position: Position) -> None:
            say(f"  {position.index + 1}. {position.steps[position.index]}", "dim")

    say(f"{procedure.title}, on a simulated analyzer", "bold cyan")
    run_procedure(procedure, Bench(project, Brief(), presets, time_scale=0))


def _print_extremes(plot: Plot) -> None:
    for curve in plot.curves:
        say(f"  {curve.label}: {curve.y.min():.1f} to {curve.y.max():.1f}  {plot.y_label}")


def _print_fields(prompt: Prompt) -> None:
    for field in prompt.fields:
        if field.is_shown(prompt.typed) and prompt.typed[field.key]:
            say(f"  {field.label}: {prompt.typed[field.key]} {field.unit}")


def _typed_reply(prompt: Prompt) -> Reply:
    typed = dict(prompt.typed)
    if prompt.fields:
        say(f"Enter keeps the value in brackets; - empties it; {_BACK} goes back.", "dim")
    for field in prompt.fields:
        if field.is_shown(typed):
            text = _read_field(field, typed[field.key])
            if text == _BACK:
                return Reply(Choice.BACK, typed)
            typed[field.key] = text
    choices = (*prompt.choices, Choice.BACK, Choice.QUIT)
    return Reply(Choice(_read_option("Then", choices, choices[0]).replace(_BACK, Choice.BACK)), typed)


def _read_field(field: Field, current: str) -> str:
    if field.options:
        return _read_option(field.label, field.options, current)
    unit = f" ({field.unit})" if field.unit else ""
    while True:
        text = input(harmless(f"  {field.label}{unit} [{current}]: ")).strip()
        text = "" if text == "-" else text or current
        try:
            if text != _BACK:
                field.value_of(text)
            return text
        except InputError as error:
            say(f"  {error}" + (f" For example: {field.hint}" if field.hint else ""), "red")


def _read_option(label: str, options: tuple[str, ...], current: str) -> str:
    """By its number, or by the start of its name."""
    listed = "  ".join(f"{number}) {option}" for number, option in enumerate(options, 1))
    while True:
        text = input(harmless(f"  {label}: {listed} [{current}]: ")).strip()
        if text in ("", _BACK):
            return text or current
        matches = [o for n, o in enumerate(options, 1) if text == str(n)] or [
            option for option in options if option.lower().startswith(text.lower())
        ]
        if len(matches) == 1:
            return matches[0]
