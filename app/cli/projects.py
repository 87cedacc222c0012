"""`loomwave replay`, `import`, `list` and `check`: work on a stored project."""

from pathlib import Path
from typing import Annotated

import typer

from .exits import LIMIT_STATUS
from .options import Columns, Json, stated_columns

Folder = Annotated[Path, typer.Argument(metavar="DIR", help="The project.")]


def replay(
    folder: Folder,
    into: Annotated[Path | None, typer.Option(metavar="DIR", help="Keep the replay, marked, in this project.")] = None,
    as_json: Json = False,
) -> None:
    """Send a project's captures through the simulated analyzer and the driver, and compare the results."""
    from ..plans import replay
    from ..plans.outcomes import summarise_replay
    from ..project import Project
    from .printing import print_summary

    outcome = replay(Project(folder), Project(into, create=True) if into else None)
    print_summary(summarise_replay(outcome), as_json)
    if not outcome.same:
        raise typer.Exit(LIMIT_STATUS)


def import_(
    folder: Folder,
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="For an antenna, free space first.")],
    sample: Annotated[str, typer.Option(help="The name of the sample to which they belong.")],
    material: Annotated[
        str | None, typer.Option(metavar="NAME", help="The cloth; it groups a study's samples.")
    ] = None,
    made_of: Annotated[str | None, typer.Option(metavar="NAME", help="The conductor, such as copper.")] = None,
    columns: Columns = None,
) -> None:
    """Copy trace files into a project: all of them, or none if one cannot be read."""
    from ...calibration import Finding
    from ..files.traces import lack_findings, reading_findings
    from ..plans.importing import import_files, read_one_or_two_port
    from ..project import Project
    from ..project.records import name_of
    from ..report.dimensions import label_key
    from .printing import print_findings, say

    read = {path: read_one_or_two_port(path, stated_columns(columns)) for path in files}
    project = Project(folder, create=True)
    names = [each.name for each in project.samples()]
    for capture in import_files(project, read, sample, material, made_of):
        say(f"Saved {capture.file_name}, from {name_of(capture)}")
    lacks = [finding for each in read.values() for finding in lack_findings(each.network)]
    for twin in (name for name in names if label_key(name) == label_key(sample) and sample not in names):
        lacks.append(Finding("name-repeated", f"'{sample}' is a new sample. For a retake of '{twin}', spell it so."))
    print_findings([*reading_findings(list(read.values()), stated_columns(columns)), *lacks])


def check(folder: Folder, as_json: Json = False) -> None:
    """Tell what is wrong with a project, and how to mend it. Nothing is changed."""
    from ..browser.health import check_project
    from ..project import Project
    from .printing import print_summary

    print_summary(summary := check_project(Project(folder)), as_json)
    if summary.trust != "good":
        raise typer.Exit(LIMIT_STATUS)


def list_(folder: Folder, as_json: Json = False) -> None:
    """List a project's captures. No trace is read."""
    from ..browser.listing import summarise_captures
    from ..project import Project
    from .printing import print_summary

    print_summary(summarise_captures(Project(folder)), as_json)
