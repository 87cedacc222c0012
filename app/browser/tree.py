"""A project as a tree of entries, and the page for any choice among them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

from ...calibration import Finding
from ...simulators.em.findings import worth_telling
from ..bench.acquire import sweep_findings
from ..bench.solver import SOLVERS
from ..project import Capture, Project, Result, Sample
from ..project.records import name_of
from ..report.bench_parts import bench_parts, capture_part
from ..report.contents import Contents
from ..report.groups import RESISTANCE, found_keys
from ..report.parts import Part
from ..report.result_parts import result_part, worst_outcome
from ..report.study import Study
from ..views.answer import TABLE_KEYS
from ..views.elements import Summary, Table
from .comparison import compare_captures, compare_results

STUDY, BENCH = "study", "bench"
COLUMNS = ("Sample", "Material", "Conductor", "εr", "Loss", "η", "Trust", "Date")
_TRUST_ORDER = ("", "good", "check", "inconclusive", "fail", "unreliable")


class Cell(NamedTuple):
    text: str = ""
    rank: float = -math.inf  # for sorting, before the text


@dataclass(frozen=True)
class Entry:
    key: str
    label: str
    cells: tuple[Cell, ...] = ()  # of the columns after the first
    children: list["Entry"] = field(default_factory=list)
    is_archived: bool = False


def arranged(entries: Sequence[Entry], words: str, column: int, *, falling: bool, archived: bool) -> list[Entry]:
    """The samples that have all the words, sorted by a column unless that is −1. The study's entries stay on top."""

    def cells(entry: Entry) -> tuple[Cell, ...]:
        return Cell(entry.label), *entry.cells

    def is_wanted(entry: Entry) -> bool:
        text = " ".join(cell.text for cell in cells(entry)).casefold()
        return all(word in text for word in words.casefold().split()) and (archived or not entry.is_archived)

    def rank(entry: Entry) -> tuple[float, list[str]]:
        cell = cells(entry)[column]
        return cell.rank, [part.rjust(9, "0") if part.isdecimal() else part for part in cell.text.casefold().split()]

    samples = [each for each in entries if each.key not in (STUDY, BENCH) and is_wanted(each)]
    fixed = [each for each in entries if each.key in (STUDY, BENCH)]
    return fixed + (sorted(samples, key=rank, reverse=falling) if column >= 0 else samples)


class ProjectTree:
    def __init__(self, project: Project) -> None:
        self.contents = contents = Contents(project)
        self._study = Study(contents)
        self._results = {result.id: result for result in contents.results}
        self._groups = {group.name: group for group in self._study.groups}
        self._samples: dict[str, Sample] = dict(contents.samples)
        self._held: dict[str, list[Result | Capture]] = {key: [] for key in self._samples}
        for record in (*contents.results, *contents.captures.values()):
            self._samples.setdefault(record.sample, contents.sample_of(record))
            self._held.setdefault(record.sample, []).append(record)
        self._is_mixed = len(set(map(_is_simulated, contents.captures.values()))) > 1
        groups = [
            Entry(
                name,
                group.title.removesuffix(f", {group.model} conductor")
                + "".join(f" ({mark.lower()})" for mark in group.marks),
            )
            for name, group in self._groups.items()
        ]
        self.entries = [
            Entry(STUDY, "Study summary", children=groups),
            Entry(BENCH, "Instruments and calibrations"),
            *map(self._sample_entry, self._samples.values()),
        ]

    @property
    def is_empty(self) -> bool:
        return not (self._samples or self.contents.project.skipped())

    def page(self, keys: Sequence[str]) -> Part:
        """Of one entry; or of several, compared. It reads traces, so it may take a moment."""
        if len(keys) > 1:
            results = [result for key in keys for result in self._standing_results(key)]
            if results:
                return compare_results(self.contents, list({result.id: result for result in results}.values()))
            if captures := self.captures(keys):
                return compare_captures(self.contents, captures)
        key = keys[0] if keys else STUDY
        if key in self._results:
            return result_part(self.contents, self._results[key])
        if capture := self.contents.captures.get(key):
            part = capture_part(self.contents, capture)
            return replace(part, summary=part.summary.with_findings(sweep_findings(capture.sweep)))
        if key in self._samples:
            return self._sample_page(self._samples[key])
        if key in self._groups:
            return self._group_pages[key]
        parts = bench_parts(self.contents) if key == BENCH else self._study.overviews()
        tables = tuple(
            replace(
                table, title=f"{part.title}. " * (key == BENCH) + table.title + f" [{part.mark}]" * bool(part.marks)
            )
            for part in parts
            for table in part.summary.tables
        )
        if key == BENCH:
            findings = tuple(finding for part in parts for finding in part.summary.findings)
            return Part(BENCH, "Instruments and calibrations", Summary({}, findings, tables))
        return Part(STUDY, "Study summary", Summary({}, tuple(self._study.findings()), tables))

    def captures(self, keys: Sequence[str]) -> list[Capture]:
        """Those chosen, those of a chosen result, and all of a chosen sample; oldest first."""
        wanted = {*keys, *(capture for key in keys if key in self._results for capture in self._results[key].captures)}
        return [each for each in self.contents.captures.values() if each.id in wanted or each.sample in wanted]

    def sample(self, keys: Sequence[str]) -> Sample | None:
        """The one to which all the chosen entries belong."""
        records = (self._results.get(key) or self.contents.captures.get(key) for key in keys)
        owners = {record.sample if record else key for key, record in zip(keys, records, strict=True)}
        return self._samples.get(owners.pop()) if len(owners) == 1 else None

    def result_to_solve_again(self, keys: Sequence[str]) -> Result | None:
        """The chosen result, or the chosen sample's newest; never one that is superseded already."""
        result = self._results.get(keys[0]) if len(keys) == 1 else None
        while result and result.id in self.contents.successors:
            result = self.contents.successors[result.id]
        standing = self._standing_results(keys[0]) if len(keys) == 1 else []
        found = (each for each in ([result] if result else reversed(standing)) if each.method in SOLVERS)
        return next((each for each in found if SOLVERS[each.method].sample_kind), None)

    @cached_property
    def _group_pages(self) -> dict[str, Part]:
        return {part.name: part for part in self._study.group_parts()}

    def _standing_results(self, key: str) -> list[Result]:
        """A result itself, or a sample's newest of each method."""
        if key in self._results:
            return [self._results[key]]
        results = (each for each in self._held.get(key, ()) if isinstance(each, Result))
        return list({each.method: each for each in results if each.id not in self.contents.successors}.values())

    def _sample_page(self, sample: Sample) -> Part:
        if standing := self._standing_results(sample.id):
            *earlier, newest = (result_part(self.contents, result) for result in standing)
            summary = newest.summary.with_findings(finding for part in earlier for finding in part.summary.findings)
            tables = (*summary.tables, *(table for part in earlier for table in part.summary.tables))
            marks = tuple(dict.fromkeys(mark for part in (*earlier, newest) for mark in part.marks))
            if summary.answer:  # an antenna's efficiency stands beside its materials
                more = [part.summary.answer.found[0] for part in earlier if part.summary.answer]
                summary = replace(summary, answer=summary.answer._replace(found=(*summary.answer.found, *more)))
            return Part(sample.id, sample.name, replace(summary, tables=tables), marks)
        captures = self.captures([sample.id])
        if not captures:
            return Part(sample.id, sample.name, Summary({}, tables=(Table("Captures", (("none yet",),)),)))
        part = compare_captures(self.contents, captures)
        unsolved = Finding("unsolved", "This sample has no result yet. Press Solve, and say what each capture is.")
        summary = part.summary.with_findings([unsolved] * (sample.kind != "standards"))
        return replace(part, title=sample.name, summary=summary)

    def _sample_entry(self, sample: Sample) -> Entry:
        held = self._held[sample.id]
        children = [
            Entry(record.id, f"Result: {record.method}", (Cell(), Cell(), *self._cells([record]), _date(record.time)))
            if isinstance(record, Result)
            else Entry(record.id, name_of(record))
            for record in held
        ]
        times = [each.time if isinstance(each, Result) else each.sweep.time for each in held]
        cells = (Cell(sample.material), Cell(sample.conductor), *self._cells(self._standing_results(sample.id)))
        cells += (_date(max(times, key=datetime.timestamp)) if times else Cell(),)
        label = sample.name + " (archived)" * sample.archived
        label += " (simulated)" * (self._is_mixed and any(_is_simulated(each) for each in held))
        return Entry(sample.id, label, cells, children, sample.archived)

    def _cells(self, results: Sequence[Result]) -> list[Cell]:
        """The values that they found, and the gravest word on them."""
        found = {key: each.summary.values[key] for each in results for key in found_keys(each)}
        cells = [next((_value(key, found[key]) for key in keys if found.get(key)), Cell()) for keys in TABLE_KEYS]
        if any(each.id in self.contents.successors for each in results):
            return [*cells, Cell("superseded")]
        words = [word for each in results for word in (each.summary.trust, worst_outcome(each)) if word != "pass"]
        words += ["unreliable" for each in results if self.contents.faults_of(each.captures)]
        word = max(words, key=_TRUST_ORDER.index, default="")
        told = worth_telling(dict.fromkeys(finding for each in results for finding in each.summary.findings))
        count = f" ({sum(each.level != 'note' for each in told)})" * (word == "check")
        return [*cells, Cell(word + count, _TRUST_ORDER.index(word))]


def _is_simulated(record: Result | Capture) -> bool:
    return record.simulated if isinstance(record, Result) else record.sweep.simulated


def _value(key: str, stored: dict[str, float]) -> Cell:
    value = stored["value"]
    return Cell(
        f"{value:#.2g} Ω" if key == RESISTANCE else f"{value:.4f}" if key == "loss_tangent" else f"{value:.3f}", value
    )


def _date(time: datetime) -> Cell:
    return Cell(f"{time:%Y-%m-%d}", time.timestamp())
