"""The quasi-TEM mode of a microstrip line.

Hammerstad and Jensen's static model with strip thickness, and Kirschning and Jansen's dispersion, both from
scikit-rf's functions. Its `MLine` class does not serve as a whole: it divides by εr − 1, its dispersion of the
impedance has a pole near ε_eff = 1.02, and it knows no resistive sheet.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.constants import c, mu_0
from skrf.media.mline import hammerstad_ab, hammerstad_er, hammerstad_zl, kirsching_er

from .arrays import Complexes, Reals
from .errors import InputError, require_at_least, require_positive
from .materials import Conductor, Dielectric

FREE_SPACE_IMPEDANCE = mu_0 * c
WIDTH_TO_HEIGHT_RANGE = (0.01, 100.0)


def wavenumber(frequency_hz: Reals | float) -> Reals:
    """k0 in rad/m."""
    return 2 * np.pi * np.asarray(frequency_hz) / c


class LineMode(NamedTuple):
    gamma: Complexes  # α + jβ, per metre
    impedance: Complexes  # ohms


@dataclass(frozen=True)
class Microstrip:
    """A strip over a ground plane of the same conductor.

    The strip's `width` and `thickness`, and the substrate's `height`, are in metres. The model holds for widths of
    0.01 to 100 heights, which `check` enforces.
    """

    width: float
    height: float
    thickness: float = 0.0

    def check(self) -> None:
        require_positive("strip width", self.width)
        require_positive("substrate height", self.height)
        require_at_least("conductor thickness", self.thickness, 0)
        least, most = WIDTH_TO_HEIGHT_RANGE
        if not least <= self.width / self.height <= most:
            raise InputError(
                f"The strip is {self.width / self.height:.3g} times as wide as the substrate is high; the line "
                f"model holds from {least:g} to {most:g}. Check both, and their units."
            )
        if self.thickness >= min(self.width, self.height):
            raise InputError("The conductor must be thinner than the strip is wide and the substrate is high.")

    def mode(self, frequency_hz: Reals | float, substrate: Dielectric, conductor: Conductor) -> LineMode:
        """γ per metre and the characteristic impedance in ohms, at each frequency."""
        return self.mode_for(
            frequency_hz,
            substrate.complex_permittivity(frequency_hz),
            conductor.surface_impedance(frequency_hz),
        )

    def mode_for(self, frequency_hz: Reals | float, permittivity: Complexes, surface: Complexes) -> LineMode:
        """The mode for a complex permittivity and a surface impedance, one of each a frequency.

        The formulas are analytic in εr, so a complex εr yields the dielectric loss with no filling factor, and
        with no special case at εr = 1. Conductor loss is Hammerstad and Jensen's: a series impedance of
        2·Zs·Ki/w per metre, Ki = exp(−1.2·(Z/η0)^0.7). Z is that of the strip in air, for a substrate does not move
        the current. scikit-rf's `MLine` takes the loaded line's, and so has more loss.
        """
        frequency = np.asarray(frequency_hz)
        static, static_impedance, width_ratio = self._static(permittivity)
        effective = kirsching_er(width_ratio, frequency * self.height * 1e-6, permittivity, static)
        # Definitions of a dispersive impedance differ by a few per cent. This one rises as the power-current
        # impedance does, and stays put in air.
        impedance = static_impedance * np.sqrt(effective / static)
        gamma = 1j * wavenumber(frequency) * np.sqrt(effective)
        crowding = np.exp(
            -1.2 * (hammerstad_zl(self.width / self.height + self._widening) / FREE_SPACE_IMPEDANCE) ** 0.7
        )
        series = np.sqrt(1 + 2 * surface * crowding / (self.width * gamma * impedance))
        return LineMode(gamma * series, impedance * series)

    @property
    def _widening(self) -> float:
        """What the strip's thickness adds to w/h, in air."""
        ratio, thickness = self.width / self.height, self.thickness / self.height
        if thickness <= 0:
            return 0.0
        return thickness / np.pi * np.log1p(4 * np.e / thickness * np.tanh(np.sqrt(6.517 * ratio)) ** 2)

    def _static(self, permittivity: Complexes) -> tuple[Complexes, Complexes, Complexes]:
        """ε_eff and impedance at 0 Hz, and w/h widened by the strip's thickness."""
        ratio, widening = self.width / self.height, self._widening
        mixed = ratio + widening * (1 + 1 / np.cosh(np.sqrt(permittivity - 1 + 0j))) / 2
        thin = hammerstad_er(mixed, permittivity, *hammerstad_ab(mixed, permittivity))
        in_air = hammerstad_zl(mixed)
        return thin * (hammerstad_zl(ratio + widening) / in_air) ** 2, in_air / np.sqrt(thin), mixed
