"""A figure's axes: their limits, their ticks and the ticks' labels."""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

Limits = tuple[float, float]


class Scale(NamedTuple):
    """From values to places on the figure."""

    limits: Limits
    ends: Limits

    def __call__(self, values: Any) -> Any:
        (low, high), (start, end) = self
        # A viewer may fail on a place that is far off the page.
        return np.clip(start + (np.asarray(values) - low) * ((end - start) / (high - low)), -1e5, 1e5)


def limits_of(values: Iterable[Any], margin: float, given: Limits | None = None) -> Limits:
    if given and given[0] != given[1]:
        return given
    known = np.concatenate([[], *map(np.ravel, values)])
    known = known[np.isfinite(known)]
    low, high = (float(known.min()), float(known.max())) if len(known) else (0.0, 1.0)
    is_flat = high - low <= 1e-9 * abs(high)
    room = (0.05 * abs(high) or 0.05) if is_flat else margin * (high - low)
    return low - room, high + room


def ticks(limits: Limits, most: int = 6, *, whole: bool = False) -> list[tuple[float, str]]:
    """Each label is the whole value, with no factor or offset elsewhere to overlook."""
    from matplotlib.ticker import MaxNLocator

    low, high = sorted(limits)
    slack = 1e-6 * (high - low)
    offered = MaxNLocator(most, steps=[1, 2, 2.5, 5, 10], integer=whole).tick_values(low, high)
    values = np.array([each if abs(each) > slack else 0.0 for each in offered if low - slack <= each <= high + slack])
    size = max(abs(low), abs(high))
    power = 0 if 1e-4 <= size < 1e6 else math.floor(math.log10(size))
    shown = values / 10.0**power
    digits = next((n for n in range(15) if np.all(np.abs(shown.round(n) - shown) * 10.0**power <= slack)), 15)
    labels = (f"{each:.{digits}f}" + f"e{power}" * bool(power and each) for each in shown)
    return [(value, label.replace("-", "−")) for value, label in zip(values, labels, strict=True)]
