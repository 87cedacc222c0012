"""Two published models of a rough bulk conductor. A roughness is the RMS height Rq, in metres."""

import numpy as np
from scipy.constants import mu_0

from .arrays import Complexes, Reals
from .errors import InputError

SMOOTH_FOIL, STANDARD_FOIL = 0.3e-6, 2e-6  # tape or rolled foil; a circuit board's electrodeposited one
# No foil is smoother, and any that is typed in millimetres comes out so.
_LEAST_ROUGHNESS, _MOST_ROUGHNESS = 0.02e-6, 20e-6
# Zero and pole in Hz, and power: Grujić's fit, for 1 µm on copper.
_GRADIENT_TERMS = (
    (8.655e7, 1.7702e9, 0.50074),
    (2.3039e9, 7.1614e13, 0.45270),
    (4.6915e13, 1.6413e16, 0.43005),
    (2.7795e14, 4.9260e12, 0.29384),
)
_GRADIENT_METRES, _GRADIENT_CONDUCTIVITY = 1e-6, 5.8e7


def require_roughness(roughness: float) -> None:
    if roughness and not _LEAST_ROUGHNESS <= roughness <= _MOST_ROUGHNESS:
        raise InputError(
            f"The roughness (Rq, the RMS height) is in µm: from {_LEAST_ROUGHNESS * 1e6:g} to "
            f"{_MOST_ROUGHNESS * 1e6:g}, or 0 for a smooth conductor."
        )


def hammerstad_factor(frequency_hz: Reals | float, conductivity: float, roughness: float) -> Reals:
    """On the surface resistance: from 1, up to 2 where the roughness is well above the skin depth."""
    in_skin_depths_squared = roughness**2 * np.pi * np.asarray(frequency_hz) * mu_0 * conductivity
    return 1 + 2 / np.pi * np.arctan(1.4 * in_skin_depths_squared)


def gradient_impedance(frequency_hz: Reals, conductivity: float, roughness: float) -> Complexes:
    """In Ω per square, where the conductivity sets in gradually. It has no upper limit, and adds delay too."""
    size = roughness / _GRADIENT_METRES
    scaled = frequency_hz * size**2 * conductivity / _GRADIENT_CONDUCTIVITY
    terms = [(1 + (1j * scaled / zero) ** n) / (1 + (1j * scaled / pole) ** n) for zero, pole, n in _GRADIENT_TERMS]
    return (1 + 1j) * np.sqrt(np.pi * frequency_hz * mu_0 / conductivity) * np.prod(terms, axis=0)
