"""Interpolation of one S-parameter between recorded frequencies.

Straight lines in the complex plane cut the corners of a long line's spiral and so invent loss. Magnitude
and phase taken apart miss the null of a resonance that passes near the origin. Here the bulk delay is taken
out first, which leaves a line almost constant. What remains follows a cubic spline, except where the points
lie on a resonance circle, (a + bf)/(c + f): there it follows that circle, even if no point lies in the dip.
"""

import numpy as np
from numpy.typing import NDArray

_WITNESS_POINTS = 5
# A circle through three points must predict the other two this much better than a parabola does.
# Noise almost never manages that, so it is not mistaken for a resonance.
_CIRCLE_ADVANTAGE = 5.0
_GAIN_ALLOWANCE = 1.01


class TraceInterpolator:
    """Exact at the given points and NaN outside them. The phase must turn less than 180° in most steps."""

    def __init__(self, frequency_hz: NDArray, values: NDArray) -> None:
        # SciPy's interpolation package is slow to import, and only recorded devices need it.
        from scipy.interpolate import CubicSpline

        self._frequency_hz = frequency_hz
        self._values = values
        several = len(values) > 1
        # The median ignores the few steps that cross a resonance.
        slopes = np.angle(values[1:] * values[:-1].conj()) / np.diff(frequency_hz)
        self._radians_per_hz = float(np.median(slopes)) if several else 0.0
        self._envelope = values / self._rotation(frequency_hz)
        self._spline = CubicSpline(frequency_hz, self._envelope, extrapolate=False) if several else None
        self._is_resonant = self._find_resonant_steps()
        self._ceiling = _GAIN_ALLOWANCE * max(1.0, float(np.abs(values).max()))

    def __call__(self, frequency_hz: NDArray) -> NDArray:
        step = np.maximum(np.searchsorted(self._frequency_hz, frequency_hz, side="right") - 1, 0)
        result = np.full(len(frequency_hz), complex(np.nan, np.nan))
        if self._spline is not None:
            result[:] = self._spline(frequency_hz)
            resonant = np.flatnonzero(self._is_resonant[step] & np.isfinite(result))
            circle, _ = self._circle_and_parabola(step[resonant], frequency_hz[resonant])
            # A circle may not make a passive device amplify.
            result[resonant] = np.where(np.abs(circle) <= self._ceiling, circle, result[resonant])
            result *= self._rotation(frequency_hz)
        return np.where(self._frequency_hz[step] == frequency_hz, self._values[step], result)

    def _rotation(self, frequency_hz: NDArray) -> NDArray:
        return np.exp(1j * self._radians_per_hz * (frequency_hz - self._frequency_hz[0]))

    def _find_resonant_steps(self) -> NDArray:
        count = len(self._values)
        if count < _WITNESS_POINTS:
            return np.zeros(count, dtype=bool)
        steps = np.arange(count)
        witnesses = np.clip(steps - 2, 0, count - _WITNESS_POINTS) + np.arange(_WITNESS_POINTS)[:, None]
        circle_miss, parabola_miss = (
            np.abs(curve - self._envelope[witnesses]).max(axis=0)
            for curve in self._circle_and_parabola(steps, self._frequency_hz[witnesses])
        )
        return circle_miss < parabola_miss / _CIRCLE_ADVANTAGE

    def _circle_and_parabola(self, step: NDArray, at_hz: NDArray) -> tuple[NDArray, NDArray]:
        """Both curves through the three points around each step.

        The slope of the chord from the first point is linear in frequency on a parabola; on a circle its
        reciprocal is.
        """
        first = np.clip(step - 1, 0, len(self._values) - 3)
        f0, f1, f2 = (self._frequency_hz[first + offset] for offset in range(3))
        y0, y1, y2 = (self._envelope[first + offset] for offset in range(3))
        near, far = (y1 - y0) / (f1 - f0), (y2 - y0) / (f2 - f0)
        share = (at_hz - f1) / (f2 - f1)
        with np.errstate(all="ignore"):
            circle = y0 + (at_hz - f0) * near * far / ((1 - share) * far + share * near)
        return circle, y0 + (at_hz - f0) * ((1 - share) * near + share * far)
