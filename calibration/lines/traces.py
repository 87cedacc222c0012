"""The traces of a line set: what they must be for the method to work, and the switch terms taken out."""

from collections.abc import Sequence

import numpy as np
from skrf import Network
from skrf.calibration import unterminate

from ...simulators.em.errors import InputError, require_at_least
from ...simulators.em.findings import Finding, ghz_range
from ..traces import label, lacking, measured, require_phase, require_sound, same_grid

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


def is_one_path(network: Network) -> bool:
    """It has no S22. An ideal line has no S11 either."""
    is_measured = measured(network)
    return not is_measured[1, 1] and bool(is_measured[0, 0] or not is_measured[0, 1])


def trace_names(networks: Sequence[Network]) -> list[str]:
    return [label(network, f"line {number}") for number, network in enumerate(networks, 1)]


def require_lines(networks: Sequence[Network], lengths: Sequence[float], *, one_path: bool = False) -> None:
    """With `one_path`, S11 and S21 will do."""
    if len(networks) != len(lengths):
        turned = " A line that was also measured turned round has its length twice."
        raise InputError(
            f"There are {len(networks)} lines but {len(lengths)} lengths; give one for each."
            + turned * (len(networks) == 2 * len(lengths))
        )
    require_lengths(lengths)
    names = trace_names(networks)
    for network, name in zip(networks, names, strict=True):
        _require_line(network, name, one_path)
        if not same_grid(network, networks[0]):
            raise InputError(
                f"The frequency grids differ: {_grid(networks[0], names[0])}, {_grid(network, name)}. "
                "Measure all lines with the same sweep."
            )
        if not np.allclose(network.z0, networks[0].z0):
            raise InputError(f"{names[0]} and {name} have different reference impedances.")


def switch_terms_in(forward: Network, reverse: Network) -> tuple[Network, Network]:
    """As one-ports. A two-port holds both: the forward term as its S21, and the reverse one as its S12."""
    terms = []
    for term, place in ((forward, (1, 0)), (reverse, (0, 1))):
        name = label(term, "A switch term")
        if term.nports > 2:
            raise InputError(f"{name} has {term.nports} ports; switch terms come as one-ports, or in one two-port.")
        require_phase(term, name)
        values = term.s[:, place[0], place[1]] if term.nports == 2 else term.s[:, 0, 0]
        terms.append(Network(frequency=term.frequency, s=values, z0=term.z0[:, 0], name=term.name))
    return terms[0], terms[1]


def switch_term_findings(forward: Network, reverse: Network) -> list[Finding]:
    if zero := [label(term, "a switch term") for term in (forward, reverse) if np.abs(term.s).max() < 1e-9]:
        message = (
            f"The switch term in {' and in '.join(dict.fromkeys(zero))} is all zero, so it corrects nothing. If one "
            "two-port holds both, as S21 and S12, give that file with no ports chosen."
        )
    elif np.array_equal(forward.s, reverse.s):
        message = "The two switch terms are the same trace. Give the forward one and then the reverse one."
    else:
        return []
    return [Finding("switch-terms-doubtful", message)]


def without_switch_terms(networks: Sequence[Network], forward: Network, reverse: Network) -> list[Network]:
    """Raw ratios as S-parameters. `forward` is a2/b2 while port 1 drives, `reverse` a1/b1 while port 2 does."""
    for term in (forward, reverse):
        if not same_grid(term, networks[0]):
            grids = _grid(term, label(term, "a switch term")), _grid(networks[0], "each line")
            raise InputError(f"The frequency grids differ: {grids[0]}, {grids[1]}.")
    return [unterminate(network, forward, reverse) for network in networks]


def _require_line(network: Network, name: str, one_path: bool) -> None:
    if network.nports != 2:
        kind = "one-port" if network.nports == 1 else f"{network.nports}-port"
        raise InputError(f"{name} is a {kind} measurement; a line needs two ports.")
    require_sound(network, name, LEAST_POINTS)
    require_phase(network, name)
    from_port_1, from_port_2 = measured(network).T
    if not (one_path or from_port_2.any()):
        raise InputError(
            f"{name} holds no S12 and S22: it was measured in one direction only. Uncorrected data, and γ alone, "
            "need all four S-parameters."
        )
    if not from_port_1.any():
        raise InputError(f"{name} holds S12 and S22 alone. To turn it round, add :2,1 to the file's name.")
    if not transmits(network):
        raise InputError(f"{name} transmits nothing (S21 is below −40 dB). Was a line connected?")
    if one_path and is_one_path(network):
        if missing := [each for each in lacking(network)[0] if each in ("S11", "S21")]:
            raise InputError(f"{name} holds no measurement of {missing[0]}. At least S11 and S21 are needed.")
        return
    # An ideal line has no reflection at either end.
    is_ideal = not network.s[:, (0, 1), (0, 1)].any()
    if missing := [each for each in lacking(network)[0] if not (is_ideal and each in ("S11", "S22"))]:
        raise InputError(f"{name} holds no measurement of {' and '.join(missing)}. All four S-parameters are needed.")


def _grid(network: Network, name: str) -> str:
    return f"{name} has {len(network.f)} points from {ghz_range(network.f[0], network.f[-1])}"
