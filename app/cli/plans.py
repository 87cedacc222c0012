"""`loomwave run` and `loomwave example`."""

import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import Annotated

import typer

from .exits import LIMIT_STATUS
from .options import Json


def run(
    plan: Annotated[Path, typer.Argument(metavar="PLAN.toml")],
    resource: Annotated[str | None, typer.Option(help="A VISA address, or 'sim'.")] = None,
    project: Annotated[Path | None, typer.Option(metavar="DIR", help="Where captures and results go.")] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Check the plan and list its tasks.")] = False,
    resume: Annotated[bool, typer.Option("--resume", help="Go on with this plan's last run.")] = False,
    window: Annotated[bool, typer.Option("--window", help="Show prompts in a window.")] = False,
    attended: Annotated[
        bool | None, typer.Option("--attended/--unattended", help="[default: attended at a terminal]")
    ] = None,
    dialect: Annotated[str | None, typer.Option(help="For a model that Loomwave does not know.")] = None,
    as_json: Json = False,
) -> None:
    """Run a plan of measurements."""
    from ..errors import InputError
    from ..plans import read_plan
    from ..plans.outcomes import summarise_plan, summarise_run
    from ..plans.running import require_hands, started
    from ..project import Project
    from .printing import print_findings, print_summary
    from .wizards import run_in_front

    checked = read_plan(plan)
    attended = window or (bool(sys.stdin and sys.stdin.isatty()) if attended is None else attended)
    if resource and not resume:
        require_hands(checked.tasks, resource, attended)
    if dry_run:
        print_summary(summarise_plan(checked), as_json)
        return
    if resource is None or project is None:
        raise InputError("Give --resource (a VISA address, or 'sim') and --project; or --dry-run.")
    store = Project(project, create=True)
    with (
        started(checked, store, resource, resume=resume, attended=attended, dialect=dialect) as procedure,
        redirect_stdout(sys.stderr if as_json else sys.stdout),
    ):
        print_findings(checked.findings)
        try:
            run_in_front(procedure, store, {}, window=window, unattended=not attended, time_scale=0, repeatable=True)
        except KeyboardInterrupt:
            print("\nInterrupted. What was saved is safe; go on with --resume.", file=sys.stderr)
            raise
        outcome = procedure.outcome()
    print_summary(summarise_run(outcome), as_json)
    if not outcome.passed:
        raise typer.Exit(LIMIT_STATUS)


def example(folder: Annotated[Path, typer.Argument(metavar="DIR")]) -> None:
    """Copy the example study's plan and sample tables into a folder."""
    from importlib.resources import files

    from ..errors import InputError
    from ..files.atomic import write_atomically

    sources = [source for source in (files("loomwave.app.plans") / "example").iterdir() if source.is_file()]
    if taken := [folder / source.name for source in sources if (folder / source.name).exists()]:
        raise InputError(f"{taken[0]} exists already. Choose another folder.")
    folder.mkdir(parents=True, exist_ok=True)
    for source in sources:
        write_atomically(folder / source.name, source.read_bytes())
    print(f"Run it with: loomwave run {folder / 'study.toml'} --resource sim --project {folder / 'project'}")
