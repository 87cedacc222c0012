"""The tables in a file, whatever their separators and whatever stands above them."""

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from ...errors import InputError
from .csv_columns import column_of, completed, frequency_units, with_plain_names
from .number_rows import NUMBER, Line, Row, TraceText, require_no_error_cell, require_within_limits, shown

_UNSIGNED = r"(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:e[+-]?[0-9]+)?"
# As Python, NumPy and MATLAB write them.
COMPLEX = re.compile(rf"\(?\s*(?:([+-]?{_UNSIGNED})\s*(?=[+-]))?\+?([+-]?\s*{_UNSIGNED})[ij]\s*\)?", re.IGNORECASE)
_MOST_TITLE_LINES = 1000
_MOST_TABLES = 100
_LONGEST_TITLES = 20_000
_COMMENT_MARKS = ("!", "#", "%")
_WIDE_SPACE = "  "
_SEPARATORS = (";", "\t", ",", "|", _WIDE_SPACE, " ")
_STARTS_WITH_NUMBER = re.compile(r'[\s"]*[+-]?[.,]?[0-9]')


@dataclass
class CsvTable:
    above: list[Line]
    title_line: int  # 0 if it has no titles
    titles: list[str]
    separator: str  # of the rows
    lines: list[Line]

    @property
    def is_understood(self) -> bool:
        return bool(frequency_units(self.titles)) and any(map(column_of, self.titles))

    @property
    def width(self) -> int:
        """A row may have more cells than there are titles."""
        return max(len(self.titles), *(n + 1 for n, cell in enumerate(self.first_rows(1)[0]) if _is_number(cell)), 0)

    def first_rows(self, count: int) -> list[list[str]]:
        return [_cells(line, self.separator) for line in self.lines[:count]]

    @cached_property
    def rows(self) -> list[Row]:
        width, rows = len(self.titles), [Row(line.number, _cells(line, self.separator)) for line in self.lines]
        # A remark may stand beside the table; a number there shows that the columns have shifted.
        for row in (row for row in rows if len(row.cells) < width or any(map(_is_number, row.cells[width:]))):
            cells = _trimmed(row.cells)
            if len(cells) > width:
                fix = "Give each column a title; if the numbers have commas in them, part the columns by semicolons"
            elif row is rows[-1] and len(rows) > 1:
                fix = "The file is cut short: copy it again, or remove that line"
            else:
                fix = "Give each title a column" if row is rows[0] else "Correct or remove that line"
            raise InputError(
                f"line {row.line}, {shown(' | '.join(cells))}, has {len(cells)} values where line "
                f"{self.title_line or rows[0].line} has {width} columns. {fix}"
            )
        return rows


def tables_in(text: TraceText) -> tuple[list[CsvTable], list[Line]]:
    """The tables, and the lines of text that follow the last."""
    tables: list[CsvTable] = []
    between: list[Line] = []
    is_open = False
    for line in text:
        if tables and not between and _STARTS_WITH_NUMBER.match(line.text):
            tables[-1].lines.append(line)
        elif _has_numbers(line):
            _add_row(tables, between, line)
            between = []
        else:
            require_no_error_cell(line)
            is_open = {"begin": True, "end": False}.get(_first_word(line), is_open)
            between.append(line)
            if len(between) > _MOST_TITLE_LINES:
                raise InputError(f"lines {between[0].number} to {line.number} hold no row of numbers")
            continue
        require_within_limits(points=len(tables[-1].lines))
    if not tables:
        raise InputError("it is neither Touchstone nor CITIfile, and holds no table of numbers")
    if is_open:
        last = (between or tables[-1].lines)[-1]
        raise InputError(f"it has BEGIN but no END, so it is cut short at line {last.number}. Copy it again")
    return tables, _strays(between)


def _add_row(tables: list[CsvTable], between: list[Line], row: Line) -> None:
    """It starts a table if titles stand above it. Other text among the rows is kept as a row, to be refused there."""
    table = _titled_table(between, row, is_first=not tables)
    if tables and not tables[-1].is_understood:
        last = tables[-1]
        if (table and not last.title_line) or (len(last.lines) < 3 and (table or _strays(between))):
            tables.pop()  # its numbers were part of the heading
            between = [*last.above, *last.lines, *between]
            table = _titled_table(between, row, is_first=True)
    if not table and tables and "end" not in map(_first_word, between):
        tables[-1].lines += [*_strays(between), row]
        return
    tables.append(table or _untitled_table(between, row))
    if len(tables) > _MOST_TABLES:
        raise InputError(f"it has more than {_MOST_TABLES} tables, the most that Loomwave reads")


def _titled_table(between: list[Line], row: Line, *, is_first: bool) -> CsvTable | None:
    found = []
    for index, line in enumerate(between):
        ways = list(_titles_in(line))
        ways = [way for way in ways if any(_fits(_cells(row, each), len(way[0])) for each in _SEPARATORS)] or ways
        for titles, separator in ways:
            below = _strays(between[index + 1 :])
            if below and not re.search("[0-9]", below[0].text):
                units = _cells(below[0], separator)
                if len(units) >= len(titles):
                    titles, below = [f"{a} {b}".strip() for a, b in zip(titles, units, strict=False)], below[1:]
            # R&S parts the titles by semicolons and the numbers by commas.
            fitting = [each for each in (separator, *_SEPARATORS) if _fits(_cells(row, each), len(titles))]
            above = [each for each in between if each is not line]
            table = CsvTable(above, line.number, completed(titles, above), [*fitting, separator][0], [*below, row])
            if table.is_understood or (fitting and (is_first or not _is_comment(line))):
                found.append(((table.is_understood, bool(fitting), not below, index), table))
    return max(found, key=lambda each: each[0])[1] if found else None


def _untitled_table(above: list[Line], row: Line) -> CsvTable:
    def share_of_numbers(separator: str) -> float:
        cells = _trimmed(_cells(row, separator))
        return sum(map(_is_number, cells)) / len(cells) if len(cells) > 1 else 0

    separator = max(_SEPARATORS, key=share_of_numbers)
    return CsvTable(above, 0, [""] * len(_trimmed(_cells(row, separator))), separator, [row])


def _titles_in(line: Line) -> Iterator[tuple[list[str], str]]:
    """Each way of parting the line into titles of which one is a frequency's."""
    if len(line.text) > _LONGEST_TITLES:
        return
    text = with_plain_names(re.sub(r"^[ !#%]*(?:DATA (?=Freq))?", "", line.text))
    for separator in (each for each in _SEPARATORS if each in text):
        # Between spaces, a unit in brackets belongs to the word before it.
        parted = re.sub(r" +(?=[(\[])| +/ +", "_", text) if separator == " " else text
        titles = _trimmed(_cells(Line(line.number, parted), separator))
        if sum(map(bool, titles)) > 1 and not any(map(_is_number, titles)) and frequency_units(titles):
            yield titles, separator


def _has_numbers(line: Line) -> bool:
    words = [word for word in re.split(r'[\s,;|"]+', line.text) if word]
    if _is_comment(line) or sum(map(_is_number, words)) < 2:
        return False
    return _is_number(words[0]) or not (re.search("(?i)freq|hz", line.text) and any(_titles_in(line)))


def _strays(lines: Sequence[Line]) -> list[Line]:
    """Those that are neither comments, nor rules, nor a block's BEGIN and END."""
    wordy = (line for line in lines if not _is_comment(line) and re.search(r"[^\W_]", line.text))
    return [line for line in wordy if _first_word(line) not in ("begin", "end")]


def _is_comment(line: Line) -> bool:
    return _first_word(line).startswith(_COMMENT_MARKS)


def _is_number(cell: str) -> bool:
    return bool(NUMBER.fullmatch(cell) or COMPLEX.fullmatch(cell))


def _fits(cells: list[str], width: int) -> bool:
    return width <= len(cells) and not any(map(_is_number, cells[width:])) and sum(map(_is_number, cells)) > 1


def _first_word(line: Line) -> str:
    return re.split(r'[\s,;"]', line.text.lstrip(' \t,;"'), maxsplit=1)[0].lower()


def _cells(line: Line, separator: str) -> list[str]:
    text = line.text.replace("\t", _WIDE_SPACE).strip() if separator in (" ", _WIDE_SPACE) else line.text
    if separator == _WIDE_SPACE:
        return [cell.strip('"') for cell in re.split(" {2,}", text)]
    try:
        return [cell.strip() for cell in next(csv.reader([text], delimiter=separator, skipinitialspace=True), [])]
    except csv.Error as error:
        raise InputError(f"line {line.number} is not a row of a table ({error})") from error


def _trimmed(cells: Sequence[str]) -> list[str]:
    return list(cells[: max((index + 1 for index, cell in enumerate(cells) if cell), default=0)])
