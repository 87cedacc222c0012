"""Dimensions for a wanted impedance or frequency."""

import math
from collections.abc import Callable
from dataclasses import astuple, dataclass, replace

import numpy as np
from scipy.constants import c
from scipy.optimize import brentq, least_squares

from .arrays import Reals
from .coplanar import MOST_GAP_RATIO, strip_of
from .errors import InputError, require_at_least, require_positive
from .findings import Finding, ghz
from .materials import COPPER, PERFECT_CONDUCTOR, Conductor, Dielectric
from .microstrip import WIDTH_TO_HEIGHT_RANGE
from .patch import PatchSimulation, simulate_patch, usual_band
from .patch_geometry import Patch, PatchGeometry, ProbePatchGeometry, inset_of, wide_line
from .planar.response import REFERENCE_OHM, reflection_of
from .planar.solver import PlanarSolver

_MATCHED_DB = -15.0


@dataclass(frozen=True)
class PatchDesign:
    """A patch's dimensions in metres, its match in dB, and its simulation, which carries any findings."""

    geometry: Patch
    s11_db: float  # at the wanted frequency
    simulation: PatchSimulation


def width_for_impedance(
    impedance: float,
    height: float,
    permittivity: float,
    frequency_hz: float,
    thickness: float = 0.0,
    *,
    gap: float | None = None,
    backed: bool = True,
) -> float:
    """The width of the strip that has `impedance` ohms. It, `height` and the strip's `thickness` are in metres.

    With a `gap` in metres the line is coplanar, and has a ground below if it is `backed`.
    """
    require_positive("substrate height", height)
    require_at_least("permittivity", permittivity, 1)
    require_at_least("conductor thickness", thickness, 0)
    ratios = WIDTH_TO_HEIGHT_RANGE
    if gap is not None:
        strip_of(ratios[1] * height / 2, height, thickness, gap, backed).check()
        ratios = max(ratios[0], gap / MOST_GAP_RATIO / height), ratios[1]

    def impedance_of(ratio: float) -> float:
        strip = strip_of(ratio * height, height, thickness, gap, backed)
        return float(strip.mode(frequency_hz, Dielectric(permittivity), PERFECT_CONDUCTOR).impedance.real)

    highest, lowest = map(impedance_of, ratios)
    if not lowest < impedance < highest:
        raise InputError(
            f"On this substrate{', with this gap,' * bool(gap)} a line can have {lowest:.3g} to {highest:.3g} Ω."
        )
    return height * brentq(lambda ratio: impedance_of(ratio) - impedance, *ratios)


def design_patch(
    frequency_hz: float,
    height: float,
    substrate: Dielectric,
    conductor: Conductor = COPPER,
    width: float | None = None,
    *,
    probe_diameter: float | None = None,
) -> PatchDesign:
    """A patch matched to 50 Ω: textbook proportions, then length and inset from the field solver.

    The substrate's `height` and the patch's `width` are in metres; without a width, one is chosen. With a
    `probe_diameter`, a pin feeds it. Dimensions are rounded to a micrometre. Where no inset gives a match, the best one
    comes with a finding.
    """
    substrate.check()
    conductor.check()
    require_positive("frequency", frequency_hz)
    permittivity, wavelength = substrate.permittivity, c / frequency_hz
    feed_width = width_for_impedance(REFERENCE_OHM, height, permittivity, frequency_hz) if probe_diameter is None else 0
    usual_width = wavelength / math.sqrt(2 * (permittivity + 1))
    margin = max(wavelength / 6, 6 * height)

    def matched(patch_width: float) -> tuple[float, Patch]:
        require_positive("patch width", patch_width)
        index, fringe = wide_line(patch_width, height, permittivity)
        gap = min(max(height, wavelength / 120), (patch_width - feed_width) / 6)
        if gap <= 0 or wavelength / (2 * index) - 2 * fringe < 2 * height:
            raise InputError(
                "There is no room for this patch and its 50 Ω feed: it is too narrow, or its substrate too high."
            )

        def patch(length: float, inset: float) -> Patch:
            board = (height, length + 2 * margin, patch_width + 2 * margin)
            if probe_diameter is None:
                return PatchGeometry(length, patch_width, margin, inset * length, gap, feed_width, *board)
            return ProbePatchGeometry(length, patch_width, max(inset * length, probe_diameter), probe_diameter, *board)

        return _match(patch, wavelength / (2 * index) - 2 * fringe, frequency_hz, substrate, conductor)

    # On a lossy substrate even the edge may have less than 50 Ω; a narrower patch has more.
    candidates = []
    for patch_width in [usual_width * share for share in (1, 0.7, 0.5)] if width is None else [width]:
        if not candidates or (candidates[-1][0] > 0.03 and patch_width > 2 * feed_width):
            candidates.append(matched(patch_width))
    best = min(candidates, key=lambda each: each[0])[1]
    geometry = type(best)(*(round(size, 6) for size in astuple(best)))
    simulation = simulate_patch(geometry, substrate, conductor)
    s11_db = 20 * math.log10(np.interp(frequency_hz, simulation.frequency_hz, np.abs(simulation.s11)))
    if s11_db > _MATCHED_DB:
        message = (
            f"No inset matches this patch: S11 is {s11_db:.1f} dB at {ghz(frequency_hz)}. Try another width or height."
        )
        simulation = replace(simulation, findings=(*simulation.findings, Finding("not-matched", message)))
    return PatchDesign(geometry, s11_db, simulation)


def _match(
    patch: Callable[[float, float], Patch],
    length: float,
    frequency_hz: float,
    substrate: Dielectric,
    conductor: Conductor,
) -> tuple[float, Patch]:
    """|S11| and the patch, for the length and the inset (a fraction of it) that bring S11 nearest to zero."""
    inset = 0.25
    # First the resonance, since away from it S11 hardly tells which way to go.
    for _ in range(2):
        length *= simulate_patch(patch(length, inset), substrate, conductor).dip_hz / frequency_hz
    found = _tuned(patch, length, inset, frequency_hz, substrate, conductor)
    if isinstance(moved := found[1], ProbePatchGeometry):  # its mesh is made for the pin's place
        return _tuned(patch, moved.length, inset_of(moved) / moved.length, frequency_hz, substrate, conductor)
    return found


def _tuned(
    patch: Callable[[float, float], Patch],
    length: float,
    inset: float,
    frequency_hz: float,
    substrate: Dielectric,
    conductor: Conductor,
) -> tuple[float, Patch]:
    highest = usual_band(patch(length, inset), substrate.permittivity)[1]
    mesh = PlanarSolver(patch(length, inset).layout(), highest, substrate.permittivity)

    def mismatch(point: Reals) -> list[float]:
        layout = patch(point[0] * length, point[1]).layout()
        solver = PlanarSolver(layout, highest, substrate.permittivity, like=mesh)
        s11 = reflection_of(np.array(solver.fields(frequency_hz, substrate, conductor).impedance))
        return [float(s11.real), float(s11.imag)]

    found = least_squares(
        mismatch,
        [1, min(inset, 0.48)],
        bounds=([0.85, 0.01], [1.15, 0.48]),
        x_scale=[0.01, 0.1],
        diff_step=1e-5,
        xtol=1e-4,
        ftol=1e-2,
        max_nfev=25,
    )
    return float(np.hypot(*found.fun)), patch(found.x[0] * length, found.x[1])
