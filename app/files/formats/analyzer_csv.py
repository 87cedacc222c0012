"""Traces in CSV. The column titles say what the numbers mean; what they leave open is refused."""

import re
from typing import NamedTuple

import numpy as np

from ....simulators.em.arrays import Complexes, Reals
from ...errors import InputError
from ..reference_impedance import STANDARD_OHM
from .csv_columns import Column, column_of, frequency_unit
from .csv_table import CsvTable, table_in
from .number_rows import Row, numbers_in, require_whole_ending, shown
from .parameters import complex_from, in_hertz, require_linear, s_from_entries
from .touchstone_header import impedance_in
from .trace_data import PortPair, TraceData, listed

_EXAMPLE = "'Freq(Hz),S11(REAL),S11(IMAG)' or 'Freq(GHz),S11(DB),S11(DEG)'"
_SURELY_HERTZ = 1e9  # in kilohertz this would be a terahertz
_LARGEST_REFLECTION = 1.5


class _Series(NamedTuple):
    title: str
    column: Column
    values: Reals


def csv_data(text: str) -> TraceData:
    table = table_in(text)
    titles = table.header.cells
    frequency_columns = [index for index, title in enumerate(titles) if frequency_unit(title) is not None]
    columns = {index: column for index, title in enumerate(titles) if (column := column_of(title))}
    if not (frequency_columns and columns):
        raise InputError(
            f"its columns (line {table.header.line}) are {_titles(titles)}. None is a known part of an S-parameter or "
            "an impedance; receiver readings, their ratios and formatted data are not. Save S-parameters with "
            f"their phase, under titles such as {_EXAMPLE}"
        )
    used = [*frequency_columns, *columns]
    require_whole_ending(text, table.rows)
    rows = [Row(row.line, [row.cells[index] for index in used]) for row in table.rows]
    values = dict(zip(used, numbers_in(rows).reshape(len(rows), -1).T, strict=True))
    frequency_hz, *others = (_in_hertz(table, index, values[index]) for index in frequency_columns)
    if any(not np.array_equal(frequency_hz, other) for other in others):
        raise InputError(f"its frequency columns (line {table.header.line}) differ. Save one sweep in each file")

    parameters: dict[tuple[str, PortPair], list[_Series]] = {}
    for index, column in columns.items():
        # "z" is an entry of a Z matrix, and "ohms" a Smith chart's readout.
        kind = "z" if column.kind == "z" else "ohms" if column.in_ohms else "s"
        parameters.setdefault((kind, column.ports), []).append(_Series(titles[index], column, values[index]))
    _join_angles_to_impedances(parameters)
    # Impedance columns may stand beside the S-parameters that they were made from, which are then preferred.
    whole = {key: series for key, series in parameters.items() if _pair_in(series)} or parameters
    kind = next(kind for kind in ("s", "z", "ohms") if any(key[0] == kind for key in whole))
    order = np.argsort(frequency_hz)
    entries = {key[1]: _complex(table, series, order) for key, series in parameters.items() if key[0] == kind}
    taken = {each.title for key, series in parameters.items() if key[0] == kind for each in series}
    unused = [
        title for index, title in enumerate(titles) if title and title not in taken and index not in frequency_columns
    ]
    s = _reflections(entries) if kind == "ohms" else s_from_entries(kind, entries)
    reference = _stated_reference(table) if kind == "s" else STANDARD_OHM
    return TraceData(
        frequency_hz,
        [row.line for row in rows],
        s,
        {port: reference for pair in s for port in pair},
        left_out=(f"the columns {_titles(unused)}",) if unused else (),
    )


def _titles(titles: list[str]) -> str:
    return listed([shown(title) for title in titles])


def _in_hertz(table: CsvTable, index: int, values: Reals) -> Reals:
    unit = frequency_unit(table.header.cells[index])
    if not unit and values.max() < _SURELY_HERTZ:
        raise InputError(
            f"the column {shown(table.header.cells[index])} (line {table.header.line}) has no unit, so "
            f"{shown(table.rows[0].cells[index])} could be Hz, kHz, MHz or GHz. Title it like 'Freq(MHz)'"
        )
    return in_hertz(values, unit or "hz")


def _join_angles_to_impedances(parameters: dict[tuple[str, PortPair], list[_Series]]) -> None:
    """In `|Z| (ohm), Phase` and in `R, X`, only one of the titles shows that it is an impedance."""
    for kind, ports in list(parameters):
        plain = parameters.get(("s", ports), [])
        if kind != "s" and len(plain) == 1 and not _pair_in(parameters[kind, ports]):
            named = {each.column.kind for each in parameters[kind, ports]}
            if plain[0].column.kind in ("", *named):
                parameters[kind, ports] += parameters.pop(("s", ports))


def _pair_in(series: list[_Series]) -> tuple[_Series, _Series] | None:
    """Real and imaginary part, or else size and angle."""
    parts = {each.column.part: each for each in series}
    if "real" in parts and "imaginary" in parts:
        return parts["real"], parts["imaginary"]
    size = next((parts[part] for part in ("linear", "db", "magnitude") if part in parts), None)
    angle = next((parts[part] for part in ("degrees", "radians", "angle") if part in parts), None)
    return (size, angle) if size and angle else None


def _complex(table: CsvTable, series: list[_Series], order: np.ndarray) -> Complexes:
    where = f"(line {table.header.line})"
    seen: dict[str, _Series] = {}
    for each in series:
        other = seen.setdefault(each.column.part, each)
        if not np.array_equal(other.values, each.values):
            raise InputError(f"the columns {_titles([other.title, each.title])} {where} are two traces. Keep one")
    pair = _pair_in(series)
    if pair is None:
        raise InputError(
            f"it has {_titles([each.title for each in series])} {where} but not the other part, so it lacks magnitude "
            f"or phase. Save both, under titles such as {_EXAMPLE}"
        )
    first, second = pair
    if len(order) > 2 and not second.values.any() and (first.values != first.values[0]).any():
        raise InputError(f"the column {shown(second.title)} {where} is all zero, so there is no phase. Save it too")
    if first.column.part == "real":
        values = complex_from(first.values, second.values, "ri")
    else:
        if first.column.part != "db":
            require_linear(first.values, [row.line for row in table.rows])
        values = complex_from(first.values, _degrees(second, order, where), "db" if first.column.part == "db" else "ma")
    if not (first.column.in_ohms or second.column.in_ohms):
        _require_s_parameter(table, first, values)
    return values


def _degrees(angle: _Series, order: np.ndarray, where: str) -> Reals:
    with np.errstate(all="ignore"):
        if angle.column.part == "radians":
            return np.degrees(angle.values)
        # Radians, wrapped or not, never step by more than a turn.
        if angle.column.part == "angle" and not (np.abs(np.diff(angle.values[order])) > 6.3).any():
            raise InputError(
                f"the column {shown(angle.title)} {where} has no unit, so {angle.values[0]:g} could be degrees or "
                "radians. Add (deg) or (rad) to its title"
            )
    return angle.values


def _require_s_parameter(table: CsvTable, first: _Series, values: Complexes) -> None:
    """Ohms, or a return loss, under an S-parameter's title; or a transmission under none."""
    to, source = first.column.ports
    if to == source and (np.abs(values) > _LARGEST_REFLECTION).mean() > 0.5:
        raise InputError(
            f"the column {shown(first.title)} (line {table.header.line}) has values such as {first.values.max():g}, "
            "too large for a reflection. If they are ohms, add (ohm) to the titles; if a return loss, change the sign"
        )
    for line in [] if first.column.kind else table.above:
        if named := re.search(r"(?i)\bS([1-9])(?!\1)[1-9]\b|\b[ab][1-9]/[ab][1-9]\b", line.text):
            raise InputError(
                f"line {line.number} mentions {named[0]}, and the column {shown(first.title)} names no parameter. "
                f"Title the columns like {_EXAMPLE}"
            )


def _reflections(impedances: dict[PortPair, Complexes]) -> dict[PortPair, Complexes]:
    """A Smith chart's readout is the impedance into one port with the others terminated, not a Z matrix."""
    if any(to != source for to, source in impedances):
        raise InputError("it gives a transmission in ohms. Save it as real and imaginary parts, or dB and angle")
    return {pair: s_from_entries("z", {pair: values})[pair] for pair, values in impedances.items()}


def _stated_reference(table: CsvTable) -> complex:
    label = r'[\s!#%"]*(?:z0|(?:reference|system|port) (?:impedance|z0))(?:\W*ohms?)?[\s:=,;")\]]+'
    for line in table.above:
        if stated := re.match(label + r"([0-9]+(?:[.,][0-9]+)?(?:e[+-]?[0-9]+)?)", line.text, re.IGNORECASE):
            return impedance_in(stated[1], line.number)
    return STANDARD_OHM
