"""What the launches lose. Most of that is radiation, of which some reaches the other launch and spoils γ."""

from collections.abc import Sequence

import numpy as np
from scipy.ndimage import median_filter, uniform_filter1d
from scipy.optimize import nnls
from skrf import Network

from ...simulators.em.arrays import Reals
from ...simulators.em.coplanar import Coplanar
from ...simulators.em.findings import Finding
from ...simulators.em.microstrip import Microstrip, wavenumber
from ..traces import label
from .line_set import LineSet
from .propagation import Propagation

# Lengths may be counted from any zero, so launches are taken to be at least this far apart.
_NEAREST_LAUNCHES = 0.03
_MOST_GAIN = 0.02


def launch_distance(lines: LineSet) -> float:
    return max(min(lines.lengths), _NEAREST_LAUNCHES)


def expected_launch_loss(frequency_hz: Reals, strip: Microstrip | None) -> Reals:
    """Nepers: two short monopoles of 40·(k0·h)² Ω each, in a 50 Ω line."""
    height = strip.height if strip else 0.0
    if isinstance(strip, Coplanar) and not strip.backed:
        # No current runs down to a ground. Those across the two gaps are opposed, and nearly cancel.
        height = (strip.width + 2 * strip.gap) / 4
    return 0.8 * (wavenumber(frequency_hz) * height) ** 2


def launch_loss(networks: Sequence[Network], lines: LineSet, propagation: Propagation, corrected: bool) -> Reals:
    """Nepers: what the shortest line loses beyond its length's share. Uncorrected data cannot tell."""
    frequency = propagation.frequency_hz
    expected = expected_launch_loss(frequency, lines.strip)
    size = 2 * (len(frequency) // 40) + 1
    shortest = int(np.argmin(lines.lengths))
    kept = np.nan_to_num(power_kept(networks[shortest])[-len(frequency) :], nan=1.0)
    lost = -0.5 * np.log(np.clip(median_filter(kept, 3, mode="mirror"), 1e-6, None))
    measured = uniform_filter1d(lost - _smooth_attenuation(propagation) * lines.lengths[shortest], size)
    if not corrected or not -0.02 < np.quantile(measured, 0.1) < 0.15:
        return expected
    # A connector's resistance radiates nothing, and shows as the loss that is there from the start.
    rising = measured - max(measured[:size].mean() - 3 * expected[:size].mean(), 0)
    return np.maximum(np.minimum(rising, 4 * expected) if lines.height else rising, 0)


def _smooth_attenuation(propagation: Propagation) -> Reals:
    """A constant plus a slope, since α itself is wrong just where the launches radiate."""
    known = np.flatnonzero(np.isfinite(propagation.gamma))
    relative = propagation.frequency_hz / propagation.frequency_hz[-1]
    pieces = np.array_split(known, min(len(known), 16))
    at, alpha = np.transpose([(relative[piece].mean(), np.median(propagation.gamma[piece].real)) for piece in pieces])
    # Launches radiate least at the low end, so that end counts most.
    constant, slope = nnls(np.column_stack([1 / at, np.ones(len(at))]), alpha / at)[0]
    return constant + slope * relative


def stray_coupling(frequency_hz: Reals, loss: Reals, lines: LineSet) -> Reals:
    """The standard error that it makes in either part of γΔl.

    Two monopoles couple by 1.5/(k0·d) of their radiation resistance. The loss is that of both, the phase is
    unknown, and the strip's own field cancels about a third.
    """
    return loss * np.minimum(0.35 / (wavenumber(frequency_hz) * launch_distance(lines)), 1)


def gain_findings(networks: Sequence[Network]) -> list[Finding]:
    gains = [float(np.nanquantile(power_kept(network), 0.9)) - 1 for network in networks]
    worst = int(np.argmax(gains))
    if gains[worst] <= _MOST_GAIN:
        return []
    message = (
        f"{label(networks[worst], f'Line {worst + 1}')} shows gain: {gains[worst]:.0%} more power comes out than goes "
        "in. Calibrate again; or, for uncorrected data, give the switch terms."
    )
    return [Finding("line-gain", message)]


def power_kept(network: Network) -> Reals:
    return (np.abs(network.s) ** 2).sum(axis=(1, 2)) / 2
