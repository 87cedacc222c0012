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
    from ...simulators.em import Dielectric, Microstrip, width_for_impedance
    from ..units import MM, parse_frequency
    from ..views.design import summarise_line_design
    from .inputs import known_material
    from .printing import print_summary

    at_hz, substrate = parse_frequency(frequency), Dielectric(permittivity, loss_tangent)
    substrate.check()
    metres = (
        width_for_impedance(impedance, height * MM, permittivity, at_hz, thickness * MM)
        if width is None
        else width * MM
    )
    strip = Microstrip(metres, height * MM, thickness * MM)
    strip.check()
    metal = known_material(conductivity, sheet_resistance, None, conductor).held_conductor(at_hz)
    print_summary(summarise_line_design(strip, strip.mode(at_hz, substrate, metal), at_hz), as_json)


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
    from ...simulators.em import Dielectric, design_patch
    from ..errors import InputError
    from ..files.atomic import write_atomically
    from ..files.cutting_pattern import format_cutting_pattern
    from ..files.geometry import format_geometry
    from ..units import MM, format_frequency, parse_frequency
    from ..views.design import summarise_patch_design
    from .inputs import known_material
    from .printing import print_summary

    at_hz = parse_frequency(frequency)
    svg = svg or (output.parent / f"{output.stem}.svg" if output else None)
    if svg and svg == output:
        raise InputError("-o names the geometry file, such as patch.toml; --svg names the cutting pattern.")
    metal = known_material(conductivity, sheet_resistance, None, conductor).held_conductor(at_hz)
    design = design_patch(
        at_hz, height * MM, Dielectric(permittivity, loss_tangent), metal, None if width is None else width * MM
    )
    caption = (
        f"{format_frequency(at_hz)}, permittivity {permittivity:g}, loss tangent {loss_tangent:g}, height {height:g} mm"
    )
    if output:
        write_atomically(output, format_geometry(design.geometry, caption))
    if svg:
        write_atomically(svg, format_cutting_pattern(design.geometry, caption))
    print_summary(summarise_patch_design(design), as_json)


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
    from ...calibration import KnownMaterial
    from ...calibration.lines import LineOptions, advise_lines
    from ...simulators.em import Dielectric, Microstrip, width_for_impedance
    from ...simulators.em.materials import ISM_HZ
    from ..units import MM, parse_band, parse_frequency
    from ..views.design import summarise_line_advice
    from .inputs import known_material, tolerances
    from .printing import print_summary

    band_hz, at_hz = parse_band(band), parse_frequency(at) if at else None
    centre_hz = at_hz or (ISM_HZ if band_hz[0] <= ISM_HZ <= band_hz[1] else sum(band_hz) / 2)
    metal = known_material(conductivity, sheet_resistance, None, conductor)
    known = metal if step == 1 else KnownMaterial(loss_tangent=loss_tangent, conductor=metal.kind)
    metres = (
        width_for_impedance(50, height * MM, permittivity, centre_hz, thickness * MM) if width is None else width * MM
    )
    advice = advise_lines(
        Microstrip(metres, height * MM, thickness * MM),
        Dielectric(permittivity, loss_tangent, at_hz=centre_hz),
        metal.held_conductor(centre_hz),
        band_hz,
        longest * MM,
        LineOptions(known, tolerances(False, tolerance), at_hz=centre_hz),
    )
    print_summary(summarise_line_advice(advice), as_json)
