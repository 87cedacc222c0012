"""The report's tables as CSV and JSON, and its figures as SVG and PNG."""

import csv
import io
import itertools
import json
import re
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from threading import Event
from typing import Any

from pydantic_core import to_jsonable_python

from ..files.atomic import require_writable, write_atomically
from ..files.names import slug
from ..files.outputs import require_clear_of_records
from ..project import Project
from ..views.answer import ASSUMED_KEYS
from .bench_parts import bench_parts, capture_part
from .cancelling import stop_if_set
from .contents import Contents
from .figures import render
from .groups import CONDUCTIVITY, RESISTANCE
from .parts import Part, printable
from .result_parts import result_marks, result_part
from .study import Study

_MEASURED = "measured"
_NUMBER = re.compile(r"[+-]?\d+(\.\d*)?(e[+-]?\d+)?", re.IGNORECASE)
# Where the decimal sign is a comma, a spreadsheet starts a new cell at each semicolon.
_FORMULA_START = re.compile(r"(^|[;\n])(?=[\s\"]*[=+\-@])")

Row = Sequence[Any]
File = tuple[str, bytes]


def export_tables_and_figures(project: Project, folder: Path | str, *, cancel: Event | None = None) -> list[Path]:
    """Write the report's tables (CSV, JSON) and figures (SVG, PNG) into `folder`, and return the files written.

    `study.*` and `results.*` have SI values with every digit; the other tables are as shown. Files of the same
    names are replaced. Raises `InputError` if `folder` lies among any project's records, and `Cancelled`, with
    nothing written, once `cancel` is set.
    """
    folder = Path(folder)
    for place in (folder, folder / "tables", folder / "figures"):
        require_clear_of_records(place)
    require_writable(next(each for each in (folder, *folder.absolute().parents) if each.exists()) / "study.json")
    # All are made before any is put in place, so that an export which stops leaves no mix of old and new.
    with tempfile.TemporaryFile() as waiting:
        sizes = []
        for name, content in _files(Contents(project)):
            stop_if_set(cancel)
            sizes.append((folder / name, waiting.write(content)))
        waiting.seek(0)
        for path, size in sizes:
            path.parent.mkdir(parents=True, exist_ok=True)
            write_atomically(path, waiting.read(size))
    return [path for path, _ in sizes]


def _files(contents: Contents) -> Iterator[File]:
    study = Study(contents)
    yield "study.json", _json(study.summary().as_json())
    yield "study.csv", csv_bytes(_study_rows(study))
    yield "results.csv", csv_bytes(_result_rows(contents))
    results = [result_part(contents, result) for result in contents.results]
    records = [
        result.model_dump(exclude={"summary"}) | {"data": _marks_cell(part.marks), "values": part.summary.as_json()}
        for result, part in zip(contents.results, results, strict=True)
    ]
    yield "results.json", _json(records)
    for part in (*study.overviews(), *study.group_parts(), *results, *bench_parts(contents)):
        yield from _part_files(part)
    for capture in contents.captures.values():
        yield from _part_files(capture_part(contents, capture))


def _part_files(part: Part) -> Iterator[File]:
    data = _marks_cell(part.marks)
    for number, table in enumerate((*part.summary.tables, *part.summary.details), 1):
        if table.rows:
            name, header = f"tables/{part.name}-{number}-{slug(table.title)}", table.header or ("Item", "Value")
            # Each row gets the subheading that it stands under, so that it survives sorting.
            rows = list(itertools.accumulate(table.rows, lambda above, row: (row[0] or above[0], *row[1:])))
            yield f"{name}.csv", csv_bytes([(*header, "Data"), *((*row, data) for row in rows)])
            told = {"of": part.title, "title": table.title, "data": data, "header": header, "rows": rows}
            yield f"{name}.json", _json(told)
    for number, plot in enumerate(part.summary.plots, 1):
        name = f"figures/{part.name}-{number}-{slug(plot.title)}"
        yield from zip((f"{name}.svg", f"{name}.png"), render(plot, part.mark, ("svg", "png")), strict=True)


def _study_rows(study: Study) -> Iterator[Row]:
    yield "group material conductor step method quantity mean u std_dev count undetermined outliers data".split()  # noqa: SIM905
    for group in study.groups:
        for (key, method), series in group.series.items():
            deviation = series.pooled.deviation if series.pooled else None
            means = [(key, series.mean, deviation)]
            means += [(CONDUCTIVITY, group.conductivity(series.mean), None)] if key == RESISTANCE else []
            for name, mean, spread in means:
                yield (
                    *(group.title, group.material, group.conductor, group.step, method, name),
                    *(mean and mean.value, mean and mean.u, spread),
                    *(len(series.known), len(series.undetermined), len(series.outliers), _marks_cell(group.marks)),
                )


def _result_rows(contents: Contents) -> Iterator[Row]:
    yield "result sample material conductor method at_hz quantity value u held warnings data trust".split()  # noqa: SIM905
    for result in contents.results:
        sample, values = contents.sample_of(result), result.summary.values
        codes = " ".join(dict.fromkeys(finding.code for finding in result.summary.findings))
        for key, stored in values.items():
            is_quantity = isinstance(stored, dict) and stored.keys() == {"value", "u"}
            if is_quantity or (stored is None and key != "curve") or (isinstance(stored, float) and key != "at_hz"):
                yield (
                    *(result.id, sample.name, sample.material, sample.conductor, result.method, values.get("at_hz")),
                    *((key, stored["value"], stored["u"]) if isinstance(stored, dict) else (key, stored, None)),
                    *(
                        key in ASSUMED_KEYS.get(values.get("step", 0), ()),
                        codes,
                        _marks_cell(result_marks(contents, result)),
                    ),
                    "unreliable" if contents.faults_of(result.captures) else result.summary.trust,
                )


def _marks_cell(marks: Sequence[str]) -> str:
    return ", ".join(marks) or _MEASURED


def csv_bytes(rows: Iterable[Row]) -> bytes:
    file = io.StringIO()
    csv.writer(file).writerows([_inert(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
    # Without the byte-order mark, Excel garbles the Greek letters.
    return file.getvalue().encode("utf-8-sig")


def _inert(cell: str) -> str:
    """An apostrophe keeps a spreadsheet from taking text for a formula."""
    return cell if _NUMBER.fullmatch(cell) else _FORMULA_START.sub(r"\1'", printable(cell))


def _json(content: Any) -> bytes:
    return (json.dumps(to_jsonable_python(content, inf_nan_mode="null"), ensure_ascii=False, indent=1) + "\n").encode()
