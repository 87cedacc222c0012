"""Work off the GUI thread, one job at a time, with its outcome handed back on it."""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

from PyQt6.QtCore import QObject, Qt

from ....drivers import Cancelled
from .signals import signal


@dataclass(eq=False)
class Job:
    work: Callable[[], Any]
    then: Callable[[Any], object] | None
    failed: Callable[[Exception], object]
    ended: Callable[[], object] | None
    dropped: bool = False


class Worker(QObject):
    """Long work is to look at `cancel` now and then, and to raise `Cancelled` when it is set."""

    busy_changed = signal()
    _done = signal(object, object, object)

    def __init__(self, name: str, failed: Callable[[Exception], object]) -> None:
        super().__init__()
        self.cancel = threading.Event()
        self._failed = failed
        self._thread = ThreadPoolExecutor(1, f"loomwave-{name}")
        self._jobs: list[Job] = []
        self._running: Job | None = None
        self._lock = threading.Lock()
        self._done.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    @property
    def is_busy(self) -> bool:
        return bool(self._jobs)

    def submit(
        self,
        work: Callable[[], Any],
        then: Callable[[Any], object] | None = None,
        *,
        failed: Callable[[Exception], object] | None = None,
        ended: Callable[[], object] | None = None,
    ) -> Job:
        """`then` gets the work's value, or `failed` its error; a dropped job calls neither. `ended` always follows."""
        job = Job(work, then, failed or self._failed, ended)
        self._jobs.append(job)
        self._thread.submit(self._run, job)
        self.busy_changed.emit()
        return job

    def drop(self, job: Job | None) -> None:
        """Whether it waits or runs. No other job is disturbed."""
        with self._lock:
            if job:
                job.dropped = True
                if job is self._running:
                    self.cancel.set()

    def drop_all(self) -> None:
        for job in self._jobs:
            self.drop(job)

    def checkpoint(self) -> None:
        if self.cancel.is_set():
            raise Cancelled

    def join(self) -> None:
        self._thread.shutdown()

    def _run(self, job: Job) -> None:
        value = error = None
        with self._lock:
            self._running, wanted = job, not job.dropped
            self.cancel.clear()
        try:
            value = job.work() if wanted else None
        except Exception as raised:
            error = raised
        with self._lock:
            self._running = None
        self._done.emit(job, value, error)

    def _deliver(self, job: Job, value: Any, error: Exception | None) -> None:
        self._jobs.remove(job)
        try:
            if job.dropped or isinstance(error, Cancelled):
                pass
            elif error:
                job.failed(error)
            elif job.then:
                job.then(value)
        finally:
            if job.ended:
                job.ended()
            self.busy_changed.emit()
