"""The table in an analyzer's CSV file, whatever its separator and whatever stands above it."""

import csv
import re
from collections.abc import Sequence
from typing import NamedTuple

from ...errors import InputError
from .csv_columns import column_of, frequency_unit
from .number_rows import NUMBER, Line, Row, lines_of, require_no_error_cell, require_within_limits, shown

_MOST_TITLE_LINES = 1000
_COMMENT_MARKS = ("!", "#", "%")


class CsvTable(NamedTuple):
    above: list[Line]
    header: Row
    rows: list[Row]


def table_in(text: str) -> CsvTable:
    lines = list(lines_of(text))
    found = [(index, *header) for index, line in enumerate(lines[:_MOST_TITLE_LINES]) if (header := _header_in(line))]
    if not found:
        raise InputError(
            "it is neither Touchstone nor CITIfile, and has no row of column titles that says what its numbers mean. "
            "For CSV, add one such as 'Freq(Hz),S11(REAL),S11(IMAG)'"
        )
    index, header, separator = next((each for each in found if any(map(column_of, each[1].cells))), found[-1])
    is_open = any(_first_word(line) == "begin" for line in lines[:index])
    rows, ended = [], False
    for line in lines[index + 1 :]:
        word = _first_word(line)
        if word.startswith(_COMMENT_MARKS):
            require_no_error_cell(line)
            continue
        if word == "end":
            is_open, ended = False, True
        elif ended or (rows and word[:1].isalpha() and _header_in(line)):
            raise InputError(f"line {line.number}, {shown(line.text)}, starts a second table. Save one in each file")
        elif word == "begin":
            is_open = True
        else:
            cells = _cells(line, separator)
            if not rows and not re.search(r"[0-9]", line.text) and len(cells) >= len(header.cells):  # a row of units
                header = Row(header.line, [f"{a} {b}".strip() for a, b in zip(header.cells, cells, strict=False)])
                continue
            rows.append(_fitted(Row(line.number, cells), header))
            require_within_limits(points=len(rows))
    if is_open:
        raise InputError(f"it has BEGIN but no END, so it is cut short at line {lines[-1].number}. Copy it again")
    if not rows:
        raise InputError(f"it holds no data below the column titles on line {header.line}")
    return CsvTable(lines[:index], header, rows)


def _first_word(line: Line) -> str:
    return re.split(r'[\s,;"]', line.text.lstrip(' \t,;"'), maxsplit=1)[0].lower()


def _header_in(line: Line) -> tuple[Row, str] | None:
    text = re.sub(r"(?i)([sz])[\[(]([1-9]), ?([1-9])[\])]", r"\1\2\3", line.text.lstrip(" !#%"))
    for separator in ";\t,| ":
        if separator not in text:
            continue
        # Between spaces, a unit in brackets belongs to the word before it.
        cells = _trimmed(_cells(Line(line.number, re.sub(r" +(?=[(\[])", "", text)), separator))
        if sum(map(bool, cells)) < 2 or any(map(NUMBER.fullmatch, cells)):
            continue
        if any(frequency_unit(cell) is not None for cell in cells):
            return Row(line.number, cells), separator
    return None


def _cells(line: Line, separator: str) -> list[str]:
    text = line.text.strip() if separator == " " else line.text
    try:
        return [cell.strip() for cell in next(csv.reader([text], delimiter=separator, skipinitialspace=True), [])]
    except csv.Error as error:
        raise InputError(f"line {line.number} is not a row of a table ({error})") from error


def _trimmed(cells: Sequence[str]) -> list[str]:
    return list(cells[: max((index + 1 for index, cell in enumerate(cells) if cell), default=0)])


def _fitted(row: Row, header: Row) -> Row:
    width = len(header.cells)
    if len(row.cells) < width or any(row.cells[width:]):
        cells = _trimmed(row.cells)
        fix = (
            "The file is cut short or damaged: copy it again, or remove that line"
            if len(cells) < width
            else "Give each column a title; if the numbers have commas in them, save it with semicolons between columns"
        )
        raise InputError(
            f"line {row.line}, {shown(' | '.join(cells))}, has {len(cells)} values under the {width} column titles "
            f"of line {header.line}. {fix}"
        )
    return Row(row.line, row.cells[:width])
