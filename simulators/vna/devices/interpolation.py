"""Interpolation of one S-parameter between recorded frequencies.

Straight lines in the complex plane cut the corners of a long line's spiral and so invent loss. Magnitude
and phase taken apart miss the null of a resonance that passes near the origin. Here the bulk delay is taken
out first, which leaves a line almost constant. What remains follows a cubic spline, except where the points
lie on a resonance circle, (a + bf)/(c + f): there it follows that circle, even if no point lies in the dip.
"""

import numpy as np
from numpy.typing import NDArray

_WITNESS_POINTS = 7
# A circle through three points must predict the other four this much better than a parabola or a constant.
# Noise almost never manages that, so it is not mistaken for a resonance.
_CIRCLE_ADVANTAGE = 5.0
# Anything narrower cannot be told from one bad point.
_NARROWEST_RESONANCE_STEPS = 0.2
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
            curves = _ThreePointCurves(self._frequency_hz, self._envelope, step[resonant])
            circle = curves.circle(frequency_hz[resonant])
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
        first_witness = np.clip(steps - _WITNESS_POINTS // 2, 0, count - _WITNESS_POINTS)
        witnesses = first_witness + np.arange(_WITNESS_POINTS)[:, None]
        seen, seen_at_hz = self._envelope[witnesses], self._frequency_hz[witnesses]
        curves = _ThreePointCurves(self._frequency_hz, self._envelope, steps)
        circle_miss, parabola_miss, constant_miss = (
            np.abs(guess - seen).max(axis=0)
            for guess in (curves.circle(seen_at_hz), curves.parabola(seen_at_hz), seen.mean(axis=0))
        )
        fits = _CIRCLE_ADVANTAGE * circle_miss < np.minimum(parabola_miss, constant_miss)
        return fits & (curves.width_in_steps() > _NARROWEST_RESONANCE_STEPS)


class _ThreePointCurves:
    """The circle and the parabola through the three points around each of the given steps.

    The slope of the chord from the first point is linear in frequency on a parabola; on a circle its
    reciprocal is.
    """

    def __init__(self, frequency_hz: NDArray, values: NDArray, steps: NDArray) -> None:
        first = np.clip(steps - 1, 0, len(values) - 3)
        self._f0, self._f1, self._f2 = (frequency_hz[first + offset] for offset in range(3))
        self._y0 = values[first]
        self._near = (values[first + 1] - self._y0) / (self._f1 - self._f0)
        self._far = (values[first + 2] - self._y0) / (self._f2 - self._f0)

    def parabola(self, at_hz: NDArray) -> NDArray:
        share = (at_hz - self._f1) / (self._f2 - self._f1)
        return self._y0 + (at_hz - self._f0) * ((1 - share) * self._near + share * self._far)

    @np.errstate(all="ignore")
    def circle(self, at_hz: NDArray) -> NDArray:
        share = (at_hz - self._f1) / (self._f2 - self._f1)
        return self._y0 + (at_hz - self._f0) / ((1 - share) / self._near + share / self._far)

    @np.errstate(all="ignore")
    def width_in_steps(self) -> NDArray:
        """The half-power width: twice the distance of the circle's pole from the frequency axis."""
        return 2 * np.abs(np.imag(self._far / (self._far - self._near)))
