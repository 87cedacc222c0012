"""The formulas for efficiency from reflection coefficients. Each holds for some antennas only."""

import numpy as np

from ...simulators.em.arrays import Complexes, Reals
from .resonator import Circle


def series(free: complex, capped: complex) -> float:
    """1 − R_cap/R_free, the thesis's 3.17."""
    return 1 - _resistance(capped) / _resistance(free)


def parallel(free: complex, capped: complex) -> float:
    """1 − G_cap/G_free."""
    return series(-free, -capped)


def rotated(free: complex, capped: complex, detuned: complex) -> float:
    """McKinzie's: turn the chart until the detuned antenna is an open circuit, then take the series form."""
    turn = abs(detuned) / detuned
    return series(free * turn, capped * turn)


def q_ratio(free_q: float, capped_q: float) -> float:
    """Of the unloaded Qs."""
    return 1 - free_q / capped_q


def reflection(free: complex, capped: complex) -> float:
    return (abs(capped) ** 2 - abs(free) ** 2) / (1 - abs(free) ** 2)


def from_circle(free: Complexes, circle: Circle) -> Reals:
    """Johnston and McRory's 2/((1/Δmax + 1/Δmin)(1 − |Γ|²)), written so that it is negative outside the circle.

    The circle is the one on which S11 lies when the radiation is replaced by any reactance. It is exact for a
    lossy reciprocal two-port between the connector and one radiating mode.
    """
    return (circle.radius**2 - np.abs(free - circle.centre) ** 2) / (circle.radius * (1 - np.abs(free) ** 2))


def circle_through(points: Complexes) -> Circle:
    """Least squares along the first axis; further axes, such as frequency, are kept."""
    offsets = points - points.mean(axis=0)
    power, skew = (np.abs(offsets) ** 2).sum(axis=0), (offsets**2).sum(axis=0)
    moment = (np.abs(offsets) ** 2 * offsets).sum(axis=0)
    with np.errstate(all="ignore"):
        centre = (power * moment - skew * moment.conj()) / (power**2 - np.abs(skew) ** 2)
    return Circle(centre + points.mean(axis=0), np.abs(offsets - centre).mean(axis=0))


def _resistance(s11: complex) -> float:
    return (1 - abs(s11) ** 2) / max(abs(1 - s11) ** 2, 1e-24)
