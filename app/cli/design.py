"""`loomwave design`."""

from pathlib import Path
from typing import Annotated

import typer

from .options import (
    Conductivity,
    ConductorModel,
    DesignFrequency,
    Height,
    Json,
    Permittivity,
    SheetResistance,
    SubstrateLoss,
    Thickness,
    Tolerance,
)


def line(
    permittivity: Permittivity,
    height: Height,
    width: Annotated[float | None, typer.Option(metavar="MM", help="Analyse this width instead.")] = None,
    impedance: Annotated[float, typer.Option(metavar="OHM")] = 50.0,
    frequency: DesignFrequency = "2.45GHz",
    thickness: Thickness = 0.0,
    loss_tangent: SubstrateLoss = 0.0,
    conductivity: Conductivity = None,
    sheet_resistance: SheetResistance = None,
    conductor: ConductorModel = None,
    as_json: Json = False,
) -> None:
    """The width of a 50 Ω line, or the impedance and ε_eff of a given width."""
    from ..procedures.designing import Stack, line_design
    from ..units import MM, parse_frequency
    from .inputs import known_material
    from .printing import print_summary

    metal = known_material(conductivity, sheet_resistance, None, conductor)
    stack = Stack(permittivity, loss_tangent, height * MM, metal, thickness * MM)
    design = line_design(stack, parse_frequency(frequency), impedance, width and width * MM)
    print_summary(design.summary, as_json)


def patch(
    permittivity: Permittivity,
    height: Height,
    loss_tangent: SubstrateLoss,
    frequency: DesignFrequency = "2.45GHz",
    width: Annotated[float | None, typer.Option(metavar="MM", help="Of the patch. [default: the usual]")] = None,
    conductivity: Conductivity = None,
    sheet_resistance: SheetResistance = None,
    conductor: ConductorModel = None,
    output: Annotated[Path | None, typer.Option("--output", "-o", metavar="GEOMETRY.toml")] = None,
    svg: Annotated[
        Path | None, typer.Option(metavar="PATTERN.svg", help="The 1:1 cutting pattern. [default: beside -o]")
    ] = None,
    as_json: Json = False,
) -> None:
    """An inset-fed patch, matched with the field solver, as a geometry file and a cutting pattern."""
    from ..errors import InputError
    from ..files.atomic import write_atomically
    from ..procedures.designing import Stack, patch_design
    from ..units import MM, parse_frequency
    from .inputs import known_material
    from .printing import print_summary

    svg = svg or (output.parent / f"{output.stem}.svg" if output else None)
    if svg and svg == output:
        raise InputError("-o names the geometry file, such as patch.toml; --svg names the cutting pattern.")
    stack = Stack(
        permittivity, loss_tangent, height * MM, known_material(conductivity, sheet_resistance, None, conductor)
    )
    design = patch_design(stack, parse_frequency(frequency), width and width * MM)
    for path, text in ((output, design.geometry_toml), (svg, design.pattern_svg)):
        if path and text:
            write_atomically(path, text)
    print_summary(design.summary, as_json)


def lines(
    permittivity: Permittivity,
    height: Height,
    loss_tangent: SubstrateLoss,
    band: Annotated[str, typer.Option(metavar="F:F")] = "1GHz:9GHz",
    at: Annotated[str | None, typer.Option(metavar="F", help="[default: 2.45GHz, else mid-band]")] = None,
    width: Annotated[float | None, typer.Option(metavar="MM", help="[default: that of 50 Ω]")] = None,
    longest: Annotated[float, typer.Option(metavar="MM", help="The longest line that you can make.")] = 150.0,
    thickness: Thickness = 0.0,
    conductivity: Conductivity = None,
    sheet_resistance: SheetResistance = None,
    conductor: ConductorModel = None,
    step: Annotated[int, typer.Option(min=1, max=2, help="1: to find tanδ. 2: to find the conductor.")] = 1,
    tolerance: Tolerance = None,
    as_json: Json = False,
) -> None:
    """Lengths for a line measurement, and the uncertainty to expect, from a guess at the material."""
    from ..procedures.designing import Stack, line_pair_design
    from ..units import MM, parse_band, parse_frequency
    from .inputs import known_material, tolerances
    from .printing import print_summary

    metal = known_material(conductivity, sheet_resistance, None, conductor)
    design = line_pair_design(
        Stack(permittivity, loss_tangent, height * MM, metal, thickness * MM),
        parse_band(band),
        parse_frequency(at) if at else None,
        width and width * MM,
        longest * MM,
        step,
        tolerances(False, tolerance),
    )
    print_summary(design.summary, as_json)
