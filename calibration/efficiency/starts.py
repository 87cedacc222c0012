"""Starts for fitting a resonator, found by linear algebra from no guess.

scikit-rf's vector fitting is not used: it fits real systems, with conjugate poles and no delay, over a wide band.
"""

from dataclasses import replace

import numpy as np
from numpy.polynomial.polynomial import Polynomial

from ...simulators.em.arrays import Reals
from ..reflection import Dip, Reflection, phase_line
from ..ripple import TraceErrors
from .resonator import Resonator


def typical_slope(window: Reflection) -> float:
    """Of the phase, in radians per hertz. It is mostly the cable's."""
    pieces = np.array_split(np.arange(len(window.s11)), min(16, len(window.s11) // 2))
    return float(np.median([phase_line(window.frequency_hz[piece], window.s11[piece])[1] for piece in pieces]))


def rational_start(data: Reflection, dip: Dip, slope: float, order: int) -> Resonator | None:
    """With the feed's delay taken out, S11 is a ratio of polynomials. So fit one for each of many delays near `slope`.

    Order 1 is a plain resonance, and each further one a mode. None if the data have no such shape.
    """
    half_width = dip.width_hz / 2
    x = (data.frequency_hz - dip.hz) / half_width
    if len(x) < 3 * order + 2:
        return None
    # Resonances add delay, so the cable's is less than the typical.
    slopes = slope * half_width + np.linspace(-1, 3, 25) * np.pi / np.ptp(x)
    steady = data.s11 * np.exp(-1j * slopes[:, None] * x)
    powers = np.vander(x, order + 1, increasing=True)
    # numerator − S11·(denominator − x^order) = S11·x^order, weighted by the last round's denominator.
    terms = np.dstack([np.broadcast_to(powers, (len(slopes), *powers.shape)), -steady[..., None] * powers[:, :-1]])
    denominators, misses = np.broadcast_to((x - 1j) ** order, steady.shape), np.ones(steady.shape)
    solved = np.zeros((len(slopes), 2 * order + 1), complex)
    for _ in range(4):
        # Points that are far off, as on a narrow mode, count little.
        usual = np.median(misses, axis=1, keepdims=True) + 1e-6
        weights = np.nan_to_num(1 / np.abs(denominators) ** 2 / (misses**2 + 4 * usual**2), posinf=0)
        weighted = (terms * weights[..., None]).conj().transpose(0, 2, 1)
        solved = (np.linalg.pinv(weighted @ terms, hermitian=True) @ weighted @ (steady * x**order)[..., None])[..., 0]
        denominators = solved[:, order + 1 :] @ powers[:, :-1].T + x**order
        misses = np.abs(solved[:, : order + 1] @ powers.T / denominators - steady)
    best = int(np.argmin(np.nan_to_num(misses.mean(axis=1), nan=np.inf)))
    numerator, denominator = Polynomial(solved[best, : order + 1]), Polynomial([*solved[best, order + 1 :], 1])
    parameters = _parameters_of(numerator, denominator, float(slopes[best]))
    if parameters is None or not np.isfinite(parameters).all():
        return None
    return Resonator(dip.hz, half_width, parameters, data, TraceErrors.alike(len(x)))


def _parameters_of(numerator: Polynomial, denominator: Polynomial, slope: float) -> Reals | None:
    """W/D = 1/(1 − S11/B) is a straight line, plus a term for each of its poles."""
    background = numerator.coef[-1]
    rest = (denominator - numerator / background).cutdeg(denominator.degree() - 1)
    if not (np.isfinite(rest.coef).all() and abs(rest.coef[-1]) > 1e-9 and rest.degree() == denominator.degree() - 1):
        return None
    offset, rise = (denominator // rest).coef
    places, pole = rest.roots(), -offset / rise
    q = 1 / max(pole.imag, 1e-2)
    diameter = 1j * q / rise
    couplings = 1j * diameter * denominator(places) / rest.deriv()(places)
    return np.r_[
        [np.log(abs(background)), 0, np.angle(background), slope, 0],
        [diameter.real, diameter.imag, pole.real, q],
        np.column_stack([couplings, places]).astype(complex).view(float).ravel(),
    ]


def with_likeliest_mode(fit: Resonator, least_gain: float) -> Resonator | None:
    """With one more mode, wherever that promises most; None if it would not add `least_gain` to the log-likelihood."""
    frequency = fit.data.frequency_hz
    x, background = fit.detuning(frequency), fit.background(frequency)
    step = np.ptp(x) / len(x)
    # Narrow on a point, narrow between two, and several points wide.
    places = (x[:, None] + step * np.array([0.1j, 0.5 + 0.2j, 2j])).ravel()
    # A mode's effect on S11 is linear in g, once the measured S11 stands in for the new model's.
    effect = (background - fit.data.s11) * (background - fit.s11(frequency)) / (background * fit.diameter)
    shapes = effect[:, None] / (1j * (x[:, None] - places))
    real, imaginary = fit.errors.whitened(shapes), fit.errors.whitened(1j * shapes)
    residual = fit.errors.whitened(fit.residual)
    overlaps, sizes = residual @ real + 1j * (residual @ imaginary), np.sum(real**2, axis=0)
    gains = np.nan_to_num(np.abs(overlaps) ** 2 / sizes / 2)
    best = int(gains.argmax())
    if gains[best] < least_gain:
        return None
    mode = np.array([overlaps[best] / sizes[best], places[best]])
    return replace(fit, parameters=np.r_[fit.parameters, mode.view(float)])
