"""γ at one frequency from the points around it, with no model of the line."""

import numpy as np

from ...simulators.em.microstrip import wavenumber
from ..uncertainty import least_squares_gain
from .observations import Estimate, Observations, rows
from .propagation import DB_PER_NEPER

_REACH = 0.25  # of the frequency, to either side
_LEAST_NEIGHBOURS = 8


def local_gamma(seen: Observations, at_hz: float) -> Estimate:
    """The values are `alpha` and `beta`, from a straight line through γ/k0."""
    offset = seen.frequency_hz / at_hz - 1
    # Beside a gap or the band's end it reaches further, to have points on which to stand.
    reach = max(_REACH + np.abs(offset).min(), 1.2 * np.sort(np.abs(offset))[:_LEAST_NEIGHBOURS][-1])
    nearness = np.sqrt(np.maximum(1 - (offset / reach) ** 2, 0))
    design = np.column_stack([np.ones(len(offset)), offset]) * (seen.lines.span * (offset + 1))[:, None]
    spreads = np.split(seen.spread(), 2)
    alpha, beta = (
        least_squares_gain(design * (nearness / spread)[:, None]) * (nearness / spread) for spread in spreads
    )
    fitted = alpha @ seen.angle.real + 1j * (beta @ seen.angle.imag)
    zeros = np.zeros(len(offset))
    gain = np.array([np.r_[alpha[0], zeros], np.r_[zeros, beta[0]]])
    # Far away the straight line says nothing, so its misfit there is no error.
    residual = (seen.angle - design @ fitted) * (nearness > 0)
    return Estimate(dict(zip(("alpha", "beta"), (gain @ rows(seen.angle)).tolist(), strict=True)), gain, residual)


def effective_and_attenuation(gamma: Estimate, at_hz: float) -> Estimate:
    """ε_eff (the thesis's 5.12) and the attenuation in dB/m."""
    beta, k0 = gamma.values["beta"], float(wavenumber(at_hz))
    values = {"attenuation": gamma.values["alpha"] * DB_PER_NEPER, "effective": (beta / k0) ** 2}
    return Estimate(values, gamma.gain * np.array([[DB_PER_NEPER], [2 * beta / k0**2]]), gamma.residual)
