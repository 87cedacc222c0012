"""What a plot reads under the pointer. A curve is read at one of its points, never between two."""

import math
from dataclasses import dataclass

import numpy as np

from ..files.reference_impedance import STANDARD_OHM
from .elements import Curve, Image, Plot
from .traces import FREQUENCY_AXIS

Pair = tuple[float, float]
_SNAP_PIXELS = 10  # to a point that lies on an image


@dataclass(frozen=True)
class Reading:
    place: Pair
    lines: tuple[str, ...]


def reading_at(plot: Plot, pointer: Pair, pixel: Pair) -> Reading | None:
    """`pixel` is the width and height of one, in the plot's units."""
    nearest = [(*found, curve) for curve in plot.curves if (found := _nearest(curve, pointer, pixel))]
    distance, index, curve = min(nearest, key=lambda each: each[0], default=(math.inf, 0, None))
    if plot.image and distance > _SNAP_PIXELS:
        if not np.isfinite(value := _value_at(plot.image, pointer)):
            return None
        across, up = (_line(*each, 4) for each in zip((plot.x_label, plot.y_label), pointer, strict=True))
        return Reading(pointer, (across, up, _line(plot.image.label, value, 3)))
    if curve is None:
        return None
    x, y = float(curve.x[index]), float(curve.y[index])
    if plot.smith:
        lines = [_line(FREQUENCY_AXIS, curve.ghz[index], 7)] if curve.ghz is not None else []
        lines += _smith_lines(complex(x, y))
    else:
        u = f" ± {curve.u[index]:.2g}" if curve.u is not None and np.isfinite(curve.u[index]) else ""
        lines = [_line(plot.x_label, x, 7), _line(plot.y_label, y, 5) + u]
    return Reading((x, y), tuple(filter(None, (curve.label[:48], *lines))))


def _nearest(curve: Curve, pointer: Pair, pixel: Pair) -> tuple[float, int] | None:
    distance = np.hypot((curve.x - pointer[0]) / pixel[0], (curve.y - pointer[1]) / pixel[1])
    if not np.isfinite(distance).any():
        return None
    index = int(np.nanargmin(distance))
    return float(distance[index]), index


def _value_at(image: Image, pointer: Pair) -> float:
    cell = []
    for place, (low, high), count in zip(pointer, (image.x_range, image.y_range), image.values.shape, strict=True):
        if not low <= place < high:
            return math.nan
        cell.append(round((count - 1) * (place - low) / (high - low)))
    return float(image.values[tuple(cell)])


def _smith_lines(reflection: complex) -> list[str]:
    lines = [f"Γ: {abs(reflection):.4f} at {np.angle(reflection, deg=True):.1f}°".replace("-", "−")]
    if reflection != 1:
        z = STANDARD_OHM * (1 + reflection) / (1 - reflection)
        lines.append(f"Z: {z.real:.1f} {'-' if z.imag < 0 else '+'} j{abs(z.imag):.1f} Ω".replace("-", "−"))
    return lines


def _line(label: str, value: float, digits: int) -> str:
    return f"{label}: " + f"{value:.{digits}g}".replace("-", "−")
