"""A Wheeler cap as a cavity: its modes, and sizes that keep clear of them."""

import itertools
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.constants import c
from scipy.special import jn_zeros, jnp_zeros

from .errors import InputError, require_positive

# The antenna's board and metal pull a mode down, by up to about this share.
_LOADING = 0.04
_MOST_WAVELENGTHS = 20


class CapMode(NamedTuple):
    name: str
    hz: float  # of the empty cap
    dipolar: bool  # it has the symmetry of a patch at the centre, and so couples strongly

    def distance(self, frequency_hz: float) -> float:
        """Relative to `frequency_hz`, from the range in which the loaded mode may lie."""
        return max(self.hz * (1 - _LOADING) - frequency_hz, frequency_hz - self.hz, 0) / frequency_hz


@dataclass(frozen=True)
class Cap:
    """Inner sizes in metres: `across` is a cylinder's diameter, or the two sides of a box."""

    across: tuple[float, ...]
    height: float

    def __post_init__(self) -> None:
        if len(self.across) not in (1, 2):
            raise InputError("A cap is diameter × height, or length × width × height.")
        for size in (*self.across, self.height):
            require_positive("size of a cap", size)

    def __str__(self) -> str:
        return " × ".join(f"{size * 1e3:.4g}" for size in (*self.across, self.height)) + " mm"

    def modes(self, highest_hz: float) -> list[CapMode]:
        """By rising frequency. TM and TE are with respect to the cap's height."""
        most = 2 * math.pi * highest_hz / c
        if most * max(*self.across, self.height) > 2 * math.pi * _MOST_WAVELENGTHS:
            raise InputError(f"A cap of {self} is over {_MOST_WAVELENGTHS} wavelengths across. Is it in millimetres?")
        modes = [
            CapMode(
                f"{family}{m},{n},{p}" if max(m, n, p) > 9 else f"{family}{m}{n}{p}",
                k * c / (2 * math.pi),
                m == 1 if len(self.across) == 1 else (m + n) % 2 == 1,
            )
            for family, m, n, cutoff in self._cross_section_modes(most)
            for p in range(family == "TE", int(most * self.height / math.pi) + 1)
            if (k := math.hypot(cutoff, p * math.pi / self.height)) <= most
        ]
        return sorted(modes, key=lambda mode: mode.hz)

    def nearest_mode(self, frequency_hz: float) -> CapMode | None:
        return min(self.modes(1.4 * frequency_hz), key=lambda mode: mode.distance(frequency_hz), default=None)

    def _cross_section_modes(self, most: float) -> list[tuple[str, int, int, float]]:
        if len(self.across) == 1:
            radius = self.across[0] / 2
            count = int(most * radius / math.pi) + 2
            return [
                (family, m, n, float(zero) / radius)
                for family, zeros in (("TM", jn_zeros), ("TE", jnp_zeros))
                for m in range(int(most * radius) + 1)
                for n, zero in enumerate(zeros(m, count), 1)
            ]
        return [
            (family, m, n, math.pi * math.hypot(m / self.across[0], n / self.across[1]))
            for m, n in itertools.product(*(range(int(most * side / math.pi) + 1) for side in self.across))
            for family in ["TM"] * bool(m and n) + ["TE"] * bool(m or n)
        ]


def clear_cap(frequency_hz: float, least_diameter: float) -> Cap:
    """A low cylinder of at least this diameter, in the middle of a wide gap between modes."""
    wavelength = c / frequency_hz
    height = math.floor(wavelength / 3 * 1e3) / 1e3 or wavelength / 3
    # In so low a cap only TM modes that are uniform over the height are near, and they scale with the diameter.
    widest = 1.5 * max(least_diameter, wavelength)
    diameters = np.array([widest * mode.hz / frequency_hz for mode in Cap((widest,), height).modes(1.2 * frequency_hz)])
    middles, gaps = np.sqrt(diameters[1:] * diameters[:-1] * (1 - _LOADING)), diameters[1:] / diameters[:-1]
    return Cap((round(float(middles[np.argmax(gaps * (middles >= least_diameter))]), 3),), height)
