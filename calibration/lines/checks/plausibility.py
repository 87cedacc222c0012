"""Whether the lengths that were given can belong to the traces."""

from collections.abc import Mapping, Sequence

import numpy as np
from skrf import Network

from ....simulators.em.arrays import Reals
from ....simulators.em.errors import InputError
from ....simulators.em.microstrip import wavenumber
from ...traces import label
from ..branch import step_is_fine
from ..traces import SAME_LENGTH

# Of √ε_eff as the given lengths make it. Near zero, the lines do not differ at all.
SAME_LINE_INDEX, LEAST_INDEX, _MOST_INDEX = 0.05, 0.95, 6.0
_WRONG_UNIT_INDEX = 300.0  # only a factor of a thousand gives more


def require_plausible(
    frequency: Reals, networks: Sequence[Network], lengths: Sequence[float], shortest: int, phases: Mapping[int, Reals]
) -> None:
    """`phases` has each other line's phase over the shortest's."""
    in_air = {line: float(np.nanmedian(phase / wavenumber(frequency))) for line, phase in phases.items()}
    extra = {line: lengths[line] - lengths[shortest] for line in phases}
    longest = max(extra, key=lambda line: extra[line])
    index = in_air[longest] / extra[longest]
    # Each may be off by a tenth of the difference over which it was measured, and a millimetre.
    slack = {line: 0.1 * (extra[line] if extra[line] > SAME_LENGTH else extra[longest]) + 1e-3 for line in phases}
    if any(abs(in_air[line] - index * extra[line]) > abs(index) * slack[line] for line in phases):
        by_delay = sorted([shortest, *phases], key=lambda line: in_air.get(line, 0))
        names = ", ".join(label(networks[line], f"line {line + 1}") for line in by_delay)
        cause = f"The files and the lengths do not match. From shortest to longest, the data are: {names}."
    elif abs(index) < SAME_LINE_INDEX:
        cause = "The lines have the same electrical length: it looks like the same line twice."
    elif index < 0:
        cause = "The line given as the longer is the shorter: long and short look swapped."
    elif index < LEAST_INDEX:
        cause = (
            f"The lengths do not fit the data: ε_eff would be {index**2:.3g}, below 1 and so faster than light. Their "
            f"difference can be {in_air[longest] * 1e3:.3g} mm at most."
        )
    elif index > _WRONG_UNIT_INDEX:
        cause = (
            f"The lengths do not fit the data: ε_eff would be {index**2:.3g}. Are they in metres, not millimetres? "
            f"Or does the file state the wrong unit of frequency? Its sweep ends at {frequency[-1]:.4g} Hz."
        )
    elif index > _MOST_INDEX:
        cause = (
            f"The lengths do not fit the data: ε_eff would be {index**2:.3g}. Are they in centimetres, not millimetres?"
        )
    else:
        return
    if not step_is_fine(np.diff(frequency).min(), extra[longest]):
        cause += " The sweep may also have too few points to follow the phase."
    raise InputError(cause)
