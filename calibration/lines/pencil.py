"""Matrix pencil smoothing: exp(−γΔl) as a few damped exponentials in frequency.

The line is one exponential, or with dispersion a tight cluster. Unequal connectors and uneven cloth add echoes, at
other delays. Keeping the cluster removes their ripple. It can flatten real dispersion too, so values never rest on it.
"""

from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.polynomial.legendre import legval, legvander

from ...simulators.em.arrays import Complexes, Reals
from .line_set import MOST_PENCIL_ORDER

_MOST_POINTS = 200
_LEAST_SINGULAR_VALUE = 3e-5  # of the first
_MOST_LINE_TERMS = 5
_CLUSTER_TURNS = 2.0  # an exponential that turns less than this against the line, over the band, belongs to it


class Smoothed(NamedTuple):
    angle: Complexes  # γΔl
    order: int


def smooth_by_pencil(frequency_hz: Reals, angle: Complexes, at_hz: Reals, order: int | None = None) -> Smoothed:
    """From γΔl on any grid, with gaps, to `at_hz`. It works on 200 points at most, whatever the sweep."""
    place, wanted = ((hz - frequency_hz[0]) / np.ptp(frequency_hz) for hz in (frequency_hz, at_hz))
    # ε_eff divides the phase by the frequency, so the low end needs the closest fit.
    weights = 1 / (frequency_hz + 0.05 * frequency_hz[-1])
    trend = np.polynomial.Polynomial.fit(place, angle, 1, w=weights)
    rest = np.exp(trend(place) - angle)
    rates = _rates(np.interp(np.linspace(0, 1, min(len(place), _MOST_POINTS)), place, rest), order)
    turns = np.abs(rates) / (2 * np.pi)
    echoes = rates[turns > max(_CLUSTER_TURNS, turns.min())]
    # A cluster of n exponentials is one exponential times a polynomial of n terms, which is far better conditioned.
    terms = min(len(rates) - len(echoes), _MOST_LINE_TERMS) if order else _MOST_LINE_TERMS
    # Each echo is scaled at the end where it is largest, so that none overflows.
    model = np.hstack([legvander(2 * place - 1, terms - 1), np.exp((place[:, None] - (np.real(echoes) > 0)) * echoes)])
    amplitudes = np.linalg.lstsq(model * weights[:, None], rest * weights)[0]
    return Smoothed(trend(wanted) - np.log(legval(2 * wanted - 1, amplitudes[:terms])), len(rates))


def _rates(values: Complexes, order: int | None) -> Complexes:
    """Of the exponentials over the whole band: as many as `order`, or as there are singular values above noise."""
    _, singular, right = np.linalg.svd(sliding_window_view(values, len(values) // 2 + 1), full_matrices=False)
    above_noise = int((singular > max(_LEAST_SINGULAR_VALUE * singular[0], 4 * np.median(singular))).sum())
    kept = right[: max(min(order or above_noise, MOST_PENCIL_ORDER, len(singular) - 1), 1)]
    return np.log(np.linalg.eigvals(kept[:, 1:] @ np.linalg.pinv(kept[:, :-1])) + 0j) * (len(values) - 1)
