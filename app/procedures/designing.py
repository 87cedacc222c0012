"""Designs of lines and patches, for the command line and the window alike. Units are SI."""

from dataclasses import dataclass

from ...calibration import KnownMaterial, Tolerances
from ...calibration.lines import LineOptions, advise_lines
from ...simulators.em import Dielectric, Microstrip, design_patch, width_for_impedance
from ...simulators.em.materials import ISM_HZ
from ..files.geometry import format_geometry
from ..methods.antenna.cutting_pattern import format_cutting_pattern
from ..units import MM, format_frequency
from ..views.design import summarise_line_advice, summarise_line_design, summarise_patch_design
from ..views.elements import Summary


@dataclass(frozen=True)
class Stack:
    """A guess at the substrate, and the conductor on it."""

    permittivity: float
    loss_tangent: float
    height: float
    metal: KnownMaterial
    thickness: float = 0.0

    def substrate(self) -> Dielectric:
        substrate = Dielectric(self.permittivity, self.loss_tangent)
        substrate.check()
        return substrate

    def strip(self, width: float | None, at_hz: float, impedance: float = 50.0) -> Microstrip:
        """Of that width; without one, of that impedance."""
        if width is None:
            width = width_for_impedance(impedance, self.height, self.permittivity, at_hz, self.thickness)
        strip = Microstrip(width, self.height, self.thickness)
        strip.check()
        return strip


@dataclass(frozen=True)
class Design:
    summary: Summary
    geometry_toml: str | None = None
    pattern_svg: str | None = None


def line_design(stack: Stack, at_hz: float, impedance: float, width: float | None) -> Design:
    substrate, strip = stack.substrate(), stack.strip(width, at_hz, impedance)
    return Design(summarise_line_design(strip, strip.mode(at_hz, substrate, stack.metal.held_conductor(at_hz)), at_hz))


def line_pair_design(
    stack: Stack,
    band_hz: tuple[float, float],
    at_hz: float | None,
    width: float | None,
    longest: float,
    step: int,
    tolerances: Tolerances = Tolerances(),
) -> Design:
    at_hz = at_hz or (ISM_HZ if band_hz[0] <= ISM_HZ <= band_hz[1] else sum(band_hz) / 2)
    known = stack.metal if step == 1 else KnownMaterial(loss_tangent=stack.loss_tangent, conductor=stack.metal.kind)
    advice = advise_lines(
        stack.strip(width, at_hz),
        Dielectric(stack.permittivity, stack.loss_tangent, at_hz=at_hz),
        stack.metal.held_conductor(at_hz),
        band_hz,
        longest,
        LineOptions(known, tolerances, at_hz=at_hz),
    )
    return Design(summarise_line_advice(advice))


def patch_design(stack: Stack, at_hz: float, width: float | None) -> Design:
    design = design_patch(at_hz, stack.height, stack.substrate(), stack.metal.held_conductor(at_hz), width)
    caption = (
        f"{format_frequency(at_hz)}, permittivity {stack.permittivity:g}, loss tangent {stack.loss_tangent:g}, "
        f"height {stack.height / MM:g} mm"
    )
    return Design(
        summarise_patch_design(design),
        format_geometry(design.geometry, caption),
        format_cutting_pattern(design.geometry, caption),
    )
