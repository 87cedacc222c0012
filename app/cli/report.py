"""`loomwave report` and `loomwave summary`. Neither changes the project."""

import json
from pathlib import Path
from typing import Annotated

import typer

from .options import Json

_Folder = Annotated[Path, typer.Argument(metavar="DIR", help="The project's folder.")]


def report(
    folder: _Folder,
    output: Annotated[Path, typer.Option("--output", "-o", metavar="OUT.html", help="The report; or OUT.pdf.")],
    summary: Annotated[bool, typer.Option("--summary", help="Only the study's summary, in a few pages.")] = False,
    sample: Annotated[str | None, typer.Option(metavar="NAME", help="Only this sample, by name or id.")] = None,
    export: Annotated[
        Path | None, typer.Option(metavar="FOLDER", help="Also write all tables (CSV, JSON) and figures (SVG, PNG).")
    ] = None,
    as_json: Json = False,
) -> None:
    """Write a project's report, as one HTML or PDF file."""
    from ..files.outputs import require_clear_of_records
    from ..project import Project
    from ..report import export_tables_and_figures, write_report
    from .printing import print_findings, say

    project = Project(folder)
    if export:
        require_clear_of_records(export)
    study = write_report(project, output, summary=summary, sample=sample)
    files = export_tables_and_figures(project, export) if export else []
    if as_json:
        written = {"report": str(output), "exported": [str(file) for file in files]}
        print(json.dumps(written | study.as_json(), allow_nan=False))
    else:
        say(f"Wrote {output}" + f", and {len(files)} files in {export}" * bool(export))
        print_findings(study.findings)


def summary(folder: _Folder, as_json: Json = False) -> None:
    """Means, spread and outliers over a project's samples, with lines and antennas side by side."""
    from ..project import Project
    from ..report import summarise_study
    from .printing import print_summary

    print_summary(summarise_study(Project(folder)), as_json)
