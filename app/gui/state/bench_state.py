"""The bench, which lives on a thread of its own and stays connected from one procedure to the next."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager, suppress
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Literal

from PyQt6.QtCore import QObject

from ....drivers import Cancelled, RequestError
from ...bench.bench import Bench
from ...bench.dialogue import GoBack, Quit
from ...bench.runner import Procedure, Step, run_steps
from ...bench.setup_steps import CONDITION_FIELDS, connection_texts
from ...bench.status import BenchStatus, CalibrationStatus
from ...errors import EXPECTED, InputError, InstrumentError
from ...project import Project, Result
from .notices import Notices, explain
from .operator import WindowOperator
from .signals import signal, timer
from .worker import Job, Worker

Front = Literal["wizard", "plan", "live"]
_WATCH_MS = 5000


@dataclass(frozen=True)
class Activity:
    """A procedure under way, and the page that started it."""

    title: str
    front: Front


class BenchState(QObject):
    status_changed = signal()
    activity_changed = signal()
    wrote_to_project = signal()
    _published = signal(object)

    def __init__(self, notices: Notices, time_scale: float, repeatable: bool) -> None:
        super().__init__()
        self.status = BenchStatus()
        self.activity: Activity | None = None
        self.conditions: dict[str, str] = {}  # as typed, by field
        self.worker = Worker("bench", notices.report)
        self.operator = WindowOperator(self.worker.cancel, self._publish)
        self._options = {"time_scale": time_scale, "repeatable": repeatable}
        self._bench: Bench | None = None
        self._look: Job | None = None
        self._published.connect(self._take_status)
        self._watch = timer(self, self.read_status, _WATCH_MS)
        self._watch.start()

    @property
    def shown_result(self) -> Result | None:
        return self._bench and self._bench.shown_result

    @property
    def connection(self) -> dict[str, str]:
        return connection_texts(self._bench) if self._bench else {}

    def require_free(self) -> None:
        if self.activity:
            raise InputError(f"'{self.activity.title}' is still open. Finish or stop it first.")

    def work_in(self, project: Project) -> None:
        if self._bench is None:
            self._bench = Bench(
                project, self.operator, keeps_connection=True, show_plot=self.operator.show_plots, **self._options
            )
        else:
            self.do(lambda bench: bench.move_to(project))

    def do(self, work: Callable[[Bench], Any], then: Callable[[Any], object] | None = None, **more: Any) -> Job:
        """On the bench's thread, ahead of any sweep that is only looked at."""
        self.stop_looking()
        return self.worker.submit(partial(self._on_bench, work), then, **more)

    def look(self, work: Callable[[Bench], Any], then: Callable[[Any], object] | None = None, **more: Any) -> None:
        """Work that may be broken off at any moment."""
        self._look = self.worker.submit(partial(self._on_bench, work), then, **more)

    def stop_looking(self) -> None:
        self.worker.drop(self._look)

    def connect_by(self, connect: Callable[[Bench], object], then: Callable[[Any], object] | None = None) -> None:
        def work(bench: Bench) -> None:
            _release(bench)
            connect(bench)
            if bench.settings is None:
                _adopt_sweep(bench)

        self.require_free()
        self.do(work, then)

    def release(self) -> None:
        """Put the analyzer back as it was found, and let go of it."""
        if self._bench:
            self.do(_release)

    def read_status(self) -> None:
        """A hand on the front panel, or a pulled cable, must show even while nothing sweeps."""
        if self.status.settings and not self.worker.is_busy:
            self.look(_read_state, failed=lambda _: None)

    def run(
        self,
        activity: Activity,
        opened: AbstractContextManager[Procedure],
        presets: Mapping[str, Any] | None = None,
        then: Callable[[bool], object] | None = None,
        ended: Callable[[], object] | None = None,
        from_step: int | None = None,
    ) -> None:
        """`opened` is entered on the bench's thread. `then` is told whether the procedure ran to its end."""
        self.require_free()
        typed = self.conditions | dict(presets or {})

        def work(bench: Bench) -> bool:
            bench.start_afresh(typed)
            try:
                with opened as procedure, suppress(Quit):
                    run_steps(_Guarded(procedure, self), bench)
                    return True
                return False
            finally:
                typed.update(bench.dialogue.held)
                bench.start_afresh()

        def end() -> None:
            if activity.front == "wizard":
                self.conditions |= {field.key: typed.get(field.key, "") for field in CONDITION_FIELDS}
            self.activity = None
            self.activity_changed.emit()
            self.wrote_to_project.emit()
            if ended:
                ended()
            if then and outcome:
                then(outcome[0])

        outcome: list[bool] = []
        self.operator.begin(from_step)
        self.activity = activity
        self.do(work, outcome.append, ended=end)
        self.activity_changed.emit()

    def stop(self) -> None:
        if self.activity:
            self.operator.quit()

    def shut_down(self) -> None:
        self._watch.stop()
        self.stop()
        self.worker.drop_all()
        self.release()

    def _on_bench(self, work: Callable[[Bench], Any]) -> Any:
        if self._bench is None:
            raise InputError("No project is open. Open one on the Start page.")
        try:
            value = work(self._bench)
        except Exception as error:
            self._publish(error)
            raise
        self._publish()
        return value

    def _publish(self, error: Exception | None = None) -> None:
        assert self._bench
        status = BenchStatus.of(self._bench)
        if isinstance(error, InstrumentError):
            self._bench.last_state = None  # what was read before the fault counts no more
            status = replace(status, calibration=CalibrationStatus("bad", "Analyzer fault", str(error)))
        self._published.emit(status)

    def _take_status(self, status: BenchStatus) -> None:
        if status != self.status:
            self.status = status
            self.status_changed.emit()


class _Guarded:
    """A procedure whose steps heed Stop, and in which an unexpected error can be tried again like any other."""

    def __init__(self, procedure: Procedure, state: BenchState) -> None:
        self.title, self._procedure, self._state = procedure.title, procedure, state
        self._bare: Sequence[Step] | None = None
        self._guarded: Sequence[Step] = ()

    def steps(self) -> Sequence[Step]:
        # A plan's are the same each time, and may be thousands.
        if (steps := self._procedure.steps()) is not self._bare:
            self._bare, self._guarded = steps, [Step(step.title, partial(self._run, step)) for step in steps]
        return self._guarded

    def _run(self, step: Step, bench: Bench) -> None:
        if self._state.operator.is_quitting:
            raise Quit
        try:
            step.run(bench)
        except (*EXPECTED, Cancelled, GoBack, Quit):
            raise
        except Exception as error:
            raise InputError(explain(error)) from error
        finally:
            self._state.wrote_to_project.emit()


def _release(bench: Bench) -> None:
    bench.close()
    bench.recording = None


def _adopt_sweep(bench: Bench) -> None:
    """Keep the analyzer's own sweep, and the ports that its calibration covers."""
    settings = bench.analyzer.settings()
    bench.configure(settings, (1, 2))
    if bench.state().correction.partly_on:
        for ports in ((1,), (2,), (1, 2)):
            bench.configure(settings, ports)
            if bench.state().correction.on:
                break


def _read_state(bench: Bench) -> None:
    try:
        bench.state()
    except RequestError:  # a set-up was broken off half-way
        bench.configure_again()
        bench.state()
