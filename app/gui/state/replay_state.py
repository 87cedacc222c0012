"""A project under replay: each result checked again, and its recordings served to the bench."""

from contextlib import closing

from PyQt6.QtCore import QObject

from ...plans import ReplayOutcome
from ...plans.replaying import Replayed, replay_each
from ...project import Project
from .notices import Notices
from .signals import signal
from .worker import Job, Worker


class ReplayState(QObject):
    changed = signal()
    _replayed = signal(object, object, int)

    def __init__(self, notices: Notices) -> None:
        super().__init__()
        self.source: Project | None = None
        self.results: list[Replayed] = []
        self.total = 0
        self.outcome: ReplayOutcome | None = None
        self.is_checking = False
        self.worker = Worker("replay", notices.report)
        self._job: Job | None = None
        self._replayed.connect(self._add)

    def start(self, source: Project) -> None:
        """The source is only read."""

        def check() -> tuple[str, ...]:
            total = len(source.results())
            with closing(replay_each(source)) as results:
                for each in results:
                    self._replayed.emit(source, each, total)
                    self.worker.checkpoint()
            return tuple(source.damage())

        def judge(damaged: tuple[str, ...]) -> None:
            self.outcome = ReplayOutcome(tuple(self.results), damaged)

        def end() -> None:
            self.is_checking = self.worker.is_busy and self.source is not None
            self.changed.emit()

        self.stop()
        self.source, self.is_checking = source, True
        self._job = self.worker.submit(check, judge, ended=end)
        self.changed.emit()

    def stop(self) -> None:
        self.worker.drop(self._job)
        self.source, self.results, self.total, self.outcome, self.is_checking = None, [], 0, None, False
        self.changed.emit()

    def _add(self, source: Project, replayed: Replayed, total: int) -> None:
        if source is self.source:
            self.results.append(replayed)
            self.total = total
            self.changed.emit()
