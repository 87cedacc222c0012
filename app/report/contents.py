"""A project's records, read once, and what is wrong with the project as a whole."""

import os
from collections.abc import Iterable

from ...calibration import Finding
from ..project import Capture, Project, Result, Sample


class Contents:
    """Reading them also checks every capture's checksum, so make one for each view of the project."""

    def __init__(self, project: Project) -> None:
        self.project = project
        # In this order, a run that is still writing cannot leave a result without its captures and sample.
        self.results = sorted(project.results(), key=lambda result: (result.time.timestamp(), result.id))
        self.calibrations = {each.id: each for each in project.calibrations()}
        self.captures = {each.id: each for each in project.captures()}
        self.samples = {each.id: each for each in project.samples()}
        # By the id of each result that was solved again: the result that supersedes it.
        self.successors = {result.supersedes: result for result in self.results if result.supersedes}
        self._damage = [self.without_folder(fault) for fault in project.damage()]

    def sample_of(self, record: Result | Capture) -> Sample:
        """A lost sample record does not hide what was measured."""
        return self.samples.get(record.sample) or Sample(
            id=record.sample, program_version="", name=f"missing sample {record.sample}", kind="other", dimensions={}
        )

    def faults_of(self, capture_ids: Iterable[str]) -> list[str]:
        faults = []
        for capture in capture_ids:
            if capture not in self.captures:
                faults.append(f"The record of capture {capture} is missing.")
            faults += [fault for fault in self._damage if f"{capture}." in fault]
        return faults

    def findings(self) -> list[Finding]:
        used = (capture for result in self.results for capture in result.captures)
        faults = dict.fromkeys([*self._damage, *self.faults_of(used)])
        unfinished = dict.fromkeys(run.plan_name for run in self.project.runs() if not run.finished)
        return [Finding("capture-damaged", fault) for fault in faults] + [
            Finding("run-unfinished", f"A run of the plan '{name}' has not finished, so samples may be missing.")
            for name in unfinished
        ]

    def without_folder(self, message: str) -> str:
        """A report travels, and should not tell where its author keeps things."""
        return message.replace(f"{self.project.folder}{os.sep}", "")
