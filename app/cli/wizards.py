"""`loomwave demo`, `loomwave measure` and the bare command: procedures in the window or the terminal."""

import sys
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from . import display

if TYPE_CHECKING:
    from ..procedures import Procedure
    from ..project import Project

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

    from ..procedures.catalog import DEMO_PRESETS, PROCEDURES
    from ..project import Project

    unattended = yes or not (sys.stdin and sys.stdin.isatty() and sys.stdout.isatty())
    store = Project(project or user_data_path("loomwave", appauthor=False) / "demo", create=True)
    window = not headless and display.has_display()
    # Nobody watches an unattended sweep, so it need not take its real time.
    time_scale = 0 if unattended and not window else 1
    for name, presets in DEMO_PRESETS.items():
        if not run_in_front(
            PROCEDURES[name](), store, presets, window=window, unattended=unattended, time_scale=time_scale
        ):
            break


def measure(
    procedure: Annotated[str, typer.Argument(help="lines, antenna or calibration")],
    project: Annotated[Path, typer.Option(metavar="DIR", help="Where captures and results go.")],
    resource: Annotated[str | None, typer.Option(help="A VISA address, or 'sim'.")] = None,
    replay: Annotated[
        Path | None, typer.Option(metavar="DIR", help="For training: measure this project's captures.")
    ] = None,
    sample: Annotated[str | None, typer.Option(help="Which sample to replay. [default: the newest]")] = None,
    headless: Headless = False,
) -> None:
    """Walk through a measurement, step by step."""
    from ..errors import InputError
    from ..plans.replaying import training
    from ..procedures.catalog import PROCEDURES
    from ..procedures.setup_steps import SIMULATED
    from ..project import Project

    if procedure not in PROCEDURES:
        raise InputError(f"There is no procedure {procedure!r}. Choose from: {', '.join(PROCEDURES)}.")
    presets, recording = {"analyzer": SIMULATED} if resource == "sim" else {"resource": resource or ""}, None
    if replay:
        if resource or replay.resolve() == project.resolve():
            raise InputError(
                "A replay takes no --resource, and goes into another project than the one that it replays."
            )
        presets, recording = training(Project(replay), procedure, sample)
    window = not headless and display.has_display()
    run_in_front(
        PROCEDURES[procedure](),
        Project(project, create=True),
        presets,
        window=window,
        unattended=False,
        recording=recording,
    )


def open_window() -> None:
    display.require_window()
    from ..gui import run_launcher

    run_launcher()


def run_in_front(
    procedure: "Procedure",
    project: "Project",
    presets: Mapping[str, str],
    *,
    window: bool,
    unattended: bool,
    **bench_options: Any,
) -> bool:
    """True if the procedure ran to its end."""
    from ..procedures import Bench, run_procedure
    from .terminal import TerminalOperator

    if window:
        display.require_window()
        from ..gui import run_wizard

        return run_wizard(procedure, project, presets, **bench_options)
    return run_procedure(procedure, Bench(project, TerminalOperator(unattended=unattended), presets, **bench_options))
