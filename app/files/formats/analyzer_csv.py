"""Traces in tables. The titles say what the numbers mean; what they leave open, the user is asked."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate

import numpy as np

from ....simulators.em.arrays import Complexes, Reals
from ....simulators.em.findings import Finding
from ...errors import InputError
from ..reference_impedance import STANDARD_OHM
from .csv_columns import REFERENCE, UnclearColumns, column_of, completed, frequency_unit, frequency_units
from .csv_table import COMPLEX, CsvTable, tables_in
from .csv_values import ANGLES, SIZES, Numbers, Series, parameter_from
from .number_rows import Row, TraceText, numbers_in, require_whole_ending, shown
from .parameters import in_hertz, s_from, s_from_entries
from .touchstone_header import impedance_in
from .trace_data import PortPair, TraceData, listed

SKIPPED = ("", "-", "skip")
_SURELY_HERTZ = 2e8  # in kilohertz this would be 200 GHz
_ALIKE = 0.02  # in |S|, between two columns of one trace

_Key = tuple[str, PortPair]  # "s"; "z", an entry of a Z matrix; "ohms", a Smith chart's readout; or "reference"


def csv_data(text: TraceText, stated: Sequence[str] | None = None) -> TraceData:
    """`stated` are titles that take the place of the file's own, through its tables in turn."""
    tables, footer = tables_in(text)
    titled = tables if stated is None else _retitled(tables, stated)
    groups = _grouped([series for table in titled if table.is_understood for series in _series_in(table)], titled)
    chosen = _chosen(groups)
    used = [series for parts in chosen.values() for series in parts]
    frequency_hz, numbers = _parsed(text, used)
    order = np.argsort(frequency_hz)
    found = {
        key: parameter_from(numbers[first], numbers[second[0]] if second else None, order)
        for key, (first, *second) in chosen.items()
    }

    def of_kind(wanted: str) -> dict[PortPair, Complexes]:
        return {ports: each.values for (kind, ports), each in found.items() if kind == wanted}

    s = dict(s_from_entries("z", of_kind("z")) if of_kind("z") else of_kind("s"))
    reference = {port: _stated_reference(tables, port) for pair in of_kind("s") for port in pair}
    reference |= {port: values for (port, _), values in of_kind(REFERENCE).items()}
    for (port, _), ohms in of_kind("ohms").items():
        # It is the impedance into one port with the others terminated, not a Z matrix.
        own = np.reshape(reference.get(port, STANDARD_OHM), (-1, 1))
        s[port, port] = s_from("z", ohms.reshape(-1, 1, 1), own)[:, 0, 0]
    spare = [each for group in groups.values() for each in group if each not in used]
    return TraceData(
        frequency_hz,
        [line.number for line in used[0].table.lines],
        s,
        reference,
        left_out=(*_unused(titled, used), *(f"line {line.number}, {shown(line.text)}" for line in footer[:3])),
        findings=(*(each for parameter in found.values() for each in parameter.findings), *_contradictions(spare, s)),
        magnitudes=frozenset(ports for (kind, ports), each in found.items() if kind == "s" and not each.has_phase),
    )


def _retitled(tables: list[CsvTable], stated: Sequence[str]) -> list[CsvTable]:
    titles = ["" if each.strip().lower() in SKIPPED else each.strip() for each in stated]
    if odd := [each for each in titles if each and frequency_unit(each) is None and not column_of(each)]:
        raise UnclearColumns(f"{shown(odd[0])} is no kind of column that Loomwave knows")
    ends = list(accumulate(table.width for table in tables))
    if len(titles) not in ends:
        widths = " and ".join(str(table.width) for table in tables)
        raise UnclearColumns(f"it has {widths} columns, but {len(titles)} were stated")
    return [
        replace(table, titles=completed(titles[end - table.width : end], table.above))
        for table, end in zip(tables, ends, strict=True)
    ]


def _series_in(table: CsvTable) -> Iterator[Series]:
    frequencies = list(frequency_units(table.titles))
    for place, title in enumerate(table.titles):
        if place in frequencies or not (column := column_of(title)):
            continue
        own_frequency = max((each for each in frequencies if each < place), default=frequencies[0])
        series = Series(title, column, table, place, own_frequency, [row.cells[place] for row in table.rows])
        if column.part or not any(map(COMPLEX.fullmatch, series.cells[:10])):
            yield series
            continue
        found = [(COMPLEX.fullmatch(cell), cell) for cell in series.cells]
        halves = [(match[1] or "0", match[2].replace(" ", "")) if match else (cell, "0") for match, cell in found]
        for part, cells in zip(("real", "imaginary"), zip(*halves, strict=True), strict=True):
            yield replace(series, column=column._replace(part=part), cells=list(cells))


def _grouped(series: list[Series], tables: list[CsvTable]) -> dict[_Key, list[Series]]:
    if not series:
        if not (titles := [shown(title) for table in tables for title in table.titles if title]):
            raise UnclearColumns("it has no row of column titles that says what its numbers mean")
        raise UnclearColumns(
            f"its columns are {listed(titles)}, which do not name a frequency and a known part of an S-parameter or "
            "an impedance. Formatted data may be either; receiver readings and their ratios are neither"
        )
    groups: dict[_Key, list[Series]] = {}
    for each in _with_owners(series):
        column = each.column
        kind, ports = (
            column.kind if column.kind in ("z", REFERENCE) else "ohms" if column.in_ohms else "s",
            column.ports,
        )
        if kind == REFERENCE:  # of the port that the table's first trace drives
            port = next(other for other in series if other.table is each.table).column.ports[1]
            ports = port, port
        groups.setdefault((kind, ports), []).append(each)
    # In `|Z| (ohm), Phase` and in `R, X`, only one of the titles shows that it is an impedance.
    for (kind, ports), group in groups.items():
        plain = [each for each in groups.get(("s", ports), []) if each.column.part not in ("loss", "swr")]
        is_half = kind in ("z", "ohms") and len(plain) == 1 and len(_parts_of(group)) < 2
        if is_half and plain[0].column.kind in ("", group[0].column.kind) and _parts_of([*group, *plain])[1:]:
            groups["s", ports].remove(plain[0])
            group.append(plain[0])
    return groups


def _with_owners(series: list[Series]) -> Iterator[Series]:
    """A bare `Phase` is S11's only where no other parameter is named. Else it is its neighbour's, or nobody's."""

    def is_bare(each: Series) -> bool:
        return not (each.column.kind or each.column.in_ohms or each.column.part in ("loss", "swr"))

    named = {each.column.ports for each in series if each.column.kind in ("s", "z")}
    is_regular = len(named) == 1 or sum(map(is_bare, series)) == len(named)
    owner = next(iter(named), (1, 1))
    for each in series:
        if not is_bare(each) or named <= {(1, 1)}:
            owner = each.column.ports if each.column.kind in ("s", "z") else owner
            yield each
        elif is_regular and each.column.part in ANGLES:
            yield replace(each, column=each.column._replace(ports=owner))


def _parts_of(group: list[Series]) -> list[Series]:
    """Real and imaginary part, else size and angle, else a size alone."""
    parts = {each.column.part: each for each in reversed(group)}
    if "real" in parts and ("imaginary" in parts or group[0].column.kind == REFERENCE):
        return [parts[part] for part in ("real", "imaginary") if part in parts]
    size, angle = ([parts[part] for part in kinds if part in parts][:1] for kinds in (SIZES, ANGLES))
    return size and size + angle


def _chosen(groups: dict[_Key, list[Series]]) -> dict[_Key, list[Series]]:
    """For each parameter the columns that tell most. S-parameters are preferred to impedances made from them."""
    parts = {key: _parts_of(group) for key, group in groups.items()}
    whole = [key for key in parts if len(parts[key]) == 2]
    keys = [key for key in whole if key[0] == "s"] or [key for key in whole if key[0] == "z"]
    if not keys or keys[0][0] == "s":
        readouts = [key for key in whole if key[0] == "ohms" and key[1][0] == key[1][1]]
        for key in (*readouts, *(key for key in parts if key[0] == "s" and parts[key])):
            keys += [key] * all(key[1] != ports for _, ports in keys)
    if not keys:
        titles = listed([shown(each.title) for group in groups.values() for each in group])
        raise UnclearColumns(
            f"it has {titles}, but neither a magnitude nor both parts of a reflection or a transmission"
        )
    keys += [key for key in parts if key[0] == REFERENCE and parts[key] and keys[0][0] == "s"]
    return {key: _parts_of(_of_one_trace(groups[key])) for key in keys}


def _of_one_trace(group: list[Series]) -> list[Series]:
    """Of two traces of one parameter, that with plain titles is the measured one, beside a memory or a model."""
    for kept in (group, [each for each in group if not each.column.unknown]):
        firsts = {each.column.part: each for each in reversed(kept)}
        if _parts_of(kept) and all(each.repeats(firsts[each.column.part]) for each in kept):
            return kept
    twins = next([a, b] for a in group for b in group if a.column.part == b.column.part and not a.repeats(b))
    raise UnclearColumns(f"{twins[0]} and {twins[1]} are two traces of one parameter, and only one can be read")


def _parsed(text: TraceText, used: list[Series]) -> tuple[Reals, dict[Series, Numbers]]:
    """A table's numbers are parsed together, since they have one decimal mark."""
    numbers, sweeps = {}, []
    for table in {id(each.table): each.table for each in used}.values():
        own = [each for each in used if each.table is table]
        places = list(dict.fromkeys(each.frequency_place for each in own))
        require_whole_ending(text, table.rows)
        columns = [*([row.cells[place] for row in table.rows] for place in places), *(each.cells for each in own)]
        rows = [Row(row.line, list(cells)) for row, *cells in zip(table.rows, *columns, strict=True)]
        values = numbers_in(rows).reshape(len(rows), -1).T
        sweeps += [_in_hertz(table, place, each) for place, each in zip(places, values, strict=False)]
        numbers |= {each: Numbers(each, column) for each, column in zip(own, values[len(places) :], strict=True)}
    if any(not np.array_equal(sweeps[0], other) for other in sweeps[1:]):
        raise UnclearColumns(f"{listed([shown(each.title) for each in used])} are not all on the same frequencies")
    return sweeps[0], numbers


def _in_hertz(table: CsvTable, place: int, values: Reals) -> Reals:
    unit = frequency_units(table.titles)[place]
    if not unit and values.max() < _SURELY_HERTZ:
        raise UnclearColumns(
            f"the column {shown(table.titles[place])} (line {table.title_line}) has no unit, so "
            f"{shown(table.rows[0].cells[place])} could be Hz, kHz, MHz or GHz"
        )
    return in_hertz(values, unit or "hz")


def _unused(tables: list[CsvTable], used: list[Series]) -> Iterator[str]:
    for table in tables:
        places = {each.place for each in used if each.table is table}
        if not places:
            yield f"the table at line {table.lines[0].number}"
            continue
        places |= frequency_units(table.titles).keys()
        titles = [title for place, title in enumerate(table.titles) if title and place not in places]
        if titles := [shown(title) for title in titles if title.lower() not in ("pnt", "point", "index")]:
            yield f"the columns {listed(titles)}"


def _contradictions(spare: list[Series], s: dict[PortPair, Complexes]) -> Iterator[Finding]:
    """A magnitude beside the columns that were read shows whether they were read rightly."""
    for each in spare:
        column = each.column
        if not column.unknown and column.part in SIZES[:-1] and not column.in_ohms and column.ports in s:
            try:
                values = numbers_in([Row(0, each.cells)])
                size = np.abs(parameter_from(Numbers(each, values), None, np.arange(len(values))).values)
            except InputError:
                continue
            if len(size) == len(read := np.abs(s[column.ports])) and np.median(np.abs(size - read)) > _ALIKE:
                message = (
                    f"The column {shown(each.title)} does not agree with those that were read. Is it another trace, "
                    "or is the reference impedance not the one assumed?"
                )
                yield Finding("columns-disagree", message)


def _stated_reference(tables: list[CsvTable], port: int) -> Complexes | complex:
    label = r'[\s!#%"]*(?:z_?0|z_?ref|(?:(?:ref\.?|reference|system|port) )?(?:impedance|z0))(?:\W*ohms?)?[\s:=,;")\]]+'
    for line in (line for table in tables for line in table.above):
        pattern = rf"(?:^{label}|\bz0{port}\s*[:=]\s*)([0-9]+(?:[.,][0-9]+)?(?:e[+-]?[0-9]+)?)"
        if stated := re.search(pattern, line.text, re.IGNORECASE):
            return impedance_in(stated[1], line.number)
    return STANDARD_OHM
