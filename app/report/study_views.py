"""A study's groups as tables and plots."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ...calibration import Quantity
from ..units import GHZ
from ..views.elements import Curve, Plot, Table
from ..views.quantities import NOT_DETERMINED, budget_table, format_quantity
from .groups import RESISTANCE, Group, Member, Series, material_methods, name_of, studied, symbol_of

_NONE = "–"


def method_label(method: str) -> str:
    return studied()[method].in_study


def frequencies(members: Sequence[Member]) -> str:
    hertz = [member.at_hz for member in members]
    return "–".join(dict.fromkeys(f"{each / GHZ:.3g}" for each in (min(hertz), max(hertz)))) + " GHz"


def own_warnings(member: Member) -> list[str]:
    """Notes are no doubts."""
    codes = [finding.code for finding in member.result.summary.findings if finding.level != "note"]
    return list(dict.fromkeys(codes + ["capture-damaged"] * member.damaged))


def overview_tables(groups: Sequence[Group]) -> tuple[Table, ...]:
    materials = tuple(row for group in groups if group.step for row in _side_by_side(group))
    tables = [Table("Materials: mean ± standard uncertainty", materials, ("Material and conductor", *_header()))]
    others = [(group, series) for group in groups if not group.step for series in group.series.values()]
    for key in dict.fromkeys(series.key for _, series in others):
        rows = tuple(
            (group.title.removesuffix(f", {series.method}"), _mean_cell(series), frequencies(group.members))
            for group, series in others
            if series.key == key
        )
        title = f"{name_of(key).capitalize()}: mean ± standard uncertainty"
        tables.append(Table(title, rows, ("Samples", symbol_of(key), "At")))
    return tuple(tables)


def means_table(group: Group) -> Table:
    """One group's share of the overview, narrow enough for a terminal."""
    if group.step:
        return Table("Mean ± u", tuple(row[1:] for row in _side_by_side(group)), _header())
    means = ((symbol_of(series.key), _mean_cell(series)) for series in group.series.values())
    return Table("Mean ± u", (("frequency", frequencies(group.members)), *means))


def group_tables(group: Group) -> tuple[Table, ...]:
    return _statistics(group), _samples(group)


def group_budgets(group: Group) -> tuple[Table, ...]:
    return tuple(
        replace(
            budget_table({symbol_of(key): group.series[key, method].mean for key in group.keys}),
            title=f"Budget of the mean, {method_label(method)}",
        )
        for method in group.methods
    )


def group_plots(group: Group) -> tuple[Plot, ...]:
    if len(group.members) < 2:
        return ()
    numbers = {member.result.id: number for number, member in enumerate(group.members, 1)}

    def points(label: str, found: Sequence[tuple[Member, Quantity]]) -> Curve:
        x, y, u = np.transpose([(numbers[member.result.id], each.value, each.u) for member, each in found])
        return Curve(label, x, y, "points", u)

    plots = []
    for key in group.keys:
        curves, outliers = [], []
        for method in group.methods:
            series = group.series[key, method]
            if mean := series.mean:
                each = points(method_label(method), series.known)
                span = np.array([each.x.min() - 0.4, each.x.max() + 0.4])
                curves += [each, Curve(each.label, span, np.full(2, mean.value), "dashed", np.full(2, mean.u))]
                outliers += series.outliers
        if curves:
            curves += [points("outlier", outliers)] if outliers else []
            title = f"{name_of(key).capitalize()} (band: mean ± u)"
            plots.append(Plot(title, "Sample number", symbol_of(key), tuple(curves), x_range=(0.4, len(numbers) + 0.6)))
    return tuple(plots)


def _header() -> tuple[str, ...]:
    return "Quantity", *(method_label(each).capitalize() for each in material_methods()), "Do they agree?"


def _side_by_side(group: Group) -> Iterator[tuple[str, ...]]:
    def row(label: str, cells: dict[str, str], verdict: str = "", title: str = "") -> tuple[str, ...]:
        return title, label, *(cells.get(each, _NONE) for each in material_methods()), verdict

    yield row("frequency", {each: frequencies(group.by(each)) for each in group.methods}, title=group.title)
    for key in group.keys:
        yield row(
            symbol_of(key),
            {each: _mean_cell(group.series[key, each]) for each in group.methods},
            _agreement_cell(group, key),
        )
    if RESISTANCE in group.keys:
        cells = {each: group.conductivity(group.series[RESISTANCE, each].mean) for each in group.methods}
        label = f"σ (S/m), {group.at_hz / GHZ:.3g} GHz"
        yield row(label, {each: format_quantity(found) for each, found in cells.items()}, "see Rs")


def _mean_cell(series: Series) -> str:
    count = f"{len(series.known)} of {len(series.known) + len(series.undetermined)}"
    notes = [f"n = {count if series.undetermined else len(series.known)}"]
    notes += [f"{len(series.outliers)} outlying"] * bool(series.outliers)
    return f"{format_quantity(series.mean)} ({', '.join(notes)})"


def _agreement_cell(group: Group, key: str) -> str:
    if not (agreement := group.agreement(key)):
        return "not compared"
    if agreement.agrees:
        return "too uncertain to tell" if agreement.is_vague else "yes, within their uncertainty"
    return f"NO: they differ by {format_quantity(agreement.difference)}"


def _statistics(group: Group) -> Table:
    rows = []
    for (key, method), series in group.series.items():
        pooled = series.pooled
        rest = pooled.mean_without_outliers if pooled else None
        rows.append(
            (
                symbol_of(key),
                method_label(method),
                f"{len(series.known)} of {len(group.by(method))}",
                format_quantity(series.mean),
                _NONE if pooled is None or pooled.deviation is None else f"{pooled.deviation:.2g}",
                ", ".join(member.sample.name for member, _ in series.outliers)
                or ("none" if len(series.known) > 2 else "too few to test"),
                format_quantity(rest) if rest else _NONE,
            )
        )
    header = ("Quantity", "Method", "Samples", "Mean ± u", "Std. dev.", "Outliers", "Mean without them")
    return Table("Statistics", tuple(rows), header)


def _samples(group: Group) -> Table:
    held = {1: [RESISTANCE], 2: ["loss_tangent"], None: []}[group.step]
    rows = tuple(
        (
            str(number),
            member.sample.name,
            method_label(member.result.method),
            f"{member.at_hz / GHZ:.4g}",
            *(format_quantity(group.quantity(member, key)) for key in group.keys),
            *(f"{each.value:.3g}" if (each := member.quantity(key)) else NOT_DETERMINED for key in held),
            ", ".join(own_warnings(member)) or _NONE,
        )
        for number, member in enumerate(group.members, 1)
    )
    quantities = (*(symbol_of(key) for key in group.keys), *(f"Assumed {symbol_of(key)}" for key in held))
    scaled = f" (Rs scaled to {group.at_hz / GHZ:.3g} GHz)" * (group.step == 2 and group.model == "bulk")
    return Table(f"Samples{scaled}", rows, ("No.", "Sample", "Method", "GHz", *quantities, "Warnings"))
