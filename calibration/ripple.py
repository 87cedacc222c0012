"""What a calibration leaves in S11, as a random error that is smooth over frequency.

    error = directivity + tracking·S11 + match·S11²

Each of the three is a sum of weak echoes. A fit that is weighted by their covariance rests on what ripple cannot
imitate, and its own covariance tells what ripple does to it. Whatever smooth part of a trace a model misses counts as
ripple too.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from ..simulators.em.arrays import Complexes, Reals
from .reflection import Reflection
from .uncertainty import Tolerances

# The typical delays of the echoes among which a trace chooses: from an adapter to metres of cable.
ECHO_DELAYS = (1.5e-9, 5e-9, 15e-9)
# Shares of the error's power at |S11| = 1. Data sheets put match above directivity, and tracking lowest.
_DIRECTIVITY, _TRACKING, _MATCH = 0.4, 0.1, 0.5
# Echoes from the connector itself turn too slowly to show in a sweep. We take them to have this share of the power.
_SLOW_SHARE, _SLOW_DELAY = 0.5, 0.3e-9
# This share is taken as unrelated from point to point, so that no fit leans hard on the shape assumed for the rest.
ROUGH_SHARE = 0.003
RIPPLE_SPAN_HZ = 500e6  # a sweep shows the ripple over this: a few periods of the echo in a metre of cable
UNSEEN_LEVEL = 0.02
_USUAL_LEVEL = 0.01  # each such step of ripple is taken to be e times rarer
# Those of ripple and of noise that are tried. No model of ours follows a real antenna more closely than the first.
_LEVELS = np.geomspace(3e-4, 0.3, 38)


class Ripple(NamedTuple):
    level: float  # RMS, in a full reflection
    delay: float  # of a typical echo, in seconds


def least_ripple(trace: Reflection, tolerances: Tolerances) -> float:
    """What is known of the bench. Else, since a narrow sweep cannot show its ripple, up to that of a worn one.

    A bench whose connections are exact is a simulated one, and has none.
    """
    if tolerances.ripple or not tolerances.connector:
        return tolerances.ripple
    return UNSEEN_LEVEL * max(1 - float(np.ptp(trace.band_hz)) / RIPPLE_SPAN_HZ, 0)


def level_from_standard(standard: str, reflection: Complexes) -> float:
    """A load shows the directivity alone, and a thru the far port's match too. Of an open or a short only the
    magnitude is known, which shows half of the error's power.
    """
    if standard in ("load", "thru"):
        return float(np.sqrt(np.mean(np.abs(reflection) ** 2) / (_DIRECTIVITY + _MATCH * (standard == "thru"))))
    return float(np.sqrt(2 * np.mean((np.abs(reflection) - 1) ** 2)))


def ripple_correlation(first: Reflection, second: Reflection, delay: float) -> Complexes:
    """Between the points of two traces, for a level of 1. The echoes' power falls exponentially with their delay."""
    apart = 2 * np.pi * (first.frequency_hz[:, None] - second.frequency_hz)
    echoes = (1 - _SLOW_SHARE) / (1 + (apart * delay) ** 2) + _SLOW_SHARE / (1 + (apart * _SLOW_DELAY) ** 2)
    both = np.outer(first.s11, second.s11.conj())
    return echoes * (_DIRECTIVITY + _TRACKING * both + _MATCH * both**2)


@dataclass(frozen=True)
class TraceErrors:
    """A trace's noise and ripple, along the axes in which they are uncorrelated."""

    ripple: Ripple
    noise: float  # RMS of one complex point
    axes: Complexes  # one a row
    powers: Reals  # of a ripple of level 1, along each axis

    @classmethod
    def of(cls, trace: Reflection, noise: float, ripple: Ripple) -> Self:
        """`trace` should be a model's: weights from a measured S11 share its errors, and shrink the fit (Peelle)."""
        powers, axes = np.linalg.eigh(ripple_correlation(trace, trace, ripple.delay))
        return cls(ripple, noise, axes.conj().T, powers + ROUGH_SHARE)

    @classmethod
    def alike(cls, count: int) -> Self:
        """For a fit that weighs all its points the same."""
        return cls(Ripple(0.0, 0.0), 1.0, np.eye(count, dtype=complex), np.zeros(count))

    @property
    def variances(self) -> Reals:
        return self.ripple.level**2 * self.powers + self.noise**2

    @property
    def noise_share(self) -> Reals:
        """Of the variance in each row of `whitened`."""
        return np.tile(self.noise**2 / self.variances, 2)

    def whitened(self, errors: Complexes) -> Reals:
        """Errors in S11, along the first axis, as independent real rows with a standard deviation of 1."""
        turned = (self.axes @ errors).T * np.sqrt(2 / self.variances)
        return np.concatenate([np.real(turned).T, np.imag(turned).T])

    def per_point(self, per_row: Reals) -> Complexes:
        """Weights on the rows of `whitened`, as weights w on the points: their sum is the real part of w·errors."""
        real, imaginary = np.split(per_row[: 2 * len(self.powers)], 2)
        return (real - 1j * imaginary) * np.sqrt(2 / self.variances) @ self.axes

    def likeliest(self, residual: Complexes, least_level: float) -> tuple[Self, float]:
        """With the ripple's level and the noise that best explain a fit's residual, and the log of that likelihood."""
        levels = np.unique(np.maximum(_LEVELS, least_level))
        variances = levels[:, None, None] ** 2 * self.powers + _LEVELS[:, None] ** 2
        likelihoods = -np.sum(np.abs(self.axes @ residual) ** 2 / variances + np.log(variances), axis=2)
        likelihoods -= levels[:, None] / _USUAL_LEVEL
        level, noise = np.unravel_index(likelihoods.argmax(), likelihoods.shape)
        ripple = self.ripple._replace(level=float(levels[level]))
        return replace(self, ripple=ripple, noise=float(_LEVELS[noise])), float(likelihoods.max())
