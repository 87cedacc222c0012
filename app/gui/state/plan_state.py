"""The open plan, and how far its run has come."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from PyQt6.QtCore import QObject

from ...bench.bench import Bench
from ...bench.dialogue import Quit
from ...bench.runner import Procedure, Step, Steps
from ...errors import InputError
from ...plans import Plan, RunOutcome, read_plan
from ...plans.running import SIMULATOR, PlanProcedure, started
from ...project import Project, Result
from .bench_state import Activity, BenchState
from .project_state import ProjectState
from .signals import signal
from .worker import Worker


@dataclass(frozen=True)
class Progress:
    """The results of each task that is done, by its number from 0."""

    done: dict[int, list[Result]]
    can_resume: bool = False


class PlanState(QObject):
    changed = signal()
    _run_began = signal(object)
    _task_began = signal(int)
    _task_ended = signal(int, object)

    def __init__(self, bench: BenchState, project: ProjectState, reader: Worker) -> None:
        super().__init__()
        self.plan: Plan | None = None
        self.progress = Progress({})
        self.current: int | None = None
        self.outcome: RunOutcome | None = None
        self._bench, self._project, self._reader = bench, project, reader
        self._pause = threading.Event()
        self._run_began.connect(self._begin_run)
        self._task_began.connect(self._begin_task)
        self._task_ended.connect(self._end_task)
        bench.activity_changed.connect(self.changed)
        project.opened.connect(self._read_progress)

    @property
    def is_running(self) -> bool:
        return self._bench.activity is not None and self._bench.activity.front == "plan"

    @property
    def is_pausing(self) -> bool:
        return self.is_running and self._pause.is_set()

    def open(self, path: Path) -> None:
        self._require_no_run()
        self._reader.submit(partial(read_plan, path), self.show)

    def show(self, plan: Plan) -> None:
        self._require_no_run()
        self.plan = plan
        self._read_progress()

    def run(self, *, resume: bool, resource: str | None = None, dialect: str | None = None) -> None:
        """On the connected analyzer; with none, on the one at `resource`."""
        plan, project, status = self.plan, self._project.require(), self._bench.status
        self._bench.require_free()
        if plan is None:
            raise InputError("Open a plan first.")
        if status.origin == "replay" or not (status.origin or resource):
            raise InputError("A plan needs an analyzer, real or simulated. Connect one on the Start page.")
        address = SIMULATOR if status.has_own_simulator else status.resource or resource or ""
        outcomes: list[RunOutcome] = []

        @contextmanager
        def opened() -> Iterator[Procedure]:
            with started(plan, project, address, resume=resume, attended=True, dialect=dialect) as procedure:
                self._run_began.emit(_done_in(plan, procedure))
                yield Steps(list(self._steps_to_do(plan, procedure)))
                outcomes.append(procedure.outcome())

        def end() -> None:
            self.current, self.outcome = None, next(iter(outcomes), None)
            if self.outcome:
                self.progress = Progress(self.progress.done, can_resume=not self.outcome.run.finished)
            self.changed.emit()

        self._pause.clear()
        self.outcome = None
        self._bench.run(Activity(plan.header.name, "plan"), opened(), ended=end)

    def pause(self) -> None:
        """After the task in hand, so that no half-made calibration is lost; a wait ends at once."""
        self._pause.set()
        if self.plan and self.current is not None and self.plan.tasks[self.current].not_before:
            self._bench.stop()
        self.changed.emit()

    def _require_no_run(self) -> None:
        if self.is_running:
            raise InputError("A plan is running. Pause or stop it before you open another.")

    def _steps_to_do(self, plan: Plan, procedure: PlanProcedure) -> Iterator[Step]:
        """Those that are done go unseen with the next that is not: the plan notes its calibration as it passes."""

        def do(number: int, steps: list[Step], bench: Bench) -> None:
            if self._pause.is_set():
                raise Quit
            self._task_began.emit(number)
            while steps[1:]:
                steps.pop(0).run(bench)
            steps[0].run(bench)
            self._task_ended.emit(number, procedure.results_of(plan.tasks[number]))

        together: list[Step] = []
        for number, (task, step) in enumerate(zip(plan.tasks, procedure.steps(), strict=True)):
            together.append(step)
            if not procedure.is_done(task):
                yield Step(step.title, partial(do, number, together))
                together = []

    def _begin_run(self, done: dict[int, list[Result]]) -> None:
        self.progress = Progress(done)

    def _begin_task(self, number: int) -> None:
        self.current = number
        if self._pause.is_set():  # pressed just as this task began
            self.pause()
        self.changed.emit()

    def _end_task(self, number: int, results: list[Result]) -> None:
        self.progress.done[number] = results
        self.changed.emit()

    def _read_progress(self) -> None:
        def show(progress: Progress) -> None:
            if not self.is_running:
                self.progress = progress
                self.changed.emit()

        self.progress, self.outcome = Progress({}), None
        self.changed.emit()
        if self.plan and self._project.project:
            self._reader.submit(partial(_stored_progress, self.plan, self._project.project), show)


def _stored_progress(plan: Plan, project: Project) -> Progress:
    """Of the plan's last run in this project."""
    runs = [run for run in project.runs() if run.plan_name == plan.header.name]
    if not runs:
        return Progress({})
    done = _done_in(plan, PlanProcedure(plan, project, runs[-1], SIMULATOR, attended=False, dialect=None))
    return Progress(done, can_resume=len(done) < len(plan.tasks))


def _done_in(plan: Plan, procedure: PlanProcedure) -> dict[int, list[Result]]:
    return {number: procedure.results_of(task) for number, task in enumerate(plan.tasks) if procedure.is_done(task)}
