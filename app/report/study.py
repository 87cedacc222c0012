"""The study's summary: for each material and conductor, the means and whether lines and antennas agree."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, TypeVar

from ...calibration import Finding
from ..bench.solver import solver_of
from ..bench.solving import listed, outdated
from ..files.names import slug
from ..project import Project, Sample
from ..views.elements import Plot, Summary, Table
from .contents import Contents
from .dimensions import dimension_findings
from .groups import found_keys, group_results, newest_results
from .parts import DAMAGED, Part
from .study_findings import group_findings, inherited_findings, lacking_findings, quoted_names
from .study_json import group_json
from .study_views import group_budgets, group_plots, group_tables, means_table, overview_tables

_Shown = TypeVar("_Shown", Table, Plot)


class Study:
    """A project's results in groups, and the ways to show them."""

    def __init__(self, contents: Contents) -> None:
        self._contents = contents
        self.members = newest_results(contents)
        self.groups = group_results(self.members)

    def values(self) -> dict[str, Any]:
        return {"groups": [group_json(group) for group in self.groups]}

    def findings(self) -> list[Finding]:
        """Those about the project come first."""
        findings = self._contents.findings() + self._origin_findings() + dimension_findings(self._samples_as_solved())
        if bare := [member for member in self.members if not found_keys(member.result)]:
            message = f"Without widths and height there is no material to summarise for {quoted_names(bare)}."
            findings.append(Finding("not-summarised", message))
        if unknown := {each.sample.id: each for each in self.members if not each.sample.material.strip()}:
            message = f"No material is stated for {quoted_names(unknown.values())}, so each stands alone."
            findings.append(Finding("material-unknown", message))
        if archived := [f"'{each.name}'" for each in self._contents.samples.values() if each.archived]:
            findings.append(Finding("archived", f"Archived, and so in no mean: {', '.join(archived)}."))
        if behind := outdated(self._contents.results):
            message = (
                f"These rest on results that were solved again since: {listed(self._contents.project, behind)}. "
                "Solve those once more, and let them update what rests on them (--update)."
            )
            findings.append(Finding("dependents-outdated", message, "caution"))
        if not self.members:
            findings.append(Finding("nothing-to-summarise", "The project has no result that can be averaged."))
        for group in self.groups:
            findings += [*lacking_findings(group, self._contents), *group_findings(group)]
        return findings + inherited_findings([member for group in self.groups for member in group.members])

    def overviews(self) -> list[Part]:
        """One for each origin, so that no table mixes them."""
        parts = []
        for origin in dict.fromkeys(group.origin for group in self.groups):
            groups = [group for group in self.groups if group.origin == origin]
            marks = origin + (DAMAGED,) * any(DAMAGED in group.marks for group in groups)
            summary = Summary({}, tables=overview_tables(groups))
            parts.append(Part(slug(" ".join(["study overview", *origin])), "Overview", summary, marks))
        return parts

    def group_parts(self) -> list[Part]:
        return [
            Part(
                group.name,
                group.title,
                Summary(
                    {},
                    tuple(lacking_findings(group, self._contents)),
                    group_tables(group),
                    group_budgets(group),
                    group_plots(group),
                ),
                group.marks,
                tuple((member.result.id, member.sample.name) for member in group.members),
            )
            for group in self.groups
        ]

    def summary(self) -> Summary:
        parts = self.group_parts()
        return Summary(
            values=self.values(),
            findings=tuple(self.findings()),
            tables=tuple(_titled(part, means_table(group)) for part, group in zip(parts, self.groups, strict=True)),
            details=tuple(
                _titled(part, table) for part in parts for table in (*part.summary.tables, *part.summary.details)
            ),
            plots=tuple(_titled(part, plot) for part in parts for plot in part.summary.plots),
        )

    def _origin_findings(self) -> list[Finding]:
        results = self._contents.results
        kinds = (
            ("simulated", sum(each.simulated for each in results), "come from simulated data, not from a measurement"),
            ("replay", sum(each.replayed for each in results), "are replays of recorded sweeps"),
        )
        return [
            Finding(code, f"{count} of {len(results)} results {told}. They are never averaged with measured ones.")
            for code, count, told in kinds
            if count
        ]

    def _samples_as_solved(self) -> Iterable[Sample]:
        """A slip that was put right by solving again is questioned no more."""
        samples = dict(self._contents.samples)
        for sample, result, _ in sorted(self.members, key=lambda member: member.result.time.timestamp()):
            solver = solver_of(result)
            used = {each.key: solver.values_of(result)[each.key] for each in solver.dimensions}
            sample = samples.get(sample.id, sample)
            samples[sample.id] = sample.model_copy(
                update={"dimensions": sample.dimensions | {k: v for k, v in used.items() if v}}
            )
        return [sample for sample in samples.values() if not sample.archived]


def summarise_study(project: Project) -> Summary:
    """Means, spread and outliers for each material and conductor, with lines and antennas side by side.

    The summary's `values["groups"]` is as `loomwave summary --json` prints it: SI units, and standard uncertainties.
    Its `findings` are the warnings. The project is not changed.
    """
    return Study(Contents(project)).summary()


def _titled(part: Part, shown: _Shown) -> _Shown:
    """For places that show a table or a plot without its part's heading."""
    return replace(shown, title=f"{part.title}. {shown.title}" + f" [{part.mark}]" * bool(part.marks))
