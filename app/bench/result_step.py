"""Solving at the bench, and showing the result."""

from collections.abc import Sequence
from dataclasses import replace

from ..project import Result, Sample
from ..views.answer import trust_sentence
from .bench import Bench
from .inputs.declared import Input, Values, updated
from .inputs.fields import Field
from .inputs.form import InputForm
from .inputs.kinds import YES_NO
from .prompts import Choice, Enter, Review
from .solver import Monitor, Solver, presented
from .solving import ByRole, Problem, listed, resting_on, solve_and_store


def store_result(bench: Bench, problem: Problem, *, update: bool = False) -> Result:
    """Going back and on again with nothing changed stores no second result."""
    if problem.old and problem.is_solved:
        return problem.old
    monitor = Monitor(lambda: bench.checkpoint("Solving"), bench.show_plot)
    return solve_and_store(bench.project, problem, monitor, limits=bench.limits, run_key=bench.run_key, update=update)


def solving_step(
    bench: Bench,
    prompt: Enter,
    solver: Solver,
    sample: Sample,
    by_role: ByRole,
    values: Values,
    old: Result | None,
    asked: Sequence[Input] | None = None,
) -> Result | None:
    """Asks for the inputs, by default those of solving, and starts them at `values`. None if it is skipped."""
    form = InputForm(
        [each for each in solver.inputs if each.place == "solving"] if asked is None else asked, bench.project
    )
    prompt = replace(prompt, fields=form.fields)
    if resting := resting_on(bench.project, old) if old else []:
        offer = Field("update", "Update what rests on it", "Yes", YES_NO)
        text = f"{prompt.text} These rest on the old result: {listed(bench.project, resting)}."
        prompt = replace(prompt, text=text, fields=(*form.fields, offer))

    def solve(entered: Values) -> Result:
        problem = Problem.of(sample, solver, by_role, updated(solver.inputs, values, form.values(entered)), old)
        return store_result(bench, problem, update=entered.get("update", False))

    return bench.dialogue.enter(prompt, solve, form.presets(values))


def show_result(
    bench: Bench,
    result: Result,
    choice: Choice = Choice.FINISH,
    lead: str = "Each value has its standard uncertainty.",
) -> None:
    summary, bench.shown_result = presented(result), result
    trust = trust_sentence(summary) if summary.answer else ""
    bench.dialogue.ask(
        Review(
            text=f"{trust} {lead} Saved in {bench.project.folder}.".strip(),
            findings=summary.findings,
            tables=summary.tables,
            details=summary.details,
            plots=summary.plots,
            choices=(choice,),
            summary=summary if summary.answer else None,
        )
    )
