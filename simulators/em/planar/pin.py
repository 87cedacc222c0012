"""A pin from the ground to the patch, and the current that attaches it.

One ampere runs up the pin, uniform over the height. On the patch it spreads radially, as exp(−ρ²/s²)/2πρ, and leaves
a Gaussian charge that the patch's own functions take up. So the joint holds no point charge, and no cell need be as
small as the pin. Both currents are round, which makes them factors on the slab's kernels.
"""

import math
from typing import NamedTuple

import numpy as np

from ..arrays import Complexes, Reals
from .slab import Kernels

# A Gaussian current of this width has the inductance of a tube of radius 1: they share their geometric mean distance.
_WIDTH_PER_RADIUS = math.exp(np.euler_gamma / 2) / math.sqrt(2)
_WIDTHS_TO_THE_EDGE = 2.5  # 0.2 % of the attachment's current is left there


class Pin(NamedTuple):
    """On the centre line at `x`. `clearance` is the distance to the metal's nearest edge. All in metres."""

    x: float
    radius: float
    clearance: float

    @property
    def core(self) -> float:
        return _WIDTH_PER_RADIUS * self.radius

    @property
    def spread(self) -> float:
        """The attachment's width s."""
        return max(self.clearance / _WIDTHS_TO_THE_EDGE, self.core)

    def spectra(self, k: Complexes) -> tuple[Complexes, Complexes]:
        """Of the pin's current, and of the charge that the attachment leaves."""
        return np.exp(-((k * self.core / 2) ** 2)), np.exp(-((k * self.spread / 2) ** 2))

    def kernels(self, slab: Kernels, k: Complexes, surface_impedance: Complexes | complex) -> Kernels:
        """With `mixed` and `launch` made those of pin and attachment together, seen as a source at one point."""
        pin, left = self.spectra(k)
        # A radial current reacts through its divergence, which is the pin less what is left.
        radial = (slab.current + surface_impedance) / k**2
        return slab._replace(
            mixed=slab.mixed * pin + radial * (pin - left), launch=slab.launch * pin**2 + radial * (pin**2 - left**2)
        )

    def attachment(self, x: Reals, y: Reals) -> tuple[Reals, Reals]:
        """Its surface current along x and along y, in A/m, on this grid."""
        along, across = x[:, None] - self.x, y[None]
        squared = np.maximum(along**2 + across**2, 1e-6 * self.radius**2)
        size = (np.exp(-squared / self.spread**2) - np.exp(-squared / self.core**2)) / (2 * np.pi * squared)
        return size * along, size * across
