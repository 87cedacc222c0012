"""`loomwave demo`, `loomwave measure` and the bare command: procedures in the window or the terminal."""

import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated

import typer

Headless = Annotated[bool, typer.Option("--headless", help="Work in the terminal.")]


def demo(
    headless: Headless = False,
    project: Annotated[
        Path | None, typer.Option(metavar="DIR", help="[default: 'demo' in Loomwave's data folder]")
    ] = None,
    yes: Annotated[bool, typer.Option("--yes", "-y", help="In the terminal, take every default.")] = False,
) -> None:
    """Walk through a line and an antenna measurement on a simulated analyzer."""
    from platformdirs import user_data_path

    from ..procedures.catalog import DEMO_PRESETS

    unattended = yes or not (sys.stdin and sys.stdin.isatty() and sys.stdout.isatty())
    _run(DEMO_PRESETS, project or user_data_path("loomwave", appauthor=False) / "demo", headless, unattended)


def measure(
    procedure: Annotated[str, typer.Argument(help="lines or antenna")],
    project: Annotated[Path, typer.Option(metavar="DIR", help="Where captures and results go.")],
    resource: Annotated[str | None, typer.Option(help="A VISA address, or 'sim'.")] = None,
    headless: Headless = False,
) -> None:
    """Walk through a measurement, step by step."""
    from ..errors import InputError
    from ..procedures.catalog import PROCEDURES
    from ..procedures.setup_steps import SIMULATED

    if procedure not in PROCEDURES:
        raise InputError(f"There is no procedure {procedure!r}. Choose from: {', '.join(PROCEDURES)}.")
    presets = {"analyzer": SIMULATED} if resource == "sim" else {"resource": resource or ""}
    _run({procedure: presets}, project, headless, unattended=False)


def open_window() -> None:
    from .display import require_window

    require_window()
    from ..gui import run_launcher

    run_launcher()


def _run(presets: Mapping[str, Mapping[str, str]], folder: Path, headless: bool, unattended: bool) -> None:
    """Run the procedures that `presets` names, one after the other."""
    from ..procedures import Bench, run_procedure
    from ..procedures.catalog import PROCEDURES
    from ..project import Project
    from .display import has_display, require_window
    from .terminal import TerminalOperator

    project = Project(folder, create=True)
    if not headless and has_display():
        require_window()
        from ..gui import run_wizards

        run_wizards(project, presets)
        return
    for name, typed in presets.items():
        if not run_procedure(PROCEDURES[name](), Bench(project, TerminalOperator(unattended=unattended), typed)):
            break
