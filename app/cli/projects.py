"""`loomwave replay`, `import` and `list`: work on a stored project."""

from pathlib import Path
from typing import Annotated

import typer

from .exits import LIMIT_STATUS
from .options import Json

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
) -> None:
    """Copy trace files into a project."""
    from ..plans.importing import import_traces
    from ..project import Project
    from .printing import say

    for capture in import_traces(Project(folder, create=True), files, sample):
        say(f"Saved {capture.file_name}")


def list_(folder: Folder, as_json: Json = False) -> None:
    """List a project's captures. No trace is read."""
    from ..browser.listing import summarise_captures
    from ..project import Project
    from .printing import print_summary

    print_summary(summarise_captures(Project(folder)), as_json)
