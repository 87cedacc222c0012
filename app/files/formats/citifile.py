"""CITIfile, as HP, Agilent and Keysight analyzers and simulators write it.

scikit-rf's reader is not used: it knows no segment lists, which HP's analyzers write, and cannot name a faulty line.
"""

import re
from dataclasses import dataclass, field

import numpy as np

from ....simulators.em.arrays import Complexes, Reals
from ...errors import InputError
from .number_rows import Line, Row, TraceText, count_in, numbers_in, require_within_limits, shown, split_rows
from .parameters import complex_from, require_linear, s_from_entries
from .trace_data import PortPair, TraceData, listed

_FORMS = {"RI": "ri", "MAGANGLE": "ma", "MA": "ma", "DBANGLE": "db", "DB": "db"}
_MAGNITUDE_FORMS = {"MAG": "ma", "DB": "db"}
_BLOCK_STARTS = ("BEGIN", "VAR_LIST_BEGIN", "SEG_LIST_BEGIN")
_BLOCK_ENDS = ("END", "VAR_LIST_END", "SEG_LIST_END")
_PARAMETER = re.compile(r"([SZY])(?:([1-9])([1-9])|[\[(]([0-9]{1,3}),([0-9]{1,3})[\])]|\[1\])?")


@dataclass
class _Block:
    start: Line
    lines: list[Line] = field(default_factory=list)


@dataclass
class _Package:
    variables: list[Row] = field(default_factory=list)  # name, format, count
    arrays: list[Row] = field(default_factory=list)  # name, format
    sweeps: list[_Block] = field(default_factory=list)
    blocks: list[_Block] = field(default_factory=list)


def is_citifile(text: str) -> bool:
    return bool(re.search(r'(?im)^[ \t"]*CITIFILE[ \t,;]+[A-Z]\.[0-9]', text))


def citifile_data(text: TraceText) -> TraceData:
    package = _package_in(text)
    frequency_hz, lines = _frequencies(package)
    if len(package.blocks) != len(package.arrays):
        raise InputError(
            f"it announces {len(package.arrays)} DATA arrays but holds {len(package.blocks)} BEGIN blocks. "
            "If it was cut short, copy it again"
        )
    names = [array.cells[0] for array in package.arrays]
    kinds = [match[1] for name in names if (match := _PARAMETER.fullmatch(name))]
    if not kinds:
        raise InputError(f"it holds {listed(names) or 'no data'}, and no S-parameters. Save S-parameters")
    kind = "S" if "S" in kinds else kinds[0]
    entries: dict[PortPair, Complexes] = {}
    reference, others, magnitudes = {}, [], set()
    for array, block in zip(package.arrays, package.blocks, strict=True):
        name = array.cells[0]
        if (match := _PARAMETER.fullmatch(name)) and match[1] == kind:
            pair = int(match[2] or match[4] or 1), int(match[3] or match[5] or 1)
            if pair in entries:
                raise InputError(f"line {array.line} announces {name} a second time. Save each parameter once")
            entries[pair] = _values(array, block, len(lines))
            magnitudes |= {pair} if _is_magnitude(array, block) else set()
        elif kind == "S" and (port := re.fullmatch(r"PORTZ\[([0-9]{1,3})\]", name)):
            reference[int(port[1])] = _values(array, block, len(lines))
        else:
            others.append(name)
    left_out = (f"the arrays {listed(others)}",) if others else ()
    s = s_from_entries(kind.lower(), entries)
    return TraceData(frequency_hz, lines, s, reference, left_out=left_out, magnitudes=frozenset(magnitudes))


def _package_in(text: TraceText) -> _Package:
    package, block, started = _Package(), None, False
    for number, whole in text:
        content = whole.partition("!")[0].strip().strip(' \t,;"').upper()
        if not content or content.startswith(("#", "COMMENT")):
            continue
        if block and content in _BLOCK_ENDS:
            block = None
        elif block and content not in _BLOCK_STARTS:
            block.lines.append(Line(number, whole.partition("!")[0]))
            require_within_limits(points=len(block.lines))
        elif block:
            break
        elif content in _BLOCK_STARTS:
            block = _Block(Line(number, content))
            (package.blocks if content == "BEGIN" else package.sweeps).append(block)
        else:
            keyword, *words = _words(re.sub(r"\s*,\s*", ",", content)) or [""]
            if keyword == "CITIFILE" and started:
                raise InputError(f"line {number} starts a second package of data. Save one in each file")
            started |= keyword == "CITIFILE"
            if keyword in ("VAR", "DATA") and started:
                if len(words) != (3 if keyword == "VAR" else 2):
                    raise InputError(f"line {number}, {shown(whole)}, is not like 'VAR FREQ MAG 201' or 'DATA S11 RI'")
                (package.variables if keyword == "VAR" else package.arrays).append(Row(number, words))
    if block:
        raise InputError(f"the block that starts at line {block.start.number} has no end. Copy the file again")
    return package


def _words(text: str) -> list[str]:
    return re.sub(r'[;"]', " ", text).strip(" \t,").split()


def _frequencies(package: _Package) -> tuple[Reals, list[int]]:
    names = [variable.cells[0] for variable in package.variables]
    counts = [count_in(Line(variable.line, variable.cells[2])) for variable in package.variables]
    index = next((index for index, name in enumerate(names) if name in ("FREQ", "FREQUENCY")), None)
    if index is None or any(count > 1 for count in counts[:index] + counts[index + 1 :]):
        raise InputError(f"it is a sweep of {listed(names) or 'nothing'}. Save a sweep of frequency alone")
    require_within_limits(points=counts[index])
    if len(package.sweeps) != len(names):
        raise InputError("it does not list its frequencies. Save it with a VAR_LIST or SEG_LIST, or as Touchstone")
    sweep = package.sweeps[index]
    rows = [Row(number, _words(text)) for number, text in sweep.lines]
    if sweep.start.text == "SEG_LIST_BEGIN":
        frequency_hz, lines = _segments(rows)
    else:
        frequency_hz, lines = numbers_in(rows), [row.line for row in rows for _ in row.cells]
    _require_count(sweep, len(lines), counts[index])
    return frequency_hz, lines


def _segments(rows: list[Row]) -> tuple[Reals, list[int]]:
    frequency_hz, lines = [], []
    for line, cells in rows:
        if len(cells) != 4 or cells[0].upper() != "SEG":
            raise InputError(f"line {line}, {shown(' '.join(cells))}, is not like 'SEG 1000000 2000000 201'")
        points = count_in(Line(line, cells[3]))
        require_within_limits(points=len(lines) + points)
        start, stop = numbers_in([Row(line, cells[1:3])])
        with np.errstate(all="ignore"):
            frequency_hz.extend(np.linspace(start, stop, points))
        lines += [line] * points
    return np.array(frequency_hz), lines


def _is_magnitude(array: Row, block: _Block) -> bool:
    name, form = array.cells
    return name[0] == "S" and form in _MAGNITUDE_FORMS and all(len(row.cells) == 1 for row in split_rows(block.lines))


def _values(array: Row, block: _Block, points: int) -> Complexes:
    name, form = array.cells
    _require_count(block, len(block.lines), points)
    rows = split_rows(block.lines)
    if _is_magnitude(array, block):
        rows, form = [Row(line, [*cells, "0"]) for line, cells in rows], _MAGNITUDE_FORMS[form].upper()
    if form not in _FORMS:
        raise InputError(f"line {array.line} gives {name} as {form}. Save it as RI, MAGANGLE or DBANGLE")
    for row, line in zip(rows, block.lines, strict=True):
        if len(row.cells) != 2:
            raise InputError(f"line {row.line}, {shown(line.text)}, is not two numbers. Write it like 0.5,-0.25")
    first, second = numbers_in(rows).reshape(-1, 2).T
    if _FORMS[form] == "ma":
        require_linear(first, [row.line for row in rows])
    return complex_from(first, second, _FORMS[form])


def _require_count(block: _Block, held: int, announced: int) -> None:
    if held != announced:
        raise InputError(
            f"the block that starts at line {block.start.number} has {held} points where VAR announces {announced}. "
            "Copy the file again, or correct that number"
        )
