"""The material at each frequency on its own: the line model, inverted."""

import numpy as np

from ...simulators.em.arrays import Complexes, Reals
from ...simulators.em.materials import Conductor
from ...simulators.em.microstrip import Microstrip, wavenumber
from ..material import KnownMaterial


def invert_line(
    frequency_hz: Reals, gamma: Complexes, strip: Microstrip, known: KnownMaterial, at_hz: float, roughness: float = 0.0
) -> tuple[Reals, Reals]:
    """εr and the unknown loss (tanδ, or Rs at each frequency) at which the model has this γ.

    Newton's method on both at once, since a bulk conductor's reactance slows the wave as well. NaN where no
    material gives this γ. Noise can make a loss negative; it is left so, or averages would be biased.
    """
    held = known.held(at_hz)
    per_ohm = Conductor(1.0, known.kind, at_hz).surface_impedance(frequency_hz)
    surface = Conductor(held, known.kind, at_hz, roughness).surface_impedance(frequency_hz)  # in step 1

    def model(permittivity: Reals, loss: Reals) -> Complexes:
        if known.step == 1:
            return strip.mode_for(frequency_hz, permittivity * (1 - 1j * loss), surface).gamma
        return strip.mode_for(frequency_hz, permittivity * (1 - 1j * held), loss * per_ohm / per_ohm.real).gamma

    permittivity = (gamma.imag / wavenumber(frequency_hz)) ** 2
    loss = np.zeros_like(permittivity)
    with np.errstate(all="ignore"):
        for _ in range(5):
            here = model(permittivity, loss)
            by_permittivity = (model(permittivity + 1e-6, loss) - here) / 1e-6
            by_loss = (model(permittivity, loss + 1e-6) - here) / 1e-6
            determinant = np.imag(np.conj(by_permittivity) * by_loss)
            permittivity = permittivity + np.imag(np.conj(gamma - here) * by_loss) / determinant
            loss = loss + np.imag(np.conj(by_permittivity) * (gamma - here)) / determinant
        solved = np.abs(model(permittivity, loss) - gamma) < 1e-6 * np.abs(gamma)
    return np.where(solved, permittivity, np.nan), np.where(solved, loss, np.nan)
