"""A live plot's vertical scale, which stands still while the trace moves within it."""

import math
from collections.abc import Sequence

import numpy as np

from .elements import Curve
from .trace_formats import DECIBELS, GROUP_DELAY, IMPEDANCE, PHASE, TIME_DOMAIN, VSWR, Format

Scale = tuple[float, float]
_FIXED = {PHASE: (-190.0, 190.0), TIME_DOMAIN: (-100.0, 5.0)}
_HIGHEST_VSWR = 10.0
_LEAST_SHARE = 0.3  # of the scale that the traces must fill


def steady_scale(form: Format, curves: Sequence[Curve], present: Scale | None) -> Scale | None:
    """`present` if the curves still suit it; else round numbers that hold them, with room to move."""
    if form in _FIXED:
        return _FIXED[form]
    values = np.concatenate([curve.y[np.isfinite(curve.y)] for curve in curves] or [np.empty(0)])
    if not len(values):
        return present or ((-40.0, 0.0) if form is DECIBELS else None)
    low, high = float(values.min()), float(values.max())
    if form in (IMPEDANCE, GROUP_DELAY):  # their poles would flatten the rest
        low, high = map(float, np.percentile(values, [1, 99]))
    if form is VSWR:
        high = min(high, max(_HIGHEST_VSWR, 2 * low))
    span = max(high - low, 0.02)
    if present and present[0] <= low and high <= present[1] and span >= _LEAST_SHARE * (present[1] - present[0]):
        return present
    step = 10 ** math.floor(math.log10(span / 4))
    return math.floor((low - 0.06 * span) / step) * step, math.ceil((high + 0.06 * span) / step) * step
