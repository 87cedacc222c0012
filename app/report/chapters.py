"""What a report holds: the study's summary, one sample, or everything."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from ...calibration import Finding
from ...simulators.em.findings import worth_telling
from ..errors import InputError
from ..files.toml_models import likely
from ..project import Capture, Result, Sample
from ..project.folders import DAMAGED as RECORD_DAMAGED
from ..views.elements import Plot, Summary, Table
from . import blocks
from .articles import Articles, trust_line
from .bench_parts import bench_parts, capture_part
from .blocks import Block
from .contents import Contents
from .parts import REPLAY, SIMULATED, Part, origin_marks
from .result_parts import result_part, verdict_table, worst_outcome
from .study import Study

_ORIGINS = {
    SIMULATED: "come from a simulator, and were not measured",
    REPLAY: "are recorded sweeps served again, not new measurements",
}
_DAMAGE = (
    "Not every file is as it was captured. The warnings name each one. Results that rest on them are marked, and can "
    "no longer be checked against their data."
)
_HOW_TO_READ = (
    "Each ± is a standard uncertainty u, and n counts the samples that gave a value. Errors that the samples share, "
    "such as the assumed value, the models and the substrate's height, do not average away. Outliers stay in the "
    "means. σ comes from the mean Rs. Lines and antennas agree if their difference is within twice its uncertainty."
)


class Report(NamedTuple):
    title: str
    counts: str
    origin: str  # heads each printed page
    blocks: list[Block]


class Chapters:
    """`summary` is the study's. At most `most_figures` are drawn of the results, and as many of the captures."""

    def __init__(
        self, contents: Contents, study: Study, summary: Summary, draw: Callable[[Plot, str], bytes], most_figures: int
    ) -> None:
        self._contents, self._study, self._summary = contents, study, summary
        self._draw, self._most_figures = draw, most_figures
        self._title = contents.project.folder.resolve().name

    def of_summary(self) -> Report:
        results, captures = self._contents.results, list(self._contents.captures.values())
        averaged = {member.result.id for group in self._study.groups for member in group.members}
        others = [
            (result, part)
            for result, part in self._with_parts(self._standing(results))
            if result.id not in averaged or part.summary.trust != "good" or worst_outcome(result) not in ("", "pass")
        ]
        body = [*self._overview(), *self._groups(Articles(self._draw, ()), with_details=False)]
        if others:
            title = "3 Results to look into, and those in no mean"
            body += [blocks.heading(2, title), _index(others, [part.title for _, part in others], linked=False)]
        return self._report(f"{self._title}: summary", results, captures, self._summary.findings, body)

    def of_sample(self, name: str) -> Report:
        samples = self._named(name)
        ids = {each.id for each in samples}
        # The result that stands comes before those that it superseded.
        results = [each for each in self._contents.results if each.sample in ids]
        results.sort(key=lambda result: result.id in self._contents.successors)
        used = {capture for result in results for capture in result.captures}
        captures = [each for each in self._contents.captures.values() if each.sample in ids or each.id in used]
        words = [f"'{samples[0].name}'", *(f"{each.id}." for each in captures), *used]
        # A record that cannot be read may be this sample's.
        found = [
            each
            for each in self._summary.findings
            if each.level != "note" and (each.code == RECORD_DAMAGED or any(word in each.message for word in words))
        ]
        remarks = [blocks.heading(3, "Seen beside the rest of the project"), *blocks.findings(found)] * bool(found)
        bench = bench_parts(self._contents, captures)
        articles = Articles(self._draw, {each.id for each in (*results, *captures)} | {each.name for each in bench})
        body = [
            blocks.heading(2, "1 Results"),
            *self._results(articles, self._with_parts(results), 1, remarks),
            *self._records(articles, bench, captures, 2),
        ]
        return self._report(f"{self._title}: {samples[0].name}", results, captures, found, body, len(samples))

    def of_everything(self) -> Report:
        contents = self._contents
        results, captures = self._with_parts(contents.results), list(contents.captures.values())
        articles = Articles(
            self._draw, {*(each.id for each in contents.results), *contents.captures, *contents.calibrations}
        )
        labels = [f"3.{number} {part.title}" for number, (_, part) in enumerate(results, 1)]
        body = [
            *self._overview(),
            *self._groups(articles, with_details=True),
            blocks.heading(2, "3 Results", "results"),
            *([_index(results, labels, linked=True)] if results else []),
            *self._results(articles, results, 3),
            *self._records(articles, bench_parts(contents), captures, 4),
        ]
        chapters = [(each["name"], each["text"]) for each in body if each["kind"] == "heading" and each["level"] == 2]
        body.insert(0, blocks.links("Contents:", chapters))
        return self._report(self._title, contents.results, captures, self._summary.findings, body)

    def _report(
        self,
        title: str,
        results: Sequence[Result],
        captures: Sequence[Capture],
        findings: Iterable[Finding],
        body: list[Block],
        sample_count: int = 0,
    ) -> Report:
        marks = [origin_marks(each.simulated, each.replayed) for each in (*results, *(each.sweep for each in captures))]
        counts = Counter(mark for each in marks for mark in each)
        shares = {mark: "All" if counts[mark] == len(marks) else "Some" for mark in _ORIGINS if counts[mark]}
        is_damaged = any(each.code == "capture-damaged" for each in findings)
        banners = [blocks.text(_DAMAGE, "alert", "DAMAGED CAPTURES.")] * is_damaged + [
            blocks.text(f"{share} of these data {_ORIGINS[mark]}.", "origin", f"{mark}.")
            for mark, share in shares.items()
        ]
        sample_count = sample_count or sum(each.kind != "standards" for each in self._contents.samples.values())
        return Report(
            title,
            f"Samples: {sample_count}. Results: {len(results)}. Captures: {len(captures)}.",
            " ".join(f"{share} data: {mark}." for mark, share in shares.items()),
            banners + body,
        )

    def _named(self, name: str) -> list[Sample]:
        """A line set and an antenna may share a name."""
        samples = self._contents.samples.values()
        if found := [each for each in samples if name in (each.name, each.id)]:
            return found
        hint = likely(name, [each.name for each in samples])
        raise InputError(f"{self._contents.project.folder} has no sample '{name}'. {hint}")

    def _standing(self, results: Iterable[Result]) -> list[Result]:
        return [each for each in results if each.id not in self._contents.successors]

    def _with_parts(self, results: Iterable[Result]) -> list[tuple[Result, Part]]:
        return [(each, result_part(self._contents, each)) for each in results]

    def _overview(self) -> Iterator[Block]:
        yield blocks.heading(2, "1 Summary of the study", "summary")
        for part in self._study.overviews():
            yield from (blocks.table(each, part.marks) for each in part.summary.tables if each.rows)
        if self._study.groups:
            yield blocks.text(_HOW_TO_READ, "quiet")
        outcomes = Counter(worst_outcome(each) for each in self._standing(self._contents.results))
        if any(outcomes):
            counts = ", ".join(f"{outcomes[each]} {each}" for each in ("pass", "inconclusive", "fail"))
            style = "unreliable" if outcomes["fail"] else "check" if outcomes["inconclusive"] else ""
            yield blocks.text(f"{counts}.", style, "Results judged against limits:")
        yield from [trust_line(self._summary)] * bool(self._study.groups)
        # A banner tells where the data come from.
        yield from blocks.findings(each for each in self._summary.findings if each.code not in ("simulated", "replay"))

    def _groups(self, articles: Articles, *, with_details: bool) -> Iterator[Block]:
        yield blocks.heading(2, "2 Each material and conductor", "groups")
        parts = enumerate(self._study.group_parts(), 1)
        yield from _or_none([articles.group(part, f"2.{number}", with_details=with_details) for number, part in parts])

    def _results(
        self, articles: Articles, results: Sequence[tuple[Result, Part]], chapter: int, remarks: Sequence[Block] = ()
    ) -> Iterator[Block]:
        shown, count = [], 0
        for number, (result, part) in enumerate(results, 1):
            count += len(part.summary.plots)
            if count > self._most_figures:
                part = replace(part, summary=replace(part.summary, plots=()))
            shown.append(articles.result(part, f"{chapter}.{number}", verdict_table(result)))
        yield from (*remarks, *self._left_out(count), *_or_none(shown))

    def _records(
        self, articles: Articles, bench: Sequence[Part], captures: Sequence[Capture], chapter: int
    ) -> Iterator[Block]:
        yield blocks.heading(2, f"{chapter} Instruments and calibrations", "bench")
        yield from _or_none([articles.record(part, f"{chapter}.{number}") for number, part in enumerate(bench, 1)])
        yield blocks.heading(2, f"{chapter + 1} Captures", "captures")
        yield from self._left_out(len(captures))
        parts = (
            (f"{chapter + 1}.{number}", capture_part(self._contents, each, with_trace=number <= self._most_figures))
            for number, each in enumerate(captures, 1)
        )
        yield from _or_none([articles.record(part, number) for number, part in parts])

    def _left_out(self, figure_count: int) -> list[Block]:
        told = f"Only the first {self._most_figures} figures of this chapter are drawn. An export writes them all."
        return [blocks.text(told, "origin")] * (figure_count > self._most_figures)


def _or_none(articles: list[Block]) -> list[Block]:
    return articles or [blocks.text("None.")]


def _index(results: Sequence[tuple[Result, Part]], labels: Sequence[str], *, linked: bool) -> Block:
    """A mark that all rows have is told once, above them."""
    common = [mark for mark in results[0][1].marks if all(mark in part.marks for _, part in results)]
    rows = []
    for label, (result, part) in zip(labels, results, strict=True):
        summary, answer = part.summary, part.summary.answer
        found = (
            "\n".join(f"{each.symbol} = {each.text}" for each in answer.found[:2]) + f" {answer.at}" if answer else "–"
        )
        doubts = dict.fromkeys(each.code for each in worth_telling(summary.findings) if each.level != "note")
        label += "".join(f" [{mark}]" for mark in part.marks if mark not in common)
        rows.append((label, found, worst_outcome(result) or "–", summary.trust, ", ".join(doubts) or "–"))
    targets = {row[0]: part.name for row, (_, part) in zip(rows, results, strict=True) if linked}
    header = ("Result", "Found", "Verdict", "Trust", "Warnings")
    return blocks.table(Table("Results", tuple(rows), header), common, targets)
