"""Rows of numbers in a trace file, with a decimal point or a decimal comma."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from ....simulators.em.arrays import Reals
from ...errors import InputError

MOST_POINTS = 500_000
MOST_PORTS = 64
MOST_VALUES = 32_000_000  # of S, which is a full 8-port at the most points
MOST_LINES = 5_000_000
LONGEST_LINE = 1_000_000

# Minus infinity is how some programs write a zero in dB.
NUMBER = re.compile(r"[+-]?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:e[+-]?[0-9]+)?|-inf", re.IGNORECASE)
_THOUSANDS = re.compile(r"[+-]?[1-9][0-9]{0,2},[0-9]{3}")
_LOOKALIKES = {"\u2212": "-", "\u00a0": " ", "\u202f": " ", "\u200b": ""}


class Line(NamedTuple):
    number: int
    text: str


class Row(NamedTuple):
    line: int
    cells: list[str]


class TraceText:
    """A file's lines that hold something, to be gone through once. A spreadsheet saves an empty row as separators."""

    def __init__(self, chunks: Iterable[str]) -> None:
        self._chunks = iter(chunks)
        self.head = next(self._chunks, "")
        # These two are known once the lines have been gone through.
        self.comments: list[str] = []
        self.unended: Line | None = None  # the last line, if no line end follows it

    def __iter__(self) -> Iterator[Line]:
        count, rest = 0, ""
        for chunk in chain([self.head], self._chunks):
            for lookalike, plain in _LOOKALIKES.items():
                chunk = chunk.replace(lookalike, plain)
            lines = (rest + chunk).split("\n")
            if len(longest := max(lines, key=len)) > LONGEST_LINE:
                number = count + lines.index(longest) + 1
                raise InputError(f"line {number} is longer than {LONGEST_LINE:,} characters, the most that is read")
            rest = lines.pop()
            yield from self._filled(lines, count + 1)
            if (count := count + len(lines)) > MOST_LINES:
                raise InputError(f"it has more than {MOST_LINES:,} lines, the most that Loomwave reads")
        self.unended = Line(count + 1, rest)
        yield from self._filled([rest], count + 1)

    def _filled(self, lines: list[str], first: int) -> Iterator[Line]:
        for number, line in enumerate(lines, first):
            if content := line.strip().strip(' \t,;"'):
                if content[0] in "!#%":
                    self.comments.append(content)
                yield Line(number, line)


def shown(text: str) -> str:
    text = text.strip()
    return repr(text if len(text) <= 60 else text[:57] + "...")


def require_within_limits(points: int = 0, ports: int = 0) -> None:
    if points > MOST_POINTS:
        raise InputError(f"it has more than {MOST_POINTS:,} points, the most that Loomwave reads")
    if ports > MOST_PORTS:
        raise InputError(f"it has {ports} ports, and Loomwave reads at most {MOST_PORTS}")
    if points * ports**2 > MOST_VALUES:
        raise InputError(f"its ports and points make more than {MOST_VALUES:,} values, the most that Loomwave reads")


def require_no_error_cell(line: Line) -> None:
    """A spreadsheet's `#DIV/0!` in place of a frequency would pass for a comment, and the point would vanish."""
    if cell := re.match(r'[\s"]*(#[A-Z#][A-Z#/0]+[!?]?)[\s,;"]+[-+.0-9#]', line.text):
        raise InputError(f"line {line.number} has {shown(cell[1])} where a number belongs. Correct or remove that line")


def count_in(word: Line) -> int:
    if not re.fullmatch(r"[0-9]{1,12}", word.text) or not int(word.text):
        raise InputError(f"line {word.number} has {shown(word.text)} where a whole number above zero belongs")
    return int(word.text)


def split_rows(lines: Sequence[Line]) -> list[Row]:
    """Split at spaces and semicolons; at commas too, if the first line that has one uses it so."""
    lines = [Line(number, text.strip(" \t,;")) for number, text in lines]
    first_with_comma = next((line.text.replace('"', "").strip() for line in lines if "," in line.text), "")
    at_commas = not re.search(r"[^,\s][\s;]+[^,\s]", first_with_comma)
    rows = []
    for number, text in lines:
        if at_commas:
            # A quoted cell keeps its decimal comma.
            cells = [quoted.strip() or bare for quoted, bare in re.findall(r'"([^"]+)"|([^\s,;"]+)', text)]
        else:
            cells = text.replace(";", " ").replace('"', " ").split()
        rows.append(Row(number, cells))
    return rows


def numbers_in(rows: Sequence[Row]) -> Reals:
    """Every cell, row after row. The decimal mark is settled for all of them together."""
    cells = [cell for row in rows for cell in row.cells]
    joined = " ".join(cells)
    if re.search(r"[^0-9eE+\-., ]", joined):  # float() would take "nan" and "1_0"
        _require_numbers(rows)
    if "," in joined:
        _require_numbers(rows)
        _require_plain_decimal_commas(rows)
        cells = [cell.replace(",", ".") for cell in cells]
    try:
        return np.fromiter(map(float, cells), float, len(cells))
    except ValueError:
        _require_numbers(rows)
        raise


def require_whole_ending(text: TraceText, rows: Sequence[Row]) -> None:
    """A file cut inside its last number still parses. The numbers above it show how long it should have been."""
    end = text.unended
    if len(rows) < 6 or not (end and end.number == rows[-1].line and end.text.endswith(rows[-1].cells[-1])):
        return
    *above, last = (row.cells[-1].lower() for row in rows[-50:])
    decimals = [len(cell.replace(",", ".").partition(".")[2]) for cell in (*above, last)]
    lost_digits = len(set(decimals[:-1])) == 1 and decimals[0] > max(decimals[-1], 2)
    if lost_digits or ("e" not in last and all("e" in cell for cell in above)):
        raise InputError(
            f"it seems cut short: line {rows[-1].line} ends in {shown(last)}, and the line above in "
            f"{shown(above[-1])}. Copy the file again or, if the value is whole, add a line end after it"
        )


def _first(rows: Sequence[Row], matches: Callable[[str], object]) -> Line | None:
    return next((Line(row.line, cell) for row in rows for cell in row.cells if matches(cell)), None)


def _require_numbers(rows: Sequence[Row]) -> None:
    if bad := _first(rows, lambda cell: not NUMBER.fullmatch(cell)):
        grouped = re.fullmatch(r"[+-]?[0-9]+(?:[.,' ][0-9]+){2,}|[0-9]+[' ][0-9]{3}", bad.text)
        fix = "Save it without thousands separators" if grouped else "Correct it, or save the file again"
        raise InputError(f"line {bad.number} has {shown(bad.text)} where a number belongs. {fix}")


def _require_plain_decimal_commas(rows: Sequence[Row]) -> None:
    comma, point = _first(rows, lambda cell: "," in cell), _first(rows, lambda cell: "." in cell)
    if comma and point:
        raise InputError(
            f"line {comma.number} has {shown(comma.text)} and line {point.number} has {shown(point.text)}, so the "
            "decimal mark is unclear. Save it with one decimal mark and no thousands separators"
        )
    if comma and not _first(rows, lambda cell: "," in cell and not _THOUSANDS.fullmatch(cell)):
        raise InputError(
            f"line {comma.number} has {shown(comma.text)}, which could be thousands or a decimal comma. "
            "Save it with decimal points and no thousands separators"
        )
