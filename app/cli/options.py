"""Options that several commands share."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer


class ConductorOption(StrEnum):
    BULK = "bulk"
    SHEET = "sheet"


class MethodOption(StrEnum):
    DIRECT = "direct"
    KRIGING = "kriging"


class ObjectiveOption(StrEnum):
    STEADY = "steady"
    PUBLISHED = "published"


Json = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
Exact = Annotated[
    bool,
    typer.Option("--exact", help="Take dimensions, connectors and given values as exact, as for simulated data."),
]
Conductivity = Annotated[
    float | None, typer.Option(metavar="S/M", help="The known conductivity (step 1). [default: copper]")
]
SheetResistance = Annotated[float | None, typer.Option(metavar="OHM", help="The known sheet resistance (step 1).")]
LossTangent = Annotated[float | None, typer.Option(help="Step 2: the known loss tangent; the conductor is found.")]
ConductorModel = Annotated[
    ConductorOption | None,
    typer.Option(
        "--conductor",
        help="bulk: skin effect. sheet: the same resistance at all frequencies. "
        "[default: bulk; sheet with --sheet-resistance; in step 2, from the data]",
    ),
]
KnownU = Annotated[
    float | None, typer.Option(metavar="U", help="The standard uncertainty of the known value, in its own unit.")
]
Tolerance = Annotated[
    list[str] | None,
    typer.Option(
        metavar="NAME=U",
        help="A standard uncertainty; repeat it for more. [defaults: length=0.3 and width=0.2 (mm), height=3, "
        "cloth=1 and held=10 (%), connector=0.003, efficiency=0.02, ripple=0]",
    ),
]
Method = Annotated[MethodOption, typer.Option(help="direct: least squares. kriging: the published search.")]
Seed = Annotated[int, typer.Option(min=0, help="Of the Kriging search.")]
Permittivity = Annotated[float, typer.Option(help="Of the substrate.")]
SubstrateLoss = Annotated[float, typer.Option("--loss-tangent", help="Of the substrate.")]
Height = Annotated[float, typer.Option(metavar="MM", help="Of the substrate.")]
Thickness = Annotated[float, typer.Option(metavar="MM", help="Of the strip.")]
DesignFrequency = Annotated[str, typer.Option("--frequency", "--at", metavar="F")]
CapSizes = Annotated[
    list[str] | None,
    typer.Option(metavar="DxH", help="Inner size in mm, one for each capped file: 180x40, or 200x150x40 for a box."),
]
AdapterFile = Annotated[
    Path | None,
    typer.Option(
        "--adapter",
        metavar="FILE",
        help="The cable or bulkhead in front of the antenna, to be taken off: its two-port, or its S11 with the far "
        "end open or shorted.",
    ),
]
