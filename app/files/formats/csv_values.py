"""From one or two columns to a parameter's values. What the titles say is checked against the numbers."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ....simulators.em.arrays import Complexes, Reals
from ....simulators.em.findings import Finding
from ...errors import InputError
from .csv_columns import REFERENCE, Column, UnclearColumns
from .csv_table import CsvTable
from .number_rows import shown
from .parameters import complex_from, require_linear

SIZES, ANGLES = ("linear", "db", "magnitude", "loss", "swr", ""), ("degrees", "radians", "angle")
_LARGEST_REFLECTION = 1.5
_AT_MOST_DB = 0.02  # of a passive reflection, somewhere in its sweep
_TURN = 6.3  # in radians, with room for rounding


@dataclass(eq=False)
class Series:
    """A column with a meaning. Its numbers are parsed only if it is used."""

    title: str
    column: Column
    table: CsvTable
    place: int
    frequency_place: int
    cells: list[str]

    def repeats(self, other: "Series") -> bool:
        starts = (each.table.rows[0].cells[each.frequency_place] for each in (self, other))
        return self.cells == other.cells and len(set(starts)) == 1

    def __str__(self) -> str:
        return f"the column {shown(self.title)}" + f" (line {self.table.title_line})" * bool(self.table.title_line)


class Numbers(NamedTuple):
    series: Series
    values: Reals


class Parameter(NamedTuple):
    values: Complexes
    has_phase: bool
    findings: tuple[Finding, ...] = ()


def parameter_from(first: Numbers, second: Numbers | None, order: np.ndarray) -> Parameter:
    """From real and imaginary part, size and angle, or a size alone. `order` sorts the points by frequency."""
    column, findings = first.series.column, ()
    in_ohms = column.in_ohms or bool(second and second.series.column.in_ohms)
    if second and _words(first) and _words(second) and _words(first).isdisjoint(_words(second)):
        raise UnclearColumns(f"{first.series} and {second.series} seem to be of two traces")
    # An analyzer fills its second column with zeros when the screen's format has one part.
    if second and len(order) > 2 and not second.values.any() and (first.values != first.values[0]).any():
        if column.part == "real" or in_ohms:
            raise UnclearColumns(f"{second.series} is all zero, so the other one may be in dB, with no phase")
        second = None
    if column.part == "real":
        values = complex_from(first.values, second.values if second else 0 * first.values, "ri")
    else:
        size, form, findings = _size(first)
        values = complex_from(size, _degrees(second, order) if second else np.zeros(len(size)), form)
    if in_ohms:
        _require_impedance(first, values)
    else:
        _require_s_parameter(first, values, has_phase=bool(second))
    return Parameter(values, bool(second), (*findings, *_doubts(first, second, order)))


def _words(numbers: Numbers) -> set[str]:
    return {word for word in numbers.series.column.unknown if not word.isdecimal()}


def _doubts(first: Numbers, second: Numbers | None, order: np.ndarray) -> Iterator[Finding]:
    """Odd, but possible: uncorrected data can reflect more than they are sent."""
    column, title = first.series.column, shown(first.series.title)
    if column.part == "db" and len(set(column.ports)) == 1 and len(order) > 2 and first.values.min() > _AT_MOST_DB:
        message = f"The column {title} is above 0 dB throughout. Is it a return loss, or a linear magnitude?"
        yield Finding("columns-disagree", message)
    if second:
        title, part, (step, largest) = shown(second.series.title), second.series.column.part, _turns(second, order)
        if part == "degrees" and _wraps_at_pi(step, largest):
            yield Finding("columns-disagree", f"The column {title} wraps at π. Is it in radians?")
        elif part == "angle" and step <= _TURN and not _wraps_at_pi(step, largest):
            yield Finding("columns-assumed", f"The column {title} has no unit. It was taken as degrees.")


def _turns(angle: Numbers, order: np.ndarray) -> tuple[float, float]:
    """Its largest step, and its largest value."""
    with np.errstate(all="ignore"):
        return np.abs(np.diff(angle.values[order])).max(initial=0), np.abs(angle.values).max()


def _wraps_at_pi(step: float, largest: float) -> bool:
    return step > 0.8 * _TURN and largest < _TURN / 2


def _size(numbers: Numbers) -> tuple[Reals, str, tuple[Finding, ...]]:
    (series, values), part = numbers, numbers.series.column.part
    if part in ("db", "loss"):
        return -values if part == "loss" and np.median(values) > 0 else values, "db", ()
    if part == "swr":
        if values.min() < 0.999:
            raise UnclearColumns(f"{series} has the value {values.min():g}, which no standing-wave ratio can have")
        return np.abs(1 - 2 / (values + 1)), "ma", ()
    # No linear magnitude is negative, and no real part lies below −1.
    if part in ("", "magnitude") and np.median(values) < 0 and -200 <= values.min() < -1.5 and values.max() < 1:
        message = f"The column {shown(series.title)} has no unit. By its values it is in dB."
        return values, "db", (Finding("columns-assumed", message),)
    if not part and series.column.kind != REFERENCE:
        raise UnclearColumns(f"{series} does not say whether it is in dB, a linear magnitude or something else")
    try:
        require_linear(values, [line.number for line in series.table.lines])
    except InputError as error:
        raise UnclearColumns(str(error)) from error
    return values, "ma", ()


def _degrees(angle: Numbers, order: np.ndarray) -> Reals:
    part, values = angle.series.column.part, angle.values[order]
    with np.errstate(all="ignore"):
        if part == "angle":
            step, largest = _turns(angle, order)
            # Radians start within a turn, and never step by more. Degrees do not wrap at π.
            if step > _TURN or (abs(values[0]) > _TURN and largest <= 360):
                part = "degrees"
            elif _wraps_at_pi(step, largest):
                part = "radians"
            else:
                raise UnclearColumns(f"{angle.series} has no unit, so {values[0]:g} could be degrees or radians")
        return np.degrees(angle.values) if part == "radians" else angle.values


def _require_impedance(first: Numbers, ohms: Complexes) -> None:
    to, source = first.series.column.ports
    if to == source and len(ohms) > 2 and np.abs(ohms).max() < _LARGEST_REFLECTION:
        raise UnclearColumns(f"{first.series} is titled as ohms, but its values are as small as a reflection's")


def _require_s_parameter(first: Numbers, values: Complexes, *, has_phase: bool) -> None:
    """Ohms, or a return loss, under an S-parameter's title; or a transmission under none."""
    series, (to, source), size = first.series, first.series.column.ports, np.abs(values)
    is_turned_over = not has_phase and size.min() > 0.95 and size.max() > _LARGEST_REFLECTION
    if to == source and (is_turned_over or (size > _LARGEST_REFLECTION).mean() > 0.5):
        raise UnclearColumns(
            f"{series} has values such as {first.values.max():g}, too large for a reflection. They may be in ohms, "
            "or a return loss"
        )
    for line in [] if series.column.kind else series.table.above:
        if named := re.search(r"(?i)\bS([1-9])(?!\1)[1-9]\b|\b[ab][1-9]/[ab][1-9]\b", line.text):
            raise UnclearColumns(f"line {line.number} mentions {named[0]}, and {series} names no parameter")
