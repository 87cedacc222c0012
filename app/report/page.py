"""The report: one HTML file that needs nothing else."""

import base64
import itertools
import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any

from ...simulators.em.findings import worth_telling
from ..files.atomic import require_writable, write_atomically
from ..files.outputs import require_safe_output
from ..project import Project
from ..version import program_version
from ..views.answer import trust_sentence
from ..views.elements import Plot, Summary, Table
from .bench_parts import bench_parts, capture_part
from .contents import Contents
from .figures import render
from .parts import REPLAY, SIMULATED, Part, printable
from .result_parts import result_part, worst_outcome
from .study import Study

# Of the results, and again of the captures. A long drift run would otherwise give a file that no browser opens.
MOST_FIGURES = 300
_HALF_PAGE_CHARACTERS = 62


def write_report(project: Project, path: Path | str) -> Summary:
    """Write the project's report as one HTML file, and return what `summarise_study` would.

    Raises `InputError` if `path` lies among any project's records, or has the ending of another kind of file.
    """
    import jinja2

    path = Path(path)
    require_safe_output(path, ".html")
    require_writable(path)
    contents = Contents(project)
    study = Study(contents)
    summary = study.summary()
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: printable(value) if type(value) is str else value,
    )
    environment.filters |= {"figure": _figure_address, "unbroken": _unbroken, "worth_telling": worth_telling}
    environment.filters["trust_sentence"] = trust_sentence
    environment.tests["wide"] = _is_wide
    page = environment.get_template("report.html").render(
        findings=summary.findings, overviews=study.overviews(), groups=study.group_parts(), **_chapters(contents)
    )
    write_atomically(path, page)
    return summary


def _chapters(contents: Contents) -> dict[str, Any]:
    results = [result_part(contents, result) for result in contents.results]
    shown = _within_figure_limit(results)
    captures = [
        capture_part(contents, capture, with_trace=number < MOST_FIGURES)
        for number, capture in enumerate(contents.captures.values())
    ]
    parts = [*results, *captures]
    return {
        "title": contents.project.folder.resolve().name,
        "written": datetime.now().astimezone().isoformat(" ", "minutes"),
        "version": program_version(),
        "sample_count": sum(sample.kind != "standards" for sample in contents.samples.values()),
        "origins": {
            mark: "All" if all(mark in part.marks for part in parts) else "Some"
            for mark in (SIMULATED, REPLAY)
            if any(mark in part.marks for part in parts)
        },
        "results": shown,
        "outcomes": {result.id: worst_outcome(result) for result in contents.results},
        "standing": [worst_outcome(result) for result in contents.results if result.id not in contents.successors],
        "bench": bench_parts(contents),
        "captures": captures,
        "most_figures": MOST_FIGURES,
        "figures_left_out": max(sum(len(part.summary.plots) for part in results), len(captures)) > MOST_FIGURES,
    }


def _within_figure_limit(parts: Sequence[Part]) -> list[Part]:
    shown, count = [], 0
    for part in parts:
        count += len(part.summary.plots)
        shown.append(part if count <= MOST_FIGURES else replace(part, summary=replace(part.summary, plots=())))
    return shown


def _figure_address(plot: Plot, mark: str) -> str:
    """As an image, a figure can run nothing, and a reader can save it by itself."""
    return "data:image/svg+xml;base64," + base64.b64encode(render(plot, mark)[0]).decode()


def _unbroken(cell: str) -> str:
    """A value stays on one line with its uncertainty."""
    return re.sub(r" ([±=]) ", "\u00a0\\1\u00a0", cell)


def _is_wide(table: Table) -> bool:
    """A table of names and values wraps well in half a page; one with a header does not."""
    columns = itertools.zip_longest(table.header, *table.rows, fillvalue="")
    return bool(table.header) and sum(max(map(len, column)) + 2 for column in columns) > _HALF_PAGE_CHARACTERS
