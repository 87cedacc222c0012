"""The branch of the logarithm: how many whole turns lie in the phase of exp(−γΔl)."""

from typing import NamedTuple

import numpy as np
from scipy.constants import c
from scipy.ndimage import median_filter

from ...simulators.em.arrays import Complexes, Reals

# √ε_eff of the slowest line that a sweep is expected to follow from point to point.
_SLOWEST_INDEX = 3.5


class Phase(NamedTuple):
    radians: Reals  # βΔl
    doubt: float  # in turns; from about 0.3 on, the next branch is a rival


def step_is_fine(step_hz: Reals | float, difference: float) -> Reals:
    """True where a step cannot hide half a turn over `difference` metres of line."""
    return np.asarray(step_hz) * abs(difference) * _SLOWEST_INDEX < c / 2


def unwrap_phase(frequency_hz: Reals, forward: Complexes, difference: float) -> Phase:
    """βΔl at each frequency.

    Each point takes the branch nearest a median-filtered trend, so a bad point moves no other. The trend's own
    branch is the one that leads back to no phase at 0 Hz, so a sweep may start anywhere.
    """
    usable = np.isfinite(forward)
    frequency, phasor = frequency_hz[usable], np.conj(forward[usable]) / np.abs(forward[usable])
    linear = _median_slope(frequency, phasor, difference) * frequency
    rest = phasor * np.exp(-1j * linear)
    size = min(9, len(rest) // 2 * 2 - 1)
    smooth = median_filter(rest.real, size, mode="mirror") + 1j * median_filter(rest.imag, size, mode="mirror")
    trend = linear + np.unwrap(np.angle(smooth))
    phase = trend + np.angle(phasor * np.exp(-1j * trend))
    turns, doubt = _turns_at_zero(frequency, phase)
    radians = np.full(len(forward), np.nan)
    radians[usable] = phase - 2 * np.pi * turns
    return Phase(radians, doubt)


def _median_slope(frequency: Reals, phasor: Complexes, difference: float) -> float:
    steps = np.diff(frequency)
    slopes = np.angle(phasor[1:] * np.conj(phasor[:-1])) / steps
    fine = step_is_fine(steps, difference)
    weights = steps * fine if fine.any() else 1 / steps
    return float(np.quantile(slopes, 0.5, weights=weights, method="inverted_cdf"))


def _turns_at_zero(frequency: Reals, phase: Reals) -> tuple[int, float]:
    """Extrapolate from the sweep's low end, where dispersion has bent the phase least."""
    reach = max(2 * frequency[0], frequency[0] + np.ptp(frequency) / 4)
    count = max(int(np.searchsorted(frequency, reach)), min(len(frequency), 6))
    frequency, phase, half = frequency[:count], phase[:count], count // 2
    slope = np.median((phase[-half:] - phase[:half]) / (frequency[-half:] - frequency[:half]))
    intercepts = (phase - slope * frequency) / (2 * np.pi)
    intercept = float(np.median(intercepts))
    lever = frequency.mean() / np.ptp(frequency)
    scatter = 1.4826 * np.median(np.abs(intercepts - intercept))
    # Ripple slower than the sweep is wide leaves no scatter, so a milliradian is always allowed for.
    error = 2 * lever * (3.5 * scatter / np.sqrt(min(count, 30)) + 1e-3 / (2 * np.pi))
    return round(intercept), abs(intercept - round(intercept)) + float(error)
