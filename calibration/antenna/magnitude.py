"""A trace that has |S11| alone: its noise and ripple, and the two ways in which its dip can come about."""

import math
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from scipy.optimize import least_squares

from ...simulators.em.arrays import Complexes, Reals
from ..reflection import Dip, Reflection
from ..ripple import ECHO_DELAYS, ROUGH_SHARE, UNSEEN_LEVEL, Ripple, TraceErrors, ripple_correlation
from ..uncertainty import Tolerances

UNSEEN_CABLE_LOSS = 0.05  # nepers there and back: with no phase, nothing shows how long a cable is
# A plain dip's five parameters take up most of a ripple, so it is this much larger than what they leave.
_RIPPLE_PER_RESIDUAL = 3.0


class PlainDip(NamedTuple):
    """One resonance, fitted to the magnitudes. It knows nothing of the geometry."""

    hz: float
    half_width_hz: float
    depth: float  # the least |S11|, over the baseline
    baseline: float
    slope: float  # of the baseline, for each half-width

    def s11(self, frequency_hz: Reals) -> Complexes:
        """With the phase of an under-coupled antenna."""
        x = (frequency_hz - self.hz) / self.half_width_hz
        return (self.baseline + self.slope * x) * (self.depth + 1j * x) / (1 + 1j * x)


class MagnitudeScatter(NamedTuple):
    plain: PlainDip
    noise: float  # of one point; for points read off a plot, the reading's
    misfit: float  # RMS of the smooth part of what the plain dip leaves
    ripple: Ripple

    @classmethod
    def of(cls, window: Reflection, dip: Dip, tolerances: Tolerances) -> Self:
        frequency, magnitude = window.frequency_hz, np.abs(window.s11)

        def plain(values: Reals) -> PlainDip:
            return PlainDip(dip.hz + values[0] * dip.width_hz, abs(values[1]) * dip.width_hz, *values[2:])

        start = [0, 0.5, max(magnitude.min(), 0.01), magnitude.max(), 0]
        found = least_squares(lambda values: np.abs(plain(values).s11(frequency)) - magnitude, start, max_nfev=50)
        residual = found.fun * math.sqrt(len(magnitude) / max(len(magnitude) - len(start), 1))
        noise = float(np.sqrt(np.mean(np.diff(residual) ** 2) / 2))
        smooth = math.sqrt(max(np.mean(residual**2) - noise**2, 0))
        # A bench whose connections are exact is a simulated one.
        known = tolerances.ripple or UNSEEN_LEVEL * bool(tolerances.connector)
        return cls(plain(found.x), noise, smooth, Ripple(max(known, _RIPPLE_PER_RESIDUAL * smooth), ECHO_DELAYS[1]))


@dataclass(frozen=True)
class MagnitudeErrors(TraceErrors):
    """Only the part of each error that lies along S11 shows."""

    @classmethod
    def of(cls, trace: Reflection, noise: float, ripple: Ripple) -> Self:
        along = np.exp(1j * np.angle(trace.s11))
        correlation = ripple_correlation(trace, trace, ripple.delay) * np.outer(along.conj(), along)
        powers, axes = np.linalg.eigh(np.real(correlation))
        return cls(ripple, noise, axes.T, powers + ROUGH_SHARE)

    @property
    def noise_share(self) -> Reals:
        return self.noise**2 / self.variances

    def whitened(self, errors: Complexes) -> Reals:
        return np.real(self.axes @ errors) * np.sqrt(2 / self.variances)
