"""The open project: its contents, and the work on it that needs no analyzer."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from PyQt6.QtCore import QObject

from ...browser.tree import ProjectTree
from ...errors import InputError
from ...files.traces import TraceFile
from ...plans.importing import import_files
from ...project import Project, Sample
from ...report import export_tables_and_figures, write_report
from .notices import Notices, explain
from .signals import signal
from .worker import Job, Worker


class ProjectState(QObject):
    opened = signal()
    changed = signal()
    report_written = signal(object)

    def __init__(self, notices: Notices, reader: Worker, background: Worker) -> None:
        super().__init__()
        self.project: Project | None = None
        self.project_tree: ProjectTree | None = None
        self.fault = ""  # why the contents cannot be listed
        self.doing = ""
        self.cancellable: list[Job] = []  # reports and exports that wait or run
        self._notices, self._reader, self._background = notices, reader, background
        self._is_watched = self._is_stale = self._is_reading = False

    def require(self) -> Project:
        if self.project is None:
            raise InputError("No project is open. Open one on the Start page.")
        return self.project

    def open(self, project: Project) -> None:
        self.project, self.project_tree, self.fault = project, None, ""
        self.opened.emit()
        self.changed.emit()
        self.refresh()

    def set_watched(self, watched: bool) -> None:
        """A project that nobody looks at is not read. Another program may have written to it meanwhile."""
        self._is_watched = watched
        self.refresh()

    def refresh(self) -> None:
        self._is_stale = True
        self._read_if_due()

    def relabel(self, sample: Sample, values: Mapping[str, Any]) -> None:
        project, name = self.require(), values["name"]
        samples = {each.id: each for each in project.samples()}
        if name != sample.name and any(each.name == name for each in samples.values()):
            raise InputError(f"Another sample is named '{name}'.")
        sample = samples.get(sample.id, sample)  # a wizard may have corrected its sizes meanwhile
        project.save_sample(
            name,
            sample.kind,
            sample.dimensions,
            values["notes"] or "",
            material=values["material"] or "",
            conductor=values["made_of"] or "",
            replacing=sample,
            archived=values["archived"],
        )
        self.refresh()

    def import_files(
        self, files: Mapping[Path, TraceFile], sample_name: str, material: str | None, conductor: str | None
    ) -> None:
        def done(captures: list[Any]) -> None:
            self._notices.tell(f"Imported {len(captures)} of '{sample_name}'. Select the sample, and press Solve.")

        work = partial(import_files, self.require(), files, sample_name, material, conductor)
        self._in_background("Importing", work, done)

    def write_report(self, path: Path, *, summary: bool = False, sample: str | None = None) -> None:
        def done(_: object) -> None:
            self._notices.tell(f"Wrote {path}")
            self.report_written.emit(path)

        work = partial(write_report, self.require(), path, summary=summary, sample=sample)
        self._in_background("Writing the report", work, done, can_cancel=True)

    def export(self, folder: Path) -> None:
        self._in_background(
            "Exporting",
            partial(export_tables_and_figures, self.require(), folder),
            lambda files: self._notices.tell(f"Wrote {len(files)} files in {folder}"),
            can_cancel=True,
        )

    def cancel(self) -> None:
        for job in self.cancellable:
            self._background.drop(job)
            self._notices.tell("Cancelled.")

    def _in_background(
        self, doing: str, work: Callable[..., Any], then: Callable[[Any], None], *, can_cancel: bool = False
    ) -> None:
        def end() -> None:
            self.cancellable = [each for each in self.cancellable if each is not job]
            self.doing = self.doing if self._background.is_busy else ""
            self.changed.emit()
            self.refresh()

        self.doing = doing
        work = partial(work, cancel=self._background.cancel) if can_cancel else work
        job = self._background.submit(work, then, ended=end)
        self.cancellable += [job] * can_cancel
        self.changed.emit()

    def _read_if_due(self) -> None:
        project = self.project
        if self._is_reading or not (project and self._is_stale and self._is_watched):
            return

        def show(project_tree: ProjectTree | None, fault: str = "") -> None:
            if project is self.project:
                self.project_tree, self.fault = project_tree, fault
                self.changed.emit()

        def end() -> None:
            self._is_reading = False
            self._read_if_due()

        self._is_reading, self._is_stale = True, False
        self._reader.submit(
            partial(ProjectTree, project), show, failed=lambda error: show(None, explain(error)), ended=end
        )
