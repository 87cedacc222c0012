"""The traces of a line set: what they must be for the method to work, and the switch terms taken out."""

from collections.abc import Sequence

import numpy as np
from skrf import Network
from skrf.calibration import unterminate

from ...simulators.em.errors import InputError, require_at_least
from ...simulators.em.findings import ghz_range
from ..traces import label, require_sound, same_grid

LEAST_POINTS = 5
MOST_LINES = 16
SAME_LENGTH = 1e-6  # metres; lines that differ by no more make no pair
# Below −40 dB over most of a sweep, what arrives is crosstalk and noise.
_LEAST_TRANSMISSION = 0.01


def transmits(network: Network) -> bool:
    return bool(np.nanpercentile(np.abs(network.s[:, 1, 0]), 90) > _LEAST_TRANSMISSION)


def require_lengths(lengths: Sequence[float]) -> None:
    if not 2 <= len(lengths) <= MOST_LINES:
        raise InputError(f"From 2 to {MOST_LINES} lines are needed, not {len(lengths)}.")
    for length in lengths:
        require_at_least("length of a line", length, 0)
    if np.ptp(lengths) <= SAME_LENGTH:
        raise InputError("The lines have equal lengths. The method measures their difference.")


def require_lines(networks: Sequence[Network], lengths: Sequence[float]) -> None:
    if len(networks) != len(lengths):
        raise InputError(f"There are {len(networks)} lines but {len(lengths)} lengths; give one for each.")
    require_lengths(lengths)
    names = [label(network, f"line {number}") for number, network in enumerate(networks, 1)]
    for network, name in zip(networks, names, strict=True):
        _require_two_way(network, name)
        if not same_grid(network, networks[0]):
            raise InputError(
                f"The frequency grids differ: {_grid(networks[0], names[0])}, {_grid(network, name)}. "
                "Measure all lines with the same sweep."
            )
        if not np.allclose(network.z0, networks[0].z0):
            raise InputError(f"{names[0]} and {name} have different reference impedances.")


def without_switch_terms(networks: Sequence[Network], forward: Network, reverse: Network) -> list[Network]:
    """Raw ratios as S-parameters. `forward` is a2/b2 while port 1 drives, `reverse` a1/b1 while port 2 does."""
    for term in (forward, reverse):
        name = label(term, "A switch term")
        if term.nports != 1:
            raise InputError(f"{name} has {term.nports} ports; a switch term has one.")
        if not same_grid(term, networks[0]):
            raise InputError(f"The frequency grids differ: {_grid(term, name)}, {_grid(networks[0], 'each line')}.")
    return [unterminate(network, forward, reverse) for network in networks]


def _require_two_way(network: Network, name: str) -> None:
    if network.nports != 2:
        kind = "one-port" if network.nports == 1 else f"{network.nports}-port"
        raise InputError(f"{name} is a {kind} measurement; a line needs two ports.")
    require_sound(network, name, LEAST_POINTS)
    if not network.s[:, :, 1].any():
        raise InputError(
            f"S12 and S22 of {name} are all zero: it was measured in one direction only. All four "
            "S-parameters are needed."
        )
    if not transmits(network):
        raise InputError(f"{name} transmits nothing (S21 is below −40 dB). Was a line connected?")
    for parameter, values in zip(("S11", "S12", "S21", "S22"), network.s.reshape(-1, 4).T, strict=True):
        # An ideal line has no reflection at either end; only a lone zero marks a missing parameter.
        ideal = parameter in ("S11", "S22") and not network.s[:, (0, 1), (0, 1)].any()
        if not values.any() and not ideal:
            raise InputError(f"{parameter} of {name} is all zero. All four S-parameters are needed.")


def _grid(network: Network, name: str) -> str:
    return f"{name} has {len(network.f)} points from {ghz_range(network.f[0], network.f[-1])}"
