"""A plan: its tasks with their progress and verdicts, and its prompts."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from PyQt6.QtWidgets import QStackedWidget

from ...bench.inputs.fields import Field
from ...bench.inputs.kinds import one_of
from ...bench.solver import presented
from ...plans.example_study import EXAMPLE_PLAN, copy_example
from ...plans.outcomes import plan_facts
from ...project import Project
from ...report.parts import origin_marks
from ...report.result_parts import verdict_table, worst_outcome
from ...views.elements import Summary
from ..state.plan_state import PlanState
from ..state.preferences import is_practice, practice_folder
from ..state.session import Session
from ..widgets.basics import STRETCH, button, column, plain_label, restate, row, set_role, show_dialog
from ..widgets.file_dialogs import FileDialogs
from ..widgets.form_dialog import FormDialog
from ..widgets.operator_view import OperatorView
from ..widgets.rows_view import Row, RowsView
from ..widgets.summary_view import SummaryView
from .page import MARGIN, Page, split

_HINT = "A plan is a file that lists a study's samples and steps.\nOpen one, or look at the example study."
_SIGNS = {"pass": "✓ pass", "fail": "✕ fail", "inconclusive": "⚠ inconclusive", "": "✓ done"}


class PlanPage(Page):
    def __init__(self, session: Session, dialogs: FileDialogs) -> None:
        super().__init__()
        self._session, self._plans, self._dialogs = session, session.plans, dialogs
        self._followed: int | None = None
        self._shown: object = None
        self.name, self.standing = plain_label(role="heading", wrap=False), plain_label(wrap=False)
        self.tasks = RowsView("The plan's tasks")
        self.prompts = OperatorView(session.bench, "plan")
        self.summary = SummaryView(_HINT)
        self._open = button("Open plan…", self.open_plan)
        self._example = button("Example study", lambda: self._plans.open(EXAMPLE_PLAN))
        self.run_button = button("Run", self._run, "primary", "From the start, as a new run")
        self.resume_button = button("Resume", lambda: self._plans.run(resume=True), "primary")
        self.pause_button = button("Pause", self._plans.pause, tip="After the task in hand")
        self.stop_button = button(
            "Stop", session.bench.stop, tip="At once. What was captured stays, and Resume goes on"
        )
        self._right = QStackedWidget()
        self._right.addWidget(self.summary)
        self._right.addWidget(self.prompts)
        buttons = (self.pause_button, self.stop_button, self.resume_button, self.run_button)
        top = row(self._open, self._example, self.name, STRETCH, self.standing, *buttons)
        body = split("plans", (self.tasks, 370), (self._right, 960))
        column(top, (body, 1), on=self, margin=MARGIN, spacing=10)
        self._plans.changed.connect(self._show)
        self.prompts.asked.connect(self._follow_run)
        if selection := self.tasks.selectionModel():
            selection.currentRowChanged.connect(self._show_task)
        self._show()

    def open_plan(self) -> None:
        if path := self._dialogs.file("Open a plan", "plans", "Plans (*.toml)"):
            self._plans.open(path)

    def copy_example(self) -> None:
        if folder := self._dialogs.folder("A folder for the example study's files", "plans"):
            self._plans.open(copy_example(folder))

    def set_in_sight(self, in_sight: bool) -> None:
        if in_sight:
            (self.tasks if self._plans.plan else self._open).setFocus()
            self.prompts.focus_prompt()

    def main_key(self) -> None:
        if self._right.currentWidget() is self.prompts:
            self.prompts.take_advice()

    def manual(self) -> str:
        return "plans.md"

    def _run(self) -> None:
        plan, project = self._plans.plan, self._session.project.require()
        if not (plan and plan.folder == EXAMPLE_PLAN.parent) or is_practice(project):
            return self._plans.run(resume=False)
        places = {"A project for practice": practice_folder("example study"), "This project": project.folder}

        def run_in(values: dict[str, Any]) -> None:
            self._session.open_project(Project(values["place"], create=True))
            self._plans.run(resume=False)

        text = f"The example study adds two dozen samples, which you may not want in '{project.folder.name}'."
        field = Field("place", "Store them in", next(iter(places)), one_of(places))
        return show_dialog(FormDialog(self, "Run the example", text, [field], run_in))

    def _show(self) -> None:
        plans, plan = self._plans, self._plans.plan
        self.name.setText(plan.header.name[:40] if plan else "")
        self.tasks.show_rows(("", "State", "Task"), _TaskRows(plans))
        restate(self.standing, *_standing(plans))
        for each in (self._open, self._example):
            each.setEnabled(not plans.is_running)
        self.run_button.setVisible(bool(plan) and not plans.is_running)
        self.run_button.setText("Run anew" if plans.progress.done else "Run")
        set_role(self.run_button, "" if plans.progress.can_resume else "primary")
        self.resume_button.setVisible(plans.progress.can_resume and not plans.is_running)
        self.pause_button.setVisible(plans.is_running)
        self.pause_button.setEnabled(not plans.is_pausing)
        self.stop_button.setVisible(plans.is_running)
        if plans.current != self._followed and self.tasks.current in (None, self._followed):
            self._follow_run()
        self._followed = plans.current
        self._show_task()

    def _follow_run(self) -> None:
        if self._plans.current is not None:
            self.tasks.select(self._plans.current)

    def _show_task(self) -> None:
        """The task in hand shows its prompts; one that is done, its result."""
        plans, number = self._plans, self.tasks.current
        results = plans.progress.done.get(number, []) if number is not None else []
        shows_prompts = plans.is_running and (number == plans.current or not results)
        self._right.setCurrentWidget(self.prompts if shows_prompts else self.summary)
        shown = (id(plans.plan), results[-1].id if results else plans.outcome and plans.outcome.findings)
        if shows_prompts or shown == self._shown:
            return
        self._shown = shown
        if plans.plan and results and number is not None:
            result = results[-1]
            tables = (verdict_table(result), *result.summary.tables)
            summary = replace(presented(result), tables=tables)
            marks = origin_marks(result.simulated, result.replayed)
            self.summary.show_summary(plans.plan.tasks[number].title, summary, ", ".join(marks))
        elif plans.plan:
            findings = plans.outcome.findings if plans.outcome else plans.plan.findings
            self.summary.show_summary(plans.plan.header.name, Summary({}, findings, (plan_facts(plans.plan),)))


def _standing(plans: PlanState) -> tuple[str, str]:
    """Words, and their look."""
    if plans.plan is None:
        return "", ""
    done = f"{len(plans.progress.done)} of {len(plans.plan.tasks)} tasks done"
    if plans.is_running:
        return f"{'Pausing after this task' if plans.is_pausing else 'Running'}: {done}", "unknown"
    if len(plans.progress.done) < len(plans.plan.tasks):
        return (f"Paused: {done}", "doubtful") if plans.progress.can_resume else ("Not run yet", "unknown")
    outcomes = {worst_outcome(result) for results in plans.progress.done.values() for result in results}
    return ("✕ Finished, not passed", "bad") if outcomes - {"pass", ""} else ("✓ Finished and passed", "good")


class _TaskRows(Sequence[Row]):
    """Made only when looked at: a plan may have 20,000."""

    def __init__(self, plans: PlanState) -> None:
        self._tasks = plans.plan.tasks if plans.plan else ()
        self._done, self._current = plans.progress.done, plans.current

    def __len__(self) -> int:
        return len(self._tasks)

    def __getitem__(self, index: int) -> Row:  # pyright: ignore[reportIncompatibleMethodOverride]
        task, results = self._tasks[index], self._done.get(index)
        if results is None:
            return str(index + 1), "▶ now" if index == self._current else "", task.title
        return str(index + 1), _SIGNS[worst_outcome(results[-1]) if results else ""], task.title
