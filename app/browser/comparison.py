"""Several results, or several captures, side by side."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations

import numpy as np

from ...calibration import Finding, Quantity
from ...calibration.study import compare
from ...calibration.traces import measured
from ..bench.acquire import sweep_findings
from ..errors import BAD_INPUT, describe
from ..files.reference_impedance import for_display
from ..project import Capture, Result
from ..project.records import name_of
from ..report.contents import Contents
from ..report.groups import Member, found_keys, symbol_of
from ..report.parts import Part, origin_marks
from ..report.result_parts import result_marks
from ..report.study_views import own_warnings
from ..units import GHZ
from ..views.elements import Curve, Plot, Summary, Table
from ..views.quantities import format_quantity
from ..views.trace_formats import DECIBELS, SMITH, measured_parameters

MOST_CURVES = 12
# The plots whose first curve is the result itself, and can be laid over another's.
_OVERLAID = ("Permittivity", "Loss tangent", "Sheet resistance", "Attenuation", "Efficiency", "S11")


def compare_results(contents: Contents, results: Sequence[Result]) -> Part:
    members = [Member(contents.sample_of(each), each, bool(contents.faults_of(each.captures))) for each in results]
    keys = list(dict.fromkeys(key for result in results for key in found_keys(result)))
    rows = tuple(
        (
            member.sample.name,
            member.result.method,
            f"{member.at_hz / GHZ:.4g}" if {"at_hz", "resonance_hz"} & member.values.keys() else "–",
            *(format_quantity(member.quantity(key)) if key in found_keys(member.result) else "–" for key in keys),
            ", ".join([*(mark.lower() for mark in result_marks(contents, member.result)), *own_warnings(member)]),
        )
        for member in members
    )
    header = ("Sample", "Method", "GHz", *(symbol_of(key) for key in keys), "Marks and warnings")
    plots = (*(plot for key in keys for plot in _points(members, key)), *_overlaid(members[:MOST_CURVES]))
    marks = origin_marks(any(each.simulated for each in results), any(each.replayed for each in results))
    verdicts = tuple((symbol_of(key), told) for key in keys if (told := _agreement(members, key)))
    table = Table("Each with its standard uncertainty", rows, header)
    summary = Summary({}, _left_out(len(members)), (Table("Do they agree?", verdicts), table), plots=plots)
    return Part("comparison", f"Results compared: {len(results)}", summary, marks)


def compare_captures(contents: Contents, captures: Sequence[Capture]) -> Part:
    findings, rows = list(_left_out(len(captures))), []
    curves: dict[tuple[str, bool], list[Curve]] = {}
    is_one_sample = len({capture.sample for capture in captures}) == 1
    for capture in captures[:MOST_CURVES]:
        rows.append((contents.sample_of(capture).name, name_of(capture), f"{capture.sweep.time:%Y-%m-%d %H:%M:%S}"))
        label = ", ".join(rows[-1][is_one_sample:2])
        label += f", {capture.sweep.time:%H:%M:%S}" * any(row[:2] == rows[-1][:2] for row in rows[:-1])
        findings += sweep_findings(capture.sweep)
        try:
            network = for_display(contents.project.trace(capture))
        except BAD_INPUT as error:
            findings.append(Finding("capture-damaged", describe(error)))
            continue
        for parameter in measured_parameters(network):
            is_shown = parameter.place[1] == 0 or not measured(network)[:, 0].any()
            for form in (form for form in (DECIBELS, SMITH) if is_shown and form.suits(parameter)):
                curve = replace(form.curves(parameter)[0], label=label)
                curves.setdefault((parameter.name, form is SMITH), []).append(curve)
    plots = tuple(
        Plot("Smith chart", "", "", tuple(each), to_scale=True, smith=True)
        if smith
        else Plot(name, DECIBELS.x_label, DECIBELS.y_label, tuple(each))
        for (name, smith), each in curves.items()
    )
    sweeps = [capture.sweep for capture in captures]
    marks = origin_marks(any(each.simulated for each in sweeps), any(each.replayed for each in sweeps))
    table = Table("Captures", tuple(rows), ("Sample", "Capture", "Taken"))
    summary = Summary({}, tuple(dict.fromkeys(findings)), (table,), plots=plots)
    return Part("comparison", f"{len(captures)} captures compared", summary, marks)


def _found(members: Sequence[Member], key: str) -> list[tuple[str, Quantity]]:
    """Each with its sample's name, and its method where that is needed to tell it apart."""
    found = [
        (each, quantity) for each in members if key in found_keys(each.result) and (quantity := each.quantity(key))
    ]
    names = [each.sample.name for each, _ in found]
    return [
        (name + f", {each.result.method}" * (names.count(name) > 1), q)
        for name, (each, q) in zip(names, found, strict=True)
    ]


def _agreement(members: Sequence[Member], key: str) -> str:
    pairs = [(a, b, compare(first, second)) for (a, first), (b, second) in combinations(_found(members, key), 2)]
    if not (apart := [pair for pair in pairs if not pair[2].agrees]):
        return "Yes, within their uncertainty." * bool(pairs)
    first, second, worst = max(apart, key=lambda pair: abs(pair[2].score or math.inf))
    difference = replace(worst.difference, value=abs(worst.difference.value))
    # At two standard uncertainties, one pair in twenty differs by chance.
    count = f" Of {len(pairs)} pairs, {len(apart)} differ; one in twenty would by chance." * (len(pairs) > 1)
    return f"No: '{first}' and '{second}' differ by {format_quantity(difference)}.{count}"


def _points(members: Sequence[Member], key: str) -> Iterator[Plot]:
    curves = tuple(
        Curve(name, np.array([number]), np.array([quantity.value]), "points", np.array([quantity.u]))
        for number, (name, quantity) in enumerate(_found(members, key)[:MOST_CURVES], 1)
    )
    if curves:
        title = f"{symbol_of(key).partition(' ')[0]} ± u"
        yield Plot(title, "Samples, in order", symbol_of(key), curves, x_range=(0.4, len(curves) + 0.6))


def _overlaid(members: Sequence[Member]) -> Iterator[Plot]:
    for title in _OVERLAID:
        found = [
            (member.sample.name, plot)
            for member in members
            for plot in member.result.summary.plots
            if plot.title == title and plot.curves
        ]
        if len(found) > 1:
            curves = tuple(replace(plot.curves[0], label=name, y=_within_use(plot), u=None) for name, plot in found)
            yield Plot(title, found[0][1].x_label, found[0][1].y_label, curves)


def _within_use(plot: Plot) -> np.ndarray:
    """What a result greys out must not pass for data among the others."""
    x, y = plot.curves[0].x, plot.curves[0].y.copy()
    for low, high in plot.shaded:
        y[(low <= x) & (x <= high)] = np.nan
    return y


def _left_out(count: int) -> tuple[Finding, ...]:
    message = f"Curves are drawn for the first {MOST_CURVES} of {count}. Select fewer to see the others."
    return (Finding("curves-left-out", message),) * (count > MOST_CURVES)
