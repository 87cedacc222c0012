"""Options that several commands share."""

from enum import StrEnum
from typing import Annotated

import typer


class ConductorOption(StrEnum):
    BULK = "bulk"
    SHEET = "sheet"


Json = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
Exact = Annotated[
    bool,
    typer.Option("--exact", help="Take dimensions, connectors and given values as exact, as for simulated data."),
]
Conductivity = Annotated[
    float | None, typer.Option(metavar="S/M", help="Step 1: the known conductivity. [default: copper]")
]
SheetResistance = Annotated[float | None, typer.Option(metavar="OHM", help="Step 1: the known sheet resistance.")]
LossTangent = Annotated[float | None, typer.Option(help="Step 2: the known loss tangent; the conductor is found.")]
ConductorModel = Annotated[
    ConductorOption | None,
    typer.Option(
        "--conductor",
        help="bulk: skin effect. sheet: the same resistance at all frequencies. "
        "[default: bulk; sheet with --sheet-resistance]",
    ),
]
