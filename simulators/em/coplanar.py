"""The quasi-TEM mode of a coplanar line, with or without a ground below.

scikit-rf's `CPW` does not serve: it divides by εr − 1, its correction for thickness can take a quarter off the
impedance, and it knows no resistive sheet. docs/theory.md has the equations.
"""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import polynomial
from scipy.constants import c, mu_0

from .arrays import Complexes, Reals
from .errors import InputError, require_positive
from .microstrip import FREE_SPACE_IMPEDANCE, LineMode, Microstrip, wavenumber
from .slots import slot_capacitances

MOST_GAP_RATIO = 10.0  # to the substrate's height, and to the strip's width
USUAL_FOIL = 35e-6  # for the loss, which has no limit on a bulk strip of no thickness
_SAMPLED = np.array([1.05, 1.5, 2.5, 5.0, 15.0])  # permittivities
_SHEET_EDGE = 20.0  # a sheet's edge is as blunt as that of a foil this many times Rs/ωμ0 thick


@dataclass(frozen=True, kw_only=True)
class Coplanar(Microstrip):
    """A strip with a wide ground on either side, `gap` metres away, and one below if it is `backed`.

    All are of one conductor, and the grounds are joined.
    """

    gap: float
    backed: bool = True

    def check(self) -> None:
        super().check()
        require_positive("gap", self.gap)
        if self.gap > MOST_GAP_RATIO * min(self.width, self.height):
            raise InputError(
                f"The coplanar model holds for a gap of up to {MOST_GAP_RATIO:g} times the strip's width and the "
                "substrate's height. Check them, and their units."
                + " Grounds so far away leave a microstrip: give no gap."
                * self.backed
            )
        if self.thickness >= self.gap:
            raise InputError("The conductor must be thinner than the gap is wide.")

    def mode_for(self, frequency_hz: Reals | float, permittivity: Complexes, surface: Complexes) -> LineMode:
        """The mode for a complex permittivity and a surface impedance, one of each a frequency."""
        frequency, section = np.asarray(frequency_hz), _section_of(self)
        filling = polynomial.polyval((permittivity - 1) / (permittivity + 1), section.filling)
        static = np.sqrt(1 + filling * (permittivity - 1))
        index = static + (np.sqrt(permittivity) - static) * self._drawn_in(frequency, permittivity)
        gamma, impedance = 1j * wavenumber(frequency) * index, FREE_SPACE_IMPEDANCE / (section.in_air * index)
        # A sheet has no reactance, and its two faces are one current; a bulk metal has as much as its resistance.
        as_sheet = np.maximum(np.cos(2 * np.angle(surface)), 0)
        blunting = _SHEET_EDGE * np.abs(surface) / (2j * np.pi * frequency * mu_0)
        in_sheet = section.resistance(self.thickness + blunting + 1e-12, faces=2)
        in_bulk = section.resistance(self.thickness or USUAL_FOIL, faces=1)
        series = np.sqrt(1 + surface * (in_bulk + as_sheet * (in_sheet - in_bulk)) / (gamma * impedance))
        return LineMode(gamma * series, impedance * series)

    def _drawn_in(self, frequency: Reals, permittivity: Complexes) -> Reals:
        """Frankel's dispersion: how far √ε_eff has gone from its static value to √εr."""
        shape = np.log(np.clip(self.width / self.height, 0.1, 5))
        exponent, offset = 0.54 - (0.64 - 0.015 * shape) * shape, 0.43 - (0.86 - 0.54 * shape) * shape
        rise = (4 * self.height * frequency * np.sqrt(np.abs(permittivity - 1)) / c) ** 1.8
        return rise / (rise + np.exp(offset) * np.clip(self.width / self.gap, 0.1, 5) ** exponent)


def strip_of(width: float, height: float, thickness: float, gap: float | None, backed: bool = True) -> Microstrip:
    """Coplanar if it has a gap."""
    if gap is not None:
        return Coplanar(width, height, thickness, gap=gap, backed=backed)
    if not backed:
        raise InputError("A line with no ground below is coplanar: give its gap.")
    return Microstrip(width, height, thickness)


class _Section(NamedTuple):
    """Capacitances are over ε0. The pairs are for the strip's edges, and the grounds'."""

    in_air: float
    filling: Reals  # (ε_eff − 1)/(εr − 1), as a polynomial in (εr − 1)/(εr + 1)
    by_edges: Reals  # the rise of `in_air` for each metre that they move into the gap
    reaches: Reals  # how far their crowded current extends
    by_faces: float  # the same rise for the ground below and the gap's walls

    def resistance(self, thickness: Complexes | float, faces: int) -> Complexes:
        """Per metre and per ohm of surface resistance, by Wheeler's rule of the incremental inductance."""
        at_edges = sum(
            rise * (1 + np.log(4 * np.pi * reach / thickness + 1) / np.pi)
            for rise, reach in zip(self.by_edges, self.reaches, strict=True)
        )
        return np.asarray((faces * at_edges + self.by_faces) / self.in_air**2)


@lru_cache(maxsize=256)
def _section_of(line: Coplanar) -> _Section:
    width, gap, height, thickness = line.width, line.gap, line.height, line.thickness
    empty, *filled = slot_capacitances(width, gap, height, line.backed, np.r_[1, _SAMPLED])
    step = 1e-3 * min(width, gap, height)
    moved = ((width + 2 * step, gap - step, height), (width, gap - step, height), (width, gap, height - step))
    *by_edges, by_height = ((slot_capacitances(*each, line.backed, np.ones(1))[0] - empty) / step for each in moved)
    reaches = 1 / np.hypot(1 / np.array([width, width + 2 * gap]) + 1 / gap, line.backed * np.pi / height)
    # Thickness acts as edges that lie further out, in air. The constant makes high walls a pair of plates.
    outwards = thickness / (2 * np.pi) * np.log(4 * np.pi * np.e * reaches / (thickness or 1) + np.exp(np.pi**2 / 2))
    walls = float(outwards @ by_edges)
    filling = (np.array(filled) - empty) / (_SAMPLED - 1) / (empty + walls)
    fitted = polynomial.polyfit((_SAMPLED - 1) / (_SAMPLED + 1), filling, len(_SAMPLED) - 1)
    return _Section(empty + walls, fitted, np.array(by_edges), reaches, 2 * by_height + 2 * walls / gap)
