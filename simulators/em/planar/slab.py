"""The grounded slab in the spectral domain, as functions of the radial wavenumber k.

The sources are a surface current J on top, and the launch: a current v that runs from the ground to the top,
uniform over the height. With Q = ∇·J − v, which is −jω times the charge, two sources react by

    current·J·J' + charge·Q·Q' + mixed·(Q·v' + v·Q') + launch·v·v'.

This follows from the slab's TE and TM transmission lines, with v replaced by the current that it would drive
in a metal lid. Each of the four is a function of distance alone.
"""

from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from ..arrays import Complexes, Reals
from ..microstrip import FREE_SPACE_IMPEDANCE


class Kernels(NamedTuple):
    current: Complexes
    charge: Complexes
    mixed: Complexes
    launch: Complexes


class SlabWaves:
    """`k` lies on the real axis or above it, where the principal roots decay away from the slab."""

    def __init__(self, k: Complexes, k0: Reals | float, permittivity: Complexes | complex, height: float) -> None:
        self._k2, self._k0, self._height = k**2 + 0j, k0, height
        self._inside2 = permittivity * k0**2
        air, slab = np.sqrt(self._k2 - k0**2), np.sqrt(self._k2 - self._inside2)
        decay = np.exp(-slab * height)
        coth, csch = (1 + decay**2) / (1 - decay**2), 2 * decay / (1 - decay**2)
        te, tm = 1 / (air + slab * coth), air / (1 + permittivity * coth * air / slab)
        self.slab_decay2 = slab**2
        # The impedances that a current on top sees, and the share of that current which returns in the ground.
        self.te = 1j * k0 * FREE_SPACE_IMPEDANCE * te
        self.tm = -1j * FREE_SPACE_IMPEDANCE / k0 * tm
        self._te_return, self._tm_return = te * slab * csch, tm * permittivity * csch / slab

    def kernels(self, ground_impedance: Complexes | complex = 0) -> Kernels:
        """The ground's surface impedance enters to first order, as Zs·H·H' over the ground."""
        k2, lid = self._k2, self._inside2 / self.slab_decay2
        te = self.te + ground_impedance * self._te_return**2
        launch_return = k2 / self.slab_decay2 - self._tm_return * lid
        post = 1j * self._k0 * FREE_SPACE_IMPEDANCE * self._height / self.slab_decay2
        return Kernels(
            current=te,
            charge=(self.tm + ground_impedance * self._tm_return**2 - te) / k2,
            mixed=(-self.tm * lid + ground_impedance * self._tm_return * launch_return - te) / k2,
            launch=(self.tm * lid**2 + ground_impedance * launch_return**2 - te) / k2 + post,
        )


class SurfaceWave(NamedTuple):
    wavenumber: float
    residue: float  # the magnitude of that of k·Z_TM


def surface_wave(k0: float, permittivity: float, height: float) -> SurfaceWave | None:
    """The TM0 pole of the lossless slab; air has none."""
    if permittivity < 1 + 1e-6:
        return None
    cutoff = k0 * np.sqrt(permittivity - 1)

    def across(decay: float) -> float:
        return float(np.sqrt(max(cutoff**2 - decay**2, 0)))

    least = across(min(cutoff, np.pi / (2 * height)))
    decay = brentq(
        lambda u: permittivity * u * np.cos(across(u) * height) - across(u) * np.sin(across(u) * height),
        least,
        cutoff,
        xtol=1e-14,
    )
    kz, angle = across(decay), across(decay) * height
    slope = 1 / decay**2 + permittivity * decay * (angle / np.sin(angle) ** 2 + 1 / np.tan(angle)) / kz**3
    return SurfaceWave(float(np.hypot(k0, decay)), FREE_SPACE_IMPEDANCE / k0 * decay / slope)
