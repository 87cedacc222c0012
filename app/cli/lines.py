"""`loomwave lines`."""

from pathlib import Path
from typing import Annotated

import typer

from .options import Conductivity, ConductorModel, Exact, Json, LossTangent, SheetResistance


def lines(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="One two-port file for each line.")],
    lengths: Annotated[str, typer.Option(metavar="MM,MM", help="In the order of the files.")],
    widths: Annotated[str | None, typer.Option(metavar="MM[,MM]", help="One, or one for each line.")] = None,
    height: Annotated[float | None, typer.Option(metavar="MM", help="Of the substrate.")] = None,
    thickness: Annotated[float, typer.Option(metavar="MM", help="Of the strip.")] = 0.0,
    band: Annotated[str | None, typer.Option(metavar="F:F", help="Use this band only.")] = None,
    at: Annotated[
        str | None,
        typer.Option(metavar="F", help="Where values are stated. [default: 2.45GHz, else mid-band]"),
    ] = None,
    conductivity: Conductivity = None,
    sheet_resistance: SheetResistance = None,
    loss_tangent: LossTangent = None,
    conductor: ConductorModel = None,
    exact: Exact = False,
    as_json: Json = False,
) -> None:
    """Find a material from measured lines of different lengths."""
    from ...calibration import KnownMaterial, Tolerances
    from ...calibration.lines import LineOptions, LineSet, solve_lines
    from ..files import read_trace
    from ..units import MM, parse_band, parse_frequency, parse_list
    from ..views.lines import summarise_lines
    from .printing import print_summary

    line_set = LineSet(
        lengths=tuple(length * MM for length in parse_list(lengths)),
        widths=None if widths is None else tuple(width * MM for width in parse_list(widths)),
        height=None if height is None else height * MM,
        thickness=thickness * MM,
    )
    options = LineOptions(
        known=KnownMaterial(conductivity, sheet_resistance, loss_tangent, conductor.value if conductor else None),
        tolerances=Tolerances.exact() if exact else Tolerances(),
        band_hz=None if band is None else parse_band(band),
        at_hz=None if at is None else parse_frequency(at),
    )
    networks = [read_trace(file) for file in files]
    print_summary(summarise_lines(solve_lines(networks, line_set, options)), as_json, networks)
