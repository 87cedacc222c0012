"""The table of commands. Each imports NumPy and the rest only when it runs, so that `--help` is quick."""

import io
import sys
from typing import Annotated

import typer

from ..version import program_version
from . import design, efficiency, instrument, lines, patch, sim, wizards
from .exits import with_exit_status

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)

for command in (wizards.demo, wizards.measure, lines.lines, efficiency.efficiency, instrument.sweep, sim.sim):
    app.command()(with_exit_status(command))
for name, purpose, members in (
    ("patch", "Simulate a patch antenna, or find its materials.", (patch.simulate, patch.fit)),
    ("design", "Dimensions for lines and patches.", (design.line, design.lines, design.patch)),
):
    group = typer.Typer(help=purpose, no_args_is_help=True, rich_markup_mode=None)
    app.add_typer(group, name=name)
    for command in members:
        group.command(cls=patch.CappedFilesCommand if command is patch.fit else None)(with_exit_status(command))


@app.callback(invoke_without_command=True)
def _root(
    context: typer.Context,
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """Permittivity, loss, conductivity and antenna efficiency of textiles, from a network analyzer.

    With no command, it opens the window. Lengths are in mm; a frequency takes a unit (2.45GHz), else Hz.
    Exit status: 0 done, 2 bad input, 3 instrument fault.
    """
    if version:
        print(f"Loomwave {program_version()}")
        raise typer.Exit
    if context.invoked_subcommand is None:
        with_exit_status(wizards.open_window)()


def main() -> None:
    # A console in a legacy code page has no Greek.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    app(prog_name="loomwave")
