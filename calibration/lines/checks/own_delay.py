"""What each line's own delay tells: connectors only add to it, so it sets the most that its ε_eff can be."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from skrf import Network

from ....simulators.em.findings import Finding
from ....simulators.em.microstrip import wavenumber
from ...reflection import phase_line
from ...uncertainty import Tolerances
from ..band import Usable
from ..line_set import LineSet
from ..propagation import Propagation

_LEAST_BAND_RATIO = 2.0  # over less, the ripple of a mismatched line hides its delay
_LEAST_EXCESS = 0.002  # of β: less is within what the launches do


class OwnDelays(NamedTuple):
    excess: float  # of the β from the lines' difference over the most that their own delays allow, relative
    findings: tuple[Finding, ...] = ()


def own_delays(
    networks: Sequence[Network], lines: LineSet, propagation: Propagation, usable: Usable, tolerances: Tolerances
) -> OwnDelays:
    """Where the long line's cloth is the denser, the difference gives a permittivity above that of either."""
    used = np.flatnonzero(usable.mask)
    frequency, beta = propagation.frequency_hz[used], propagation.gamma[used].imag
    if frequency[-1] < _LEAST_BAND_RATIO * frequency[0] or min(lines.lengths) <= 0:
        return OwnDelays(0.0)
    shares, mismatch = [], 0.0
    for network, length in zip(networks, lines.lengths, strict=True):
        s = network.s[used - len(propagation.frequency_hz)]  # from the end, since a point at 0 Hz has been dropped
        # The connectors' phase, which is that of a delay.
        rest = s[:, 1, 0] * np.exp(1j * beta * length)
        slope = phase_line(frequency, rest)[1]
        phase = slope * frequency + np.angle(rest * np.exp(-1j * slope * frequency))
        shares.append(-float(phase @ beta / (beta @ beta)) / length)
        mismatch = max(mismatch, float(np.mean(np.abs(s[:, 0, 0]) ** 2)) / 4 / float(beta[-1] * length))
    shortest = int(np.argmin(lines.lengths))
    by_lengths = tolerances.length * float(np.linalg.norm(lines.lengths)) / lines.span / lines.lengths[shortest]
    if -shares[shortest] < max(2 * by_lengths, _LEAST_EXCESS) + mismatch:
        return OwnDelays(0.0)
    effective = float(np.median(beta / wavenumber(frequency))) ** 2
    message = (
        f"The lines' difference gives an ε_eff of {effective:.3f}, but their own delays allow at most "
        f"{' and '.join(f'{effective * (1 + share) ** 2:.3f}' for share in shares)}. Their cloth differs, or a length "
        "was typed too long, as with a connector counted in or a port extension on. The uncertainty includes this."
    )
    return OwnDelays(-float(np.mean(shares)), (Finding("lines-differ", message),))
