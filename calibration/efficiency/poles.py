"""The resonances in a trace, all at once, by vector fitting. It needs no good start, so it supplies one."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyadd, polyfromroots, polymul, polyroots
from scipy.optimize import linear_sum_assignment

from ...simulators.em.arrays import Complexes, Reals
from ..reflection import phase_line

_BACKGROUND_TERMS = 4
_RELOCATIONS = 4


class PoleFit(NamedTuple):
    """values ≈ background·Π (x − zero)/(x − pole)"""

    background: Complexes  # at each x
    poles: Complexes
    zeros: Complexes
    error: Reals  # at each x


def fits_by_order(x: Reals, values: Complexes, most_poles: int, extra_slope: float = 0.0) -> Iterator[PoleFit]:
    """With one pole, two, and so on. `x` is in half-bandwidths from about the main resonance."""
    smooth, poles = np.vander(x, _BACKGROUND_TERMS, increasing=True), np.array([1j])
    slope = _typical_slope(x, values) + extra_slope
    for _ in range(most_poles):
        steady = values * np.exp(-1j * slope * x)
        for _ in range(_RELOCATIONS):
            poles = _relocated(x, steady, smooth, poles)
        terms = np.hstack([1 / (x[:, None] - poles), smooth])
        weights = _solve(terms, steady)
        error = np.abs(terms @ weights - steady)
        # Poles that are wide or far away only bend the background.
        resonant = poles[(np.imag(poles) < 3) & (np.abs(np.real(poles) - x.mean()) < np.ptp(x) / 2 + 0.5)]
        if len(resonant):
            every_zero = _zeros(poles, weights)
            zeros = every_zero[linear_sum_assignment(np.abs(resonant[:, None] - every_zero) ** 2)[1]]
            background = (
                terms
                @ weights
                * np.exp(1j * slope * x)
                * np.prod((x[:, None] - resonant) / (x[:, None] - zeros), axis=1)
            )
            yield PoleFit(background, resonant, zeros, error)
            if error.max() < 0.2:
                slope = phase_line(x, background)[1]
        poles = np.append(poles, x[error.argmax()] + 0.1j)


def with_mirrored_zero(x: Reals, fit: PoleFit) -> list[PoleFit]:
    """The widest pole's zero put where the background's magnitude is flattest: once overcoupled, once under.

    The background can stand in for that zero, so the fit may have picked a wrong one.
    """
    widest = int(fit.poles.imag.argmax())
    pole, without = fit.poles[widest], fit.background * (x - fit.zeros[widest])
    candidates = pole.real + 1j * pole.imag * np.linspace(0.02, 1, 50)
    zero = candidates[np.std(np.log(np.abs(without / (x - candidates[:, None]))), axis=1).argmin()]
    return [
        fit._replace(
            background=without / (x - each), zeros=np.where(np.arange(len(fit.zeros)) == widest, each, fit.zeros)
        )
        for each in (zero.conjugate(), zero)
    ]


def _typical_slope(x: Reals, values: Complexes) -> float:
    """Resonances add delay, so the pieces that turn least show the cable's."""
    pieces = np.array_split(np.arange(len(x)), min(16, len(x) // 3))
    return float(np.quantile([phase_line(x[piece], values[piece])[1] for piece in pieces], 0.7))


def _zeros(poles: Complexes, weights: Complexes) -> Complexes:
    numerator = polymul(weights[len(poles) :], polyfromroots(poles))
    for number, residue in enumerate(weights[: len(poles)]):
        numerator = polyadd(numerator, residue * polyfromroots(np.delete(poles, number)))
    return polyroots(numerator)


def _relocated(x: Reals, values: Complexes, smooth: Reals, poles: Complexes) -> Complexes:
    partial = 1 / (x[:, None] - poles)
    weights = _solve(np.hstack([-values[:, None] * partial, partial, smooth]), values)[: len(poles)]
    moved = np.linalg.eigvals(np.diag(poles) - weights)
    return np.real(moved) + 1j * np.maximum(np.abs(np.imag(moved)), 1e-6)


def _solve(terms: Complexes, values: Complexes) -> Complexes:
    scale = np.linalg.norm(terms, axis=0)
    return np.linalg.lstsq(terms / scale, values)[0] / scale
