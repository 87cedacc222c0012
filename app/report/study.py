"""The study's summary: for each material and conductor, the means and whether lines and antennas agree."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any, TypeVar

from ...calibration import Finding
from ..project import Project, Sample
from ..views.elements import Plot, Summary, Table
from ..views.quantities import quantity_json
from .contents import Contents
from .dimensions import dimension_findings
from .groups import (
    CONDUCTIVITY,
    RESISTANCE,
    Group,
    Member,
    Series,
    group_results,
    has_material_or_efficiency,
    newest_results,
)
from .parts import DAMAGED, Part, slug
from .study_findings import group_findings, inherited_findings, quoted_names
from .study_views import group_budgets, group_plots, group_tables, means_table, overview_tables

_Shown = TypeVar("_Shown", Table, Plot)


class Study:
    def __init__(self, contents: Contents) -> None:
        self._contents = contents
        self.members = newest_results(contents)
        self.groups = group_results(self.members)

    def values(self) -> dict[str, Any]:
        return {"groups": [_group_json(group) for group in self.groups]}

    def findings(self) -> list[Finding]:
        """Those about the project come first."""
        findings = self._contents.findings() + self._origin_findings() + dimension_findings(self._samples_as_solved())
        if bare := [member for member in self.members if not has_material_or_efficiency(member)]:
            message = f"Without widths and height there is no material to summarise for {quoted_names(bare)}."
            findings.append(Finding("not-summarised", message))
        if unknown := {each.sample.id: each for each in self.members if not each.sample.material.strip()}:
            message = f"No material is stated for {quoted_names(unknown.values())}, so each stands alone."
            findings.append(Finding("material-unknown", message))
        if not self.members:
            findings.append(Finding("nothing-to-summarise", "The project has no result of lines or antennas."))
        findings += [finding for group in self.groups for finding in group_findings(group)]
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
                Summary({}, tables=group_tables(group), details=group_budgets(group), plots=group_plots(group)),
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
            geometry = result.inputs.get("geometry")
            if used := result.inputs.get("lines") or (geometry and {"geometry": geometry}):
                samples[sample.id] = sample.model_copy(update={"dimensions": used})
        return samples.values()


def summarise_study(project: Project) -> Summary:
    return Study(Contents(project)).summary()


def _titled(part: Part, shown: _Shown) -> _Shown:
    """For places that show a table or a plot without its part's heading."""
    return replace(shown, title=f"{part.title}. {shown.title}" + f" [{part.mark}]" * bool(part.marks))


def _group_json(group: Group) -> dict[str, Any]:
    agreements = {key: group.agreement(key) for key in group.keys}
    return {
        "title": group.title,
        "material": group.material or None,
        "conductor": group.conductor or None,
        "step": group.step,
        "conductor_model": group.model,
        "simulated": group.members[0].result.simulated,
        "replayed": group.members[0].result.replayed,
        "at_hz": group.at_hz,
        "methods": {method: _method_json(group, method) for method in group.methods},
        "agreement": {
            key: each and {"difference": quantity_json(each.difference), "score": each.score, "agrees": each.agrees}
            for key, each in agreements.items()
        },
    }


def _method_json(group: Group, method: str) -> dict[str, Any]:
    members: list[Member] = group.by(method)
    hertz = [member.at_hz for member in members]
    values = {"results": [member.result.id for member in members], "band_hz": [min(hertz), max(hertz)]}
    values |= {key: _series_json(group.series[key, method]) for key in group.keys}
    if RESISTANCE in group.keys:
        return values | {
            CONDUCTIVITY: {"mean": quantity_json(group.conductivity(group.series[RESISTANCE, method].mean))}
        }
    return values


def _series_json(series: Series) -> dict[str, Any]:
    pooled = series.pooled
    return {
        "mean": quantity_json(series.mean),
        "budget": dict(pooled.mean.budget) if pooled else {},
        "standard_deviation": pooled.deviation if pooled else None,
        "count": len(series.known),
        "undetermined": [member.sample.name for member in series.undetermined],
        "outliers": [member.sample.name for member, _ in series.outliers],
        "mean_without_outliers": quantity_json(pooled.mean_without_outliers if pooled else None),
    }
