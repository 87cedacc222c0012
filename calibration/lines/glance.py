"""A first look at two lines, quick enough to follow live sweeps. It has no budget."""

import numpy as np
from skrf import Network

from ...simulators.em.materials import ISM_HZ
from ...simulators.em.microstrip import Microstrip
from ..material import KnownMaterial
from .pointwise import invert_line
from .propagation import DB_PER_NEPER, propagation_constant

_BAND_SHARE = 0.35  # on either side; wide enough that a half-wave gap cannot fill it
_MOST_POINTS = 101


def glance_at_lines(networks: list[Network], lengths: list[float], strip: Microstrip) -> tuple[float, float]:
    """εr on copper, and the attenuation in dB/m, as medians around 2.45 GHz or the nearest part of the sweep."""
    found = propagation_constant(networks, lengths)
    at_hz = float(np.clip(ISM_HZ, found.frequency_hz[0], found.frequency_hz[-1]))
    distances = np.abs(found.frequency_hz / at_hz - 1)
    near = np.flatnonzero(distances <= max(_BAND_SHARE, distances.min()))
    near = near[:: -(-len(near) // _MOST_POINTS)]
    permittivity, _ = invert_line(found.frequency_hz[near], found.gamma[near], strip, KnownMaterial(), at_hz)
    known = permittivity[np.isfinite(permittivity)]
    return float(np.median(known)) if len(known) else np.nan, float(np.median(found.gamma[near].real) * DB_PER_NEPER)
