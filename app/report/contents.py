"""A project's records, read once, and what is wrong with the project as a whole."""

import os
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

from ...calibration import Finding
from ..bench.solver import SOLVERS
from ..project import Capture, Project, Result, Sample
from ..project.folders import DAMAGED
from ..project.records import name_of
from ..project.store import is_id_for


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
        faults, self._skipped = project.damage(), project.skipped()
        of_records = {finding.message for _, finding in self._skipped}
        self._damage = [self.without_folder(fault) for fault in faults if fault not in of_records]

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
        skipped = {path.stem for path, _ in self._skipped}
        used = (each for record in (*self.results, *self.calibrations.values()) for each in record.captures)
        faults = dict.fromkeys([*self._damage, *self.faults_of(each for each in used if each not in skipped)])
        owners = dict.fromkeys(record.sample for record in (*self.results, *self.captures.values()))
        unfinished = dict.fromkeys(run.plan_name for run in self.project.runs() if not run.finished)
        return [
            *(replace(finding, message=self.without_folder(finding.message)) for _, finding in self._skipped),
            *(
                Finding(DAMAGED, f"{Path('samples', owner)}.json is missing. Restore it from a copy.")
                for owner in owners
                if owner not in self.samples and owner not in skipped
            ),
            *(Finding("capture-damaged", fault) for fault in faults),
            *self._retake_findings(),
            *(
                Finding("run-unfinished", f"A run of the plan '{name}' has not finished, so samples may be missing.")
                for name in unfinished
            ),
        ]

    def with_lost_results(self) -> list[Sample]:
        """The samples to which a result that cannot be read may belong, going by its file's name."""
        lost = [
            path.stem for path, finding in self._skipped if (path.parent.name, finding.code) == ("results", DAMAGED)
        ]
        return [
            sample
            for sample in self.samples.values()
            if any(is_id_for(each, f"{sample.name[:30]} {method}") for each in lost for method in SOLVERS)
        ]

    def unsolved(self) -> list[Sample]:
        """Those with captures and no result."""
        waiting = {each.sample for each in self.captures.values()} - {each.sample for each in self.results}
        return [
            sample
            for sample in self.samples.values()
            if sample.id in waiting and sample.kind != "standards" and not sample.archived
        ]

    def _retake_findings(self) -> Iterator[Finding]:
        newest = {
            each.sample: each.id for each in self.results if each.method in SOLVERS and SOLVERS[each.method].in_study
        }
        used, waiting = {capture for result in self.results for capture in result.captures}, {}
        for each in self.captures.values():
            if each.id > newest.get(each.sample, each.id) and each.id not in used and not self.sample_of(each).archived:
                waiting.setdefault(self.sample_of(each).name, []).append(name_of(each))
        for sample, names in waiting.items():
            message = f"'{sample}' has captures that are newer than its result: {', '.join(names)}. Solve it again."
            yield Finding("captures-unused", message, "caution")

    def without_folder(self, message: str) -> str:
        """A report travels, and should not tell where its author keeps things."""
        return message.replace(f"{self.project.folder}{os.sep}", "")
