"""Finding a resonator's parameters: starts that need no guess, then least squares."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.polynomial.polynomial import Polynomial, polyfit

from ...simulators.em.arrays import Reals
from ...simulators.em.errors import InputError
from ...simulators.em.findings import ghz
from ..reflection import Dip, Reflection, phase_line
from .poles import PoleFit, fits_by_order, with_mirrored_zero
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
    fits = []
    for start in _starts(dip, data):
        fits.append(start.refitted().without_cancelling_modes())
        if fits[-1].misfit + fits[-1].prior_misfit < _GOOD_MISFIT + data.noise / 2 and abs(fits[-1].diameter) < 2.1:
            break
    if not fits:
        raise InputError(f"The dip of {trace.name} at {ghz(dip.hz)} does not have the shape of a resonance.")
    return min(fits, key=lambda fit: fit.misfit + fit.prior_misfit)


def _starts(dip: Dip, data: Reflection) -> Iterator[Resonator]:
    """The cheapest and likeliest first."""
    yield from _starts_from_magnitude(dip, data)
    x = (data.frequency_hz - dip.hz) / (dip.width_hz / 2)
    # Resonances all over the window leave no piece that shows the cable's delay alone.
    for extra_slope in (0, 2 / np.ptp(x), 5 / np.ptp(x)):
        if poles := _least_poles(x, data, extra_slope):
            variants = (poles, *with_mirrored_zero(x, poles))
            starts = [Resonator(dip.hz, dip.width_hz / 2, _parameters_of(x, each), data) for each in variants]
            yield from sorted(starts, key=lambda start: start.misfit + start.prior_misfit)[:2]


def _least_poles(x: Reals, data: Reflection, extra_slope: float) -> PoleFit | None:
    best = None
    for fit in fits_by_order(x, data.s11, min(1 + _MOST_MODES, len(x) // 5), extra_slope):
        if best and np.sum(best.error**2) - np.sum(fit.error**2) < 40 * data.noise**2:
            break
        best = fit
        if fit.error.max() < max(_LEAST_MODE_PEAK, 5 * data.noise):
            break
    return best


def _starts_from_magnitude(dip: Dip, data: Reflection) -> list[Resonator]:
    """For a plain resonance, even one so wide that its pole cannot be told from the background.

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
    # Where the trace has a mode, refining these would only cost time.
    return [start for start in starts if np.abs(start.s11(data.frequency_hz) - data.s11).max() < 0.02 + 5 * data.noise]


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
