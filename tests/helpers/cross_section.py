"""A microstrip's series resistance from its cross-section, by boundary elements. It shares no formula with the product.

The current of a quasi-TEM line does not depend on the substrate, so there is none here. The ground is an image.
"""

import itertools

import numpy as np
from scipy.constants import mu_0


def _graded(start, stop, count):
    """Points that crowd towards both ends."""
    share = (1 - np.cos(np.linspace(0, np.pi, count + 1))) / 2
    return start + (stop - start) * (1 - np.cos(np.pi * share)) / 2


def _mean_log(points, starts, ends):
    """Of the distance from each point to each straight element, all as complex numbers."""
    direction = (ends - starts) / np.abs(ends - starts)
    near, far = ((each - points[:, None]) / direction for each in (starts, ends))
    height = np.abs(near.imag) + 1e-300

    def integral(along):
        return along * np.log(np.hypot(along, height)) - along + height * np.arctan2(along, height)

    return (integral(far.real) - integral(near.real)) / np.abs(ends - starts)


def _resistance(outline, surface_ohm, frequency_hz):
    """Per metre and per ohm of surface resistance, of the strip and the ground together."""
    starts, ends = outline[:-1], outline[1:]
    middles, sizes = (starts + ends) / 2, np.abs(ends - starts)
    inductance = mu_0 / (2 * np.pi) * (_mean_log(middles.conj(), starts, ends) - _mean_log(middles, starts, ends))
    currents = np.linalg.solve(
        2j * np.pi * frequency_hz * inductance + np.diag(surface_ohm / sizes), np.ones(len(sizes))
    )
    currents /= currents.sum()
    # The ground's currents under two filaments are Lorentzians, whose product integrates to another.
    apart, heights = middles.real[:, None] - middles.real, middles.imag[:, None] + middles.imag
    in_ground = currents.conj() @ (heights / np.pi / (apart**2 + heights**2)) @ currents
    return float(np.sum(np.abs(currents) ** 2 / sizes) + in_ground.real)


def foil_resistance(width, height, thickness, surface_ohm, frequency_hz, count=60):
    """Of a rectangular strip that is thicker than the skin depth."""
    corners = np.array([0, width, width + 1j * thickness, 1j * thickness, 0]) + 1j * height
    sides = [_graded(start, stop, count)[:-1] for start, stop in itertools.pairwise(corners)]
    return _resistance(np.r_[np.concatenate(sides), corners[:1]], surface_ohm * (1 + 1j), frequency_hz)


def sheet_resistance(width, height, surface_ohm, frequency_hz, count=160):
    """Of a strip without thickness, whose two faces are one current. Its own resistance blunts the edges."""
    return _resistance(_graded(0, width, count) + 1j * height, surface_ohm, frequency_hz)
