"""Finding a resonator's parameters: starts that need no guess, then least squares."""

import math

import numpy as np
from numpy.polynomial.polynomial import Polynomial, polyfit

from ...simulators.em.arrays import Reals
from ...simulators.em.errors import InputError
from ...simulators.em.findings import ghz
from ..reflection import Dip, Reflection, phase_line
from .poles import PoleFit, fits_by_order
from .resonator import LOSS_TERMS, PHASE_TERMS, Resonator

_WINDOW_HALF_WIDTHS = 4.0
_WIDEST_WINDOW = 0.25
_MOST_MODES = 6
_LEAST_MODE_PEAK = 0.006
_GOOD_MISFIT = 0.002


def fit_resonator(trace: Reflection, dip: Dip, also_hz: float | None = None) -> Resonator:
    """The resonance at `dip`, from the trace around it and up to `also_hz`."""
    half_width = dip.width_hz / 2
    reach, other = min(_WINDOW_HALF_WIDTHS * half_width, _WIDEST_WINDOW * dip.hz), also_hz or dip.hz
    data = trace.within(min(dip.hz - reach, other - half_width), max(dip.hz + reach, other + half_width)).averaged(1001)
    x = (data.frequency_hz - dip.hz) / half_width
    poles = _least_poles(x, data)
    fits = [Resonator(dip.hz, half_width, _parameters_of(x, poles), data).refitted()] if poles else []
    if not (fits and fits[0].misfit < _GOOD_MISFIT and abs(fits[0].diameter) < 2.1 and not fits[0].has_modes):
        fits += [start.refitted() for start in _starts_from_magnitude(dip, data)]
    if not fits:
        raise InputError(f"The dip of {trace.name} at {ghz(dip.hz)} does not have the shape of a resonance.")
    # A mode must earn its place.
    return min(fits, key=lambda fit: fit.misfit + _GOOD_MISFIT / 4 * fit.has_modes + fit.prior_misfit)


def _least_poles(x: Reals, data: Reflection) -> PoleFit | None:
    best = None
    for fit in fits_by_order(x, data.s11, min(1 + _MOST_MODES, len(x) // 5)):
        if best and np.sum(best.error**2) - np.sum(fit.error**2) < 40 * data.noise**2:
            break
        best = fit
        if fit.error.max() < max(_LEAST_MODE_PEAK, 5 * data.noise):
            break
    return best


def _starts_from_magnitude(dip: Dip, data: Reflection) -> list[Resonator]:
    """For a resonance about as wide as the sweep, whose pole cannot be told from the background.

    Behind a lossless feed 1/(1 − |S11|²) is a parabola. It does not tell over- from undercoupling, so try both.
    """
    half_width, accepted = dip.width_hz / 2, 1 - np.abs(data.s11) ** 2
    x = (data.frequency_hz - dip.hz) / half_width
    s = x * (1 + dip.hz / data.frequency_hz) / 2
    constant, linear, square = np.linalg.lstsq(np.vander(s, 3, increasing=True) * accepted[:, None] ** 2, accepted)[0]
    least = constant - linear**2 / (4 * square) if square > 0 else 0
    if least < 0.9:
        return []
    starts = []
    for sign in (1, -1):
        diameter = 1 + sign * math.sqrt(max(1 - 1 / least, 0))
        tuning = [diameter, 0, -linear / (2 * square), math.sqrt(square / least), 0]
        bare = Resonator(dip.hz, half_width, np.r_[np.zeros(LOSS_TERMS + PHASE_TERMS), tuning], data)
        bare.parameters[LOSS_TERMS : LOSS_TERMS + 2] = phase_line(x, data.s11 * bare.s11(data.frequency_hz).conj())
        starts.append(bare)
    # Where modes rule the trace, refining these would only cost time.
    return [start for start in starts if start.misfit < 0.15]


def _parameters_of(x: Reals, fit: PoleFit) -> Reals:
    """D/W = 1 − S11/B is rational, so W/D is a straight line plus a term for each of its zeros."""
    denominator = Polynomial.fromroots(fit.poles)
    numerator = (denominator - Polynomial.fromroots(fit.zeros)).cutdeg(len(fit.poles) - 1)
    offset, slope = (denominator // numerator).coef
    zeros, bare_pole = numerator.roots(), -offset / slope
    q = 1 / max(bare_pole.imag, 1e-2)
    diameter = 1j * q / slope
    couplings = 1j * diameter * denominator(zeros) / numerator.deriv()(zeros)
    return np.r_[
        polyfit(x, np.log(np.abs(fit.background)), LOSS_TERMS - 1),
        polyfit(x, np.unwrap(np.angle(fit.background)), PHASE_TERMS - 1),
        [diameter.real, diameter.imag, bare_pole.real, q, 0],
        np.column_stack([couplings, zeros]).astype(complex).view(float).ravel(),
    ]
