"""The propagation constant of a set of lines, each frequency on its own."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from skrf import Network

from ...simulators.em.arrays import Complexes, Reals
from ...simulators.em.errors import InputError
from ...simulators.em.findings import Finding
from ...simulators.em.microstrip import LineMode, wavenumber
from .branch import unwrap_phase
from .checks.plausibility import require_plausible
from .pair import pair_roots
from .traces import LEAST_POINTS, SAME_LENGTH, require_lines

DB_PER_NEPER = 20 / np.log(10)
# A pair counts half where |sinh γΔl| has fallen to this, 13° from a multiple of half a wave.
_HALF_WEIGHT = 0.22


@dataclass(frozen=True)
class Propagation:
    """γ at each frequency, in nepers and radians per metre, with measures of how far each point can be trusted."""

    frequency_hz: Reals
    gamma: Complexes  # α + jβ per metre; NaN where a point has no transmission
    conditioning: Reals  # |sinh γΔl| of the best pair: near 0 its two eigenvalues coincide
    asymmetry: Reals  # |log| of the eigenvalues' product: 0 for reciprocal lines between like connectors
    disagreement: Reals  # RMS of the pairs' γΔl about the common γ; 0 for two lines
    findings: tuple[Finding, ...] = ()

    @property
    def effective_permittivity(self) -> Reals:
        return effective_permittivity(self.frequency_hz, self.gamma)

    @property
    def attenuation_db_per_m(self) -> Reals:
        return self.gamma.real * DB_PER_NEPER


def effective_permittivity(frequency_hz: Reals | float, gamma: Complexes | complex) -> Reals:
    return (np.imag(gamma) / wavenumber(frequency_hz)) ** 2


class _Pair(NamedTuple):
    long: int
    short: int
    difference: float
    forward: Complexes
    product: Complexes


def propagation_constant(
    networks: Sequence[Network], lengths: Sequence[float], modes: Sequence[LineMode] | None = None
) -> Propagation:
    """γ from two or more lines with like connectors, in any order; lengths in metres. A point at 0 Hz is dropped.

    For lines of different widths, `modes` are estimates of each line's. The steps in impedance and in γ between
    the lines are then taken out, and γ is the longest line's; of several as long, the widest's.
    """
    require_lines(networks, lengths)
    above_zero = slice(int(networks[0].f[0] == 0), None)
    frequency = networks[0].f[above_zero]
    pairs = [
        _Pair(
            long,
            short,
            lengths[long] - lengths[short],
            *pair_roots(networks[long].s[above_zero], networks[short].s[above_zero]),
        )
        for short, long in itertools.combinations(np.argsort(lengths).tolist(), 2)
        if lengths[long] - lengths[short] > SAME_LENGTH
    ]
    if any(np.isfinite(pair.forward).sum() < LEAST_POINTS - 1 for pair in pairs):
        raise InputError("The lines have almost no points at which all transmit.")
    widest = max(pairs, key=lambda pair: pair.difference)
    phases = {
        pair.long: unwrap_phase(frequency, pair.forward, pair.difference)
        for pair in pairs
        if pair.short == widest.short
    }
    over_shortest = {line: phase.radians for line, phase in phases.items()}
    # A line as short as the shortest makes no pair with it, so it is placed by way of the longest.
    over_shortest |= {
        pair.short: over_shortest[widest.long] - unwrap_phase(frequency, pair.forward, pair.difference).radians
        for pair in pairs
        if pair.long == widest.long and pair.short not in (widest.short, *phases)
    }
    require_plausible(frequency, networks, lengths, widest.short, over_shortest)
    beta = phases[widest.long].radians / widest.difference

    angles = np.array([_nearest_branch(pair.forward, beta * pair.difference) for pair in pairs])
    if modes:
        # This must be `LineSet.strip`, which the material is fitted with: the wider strip has the lower impedance.
        reference = max(range(len(lengths)), key=lambda line: (lengths[line], -np.mean(modes[line].impedance.real)))
        angles = np.array(
            [_without_steps(angle, pair, lengths, modes, reference) for angle, pair in zip(angles, pairs, strict=True)]
        )
    differences = np.array([[pair.difference] for pair in pairs])
    separation = np.hypot(np.sinh(np.real(angles)), np.sin(np.imag(angles)))
    weights = 1e-9 + separation**2 / (separation**2 + _HALF_WEIGHT**2)
    with np.errstate(all="ignore"):
        gamma = (weights * differences * angles).sum(axis=0) / (weights * differences**2).sum(axis=0)
        disagreement = np.sqrt((weights * np.abs(angles - gamma * differences) ** 2).sum(axis=0) / weights.sum(axis=0))
        asymmetry = np.mean([np.abs(np.log(pair.product)) for pair in pairs], axis=0)
    findings = []
    if phases[widest.long].doubt > 0.3:
        message = (
            "The number of whole wavelengths in the length difference is in doubt, and every value with it. "
            "Start the sweep lower, make it wider, or take more points."
        )
        findings.append(Finding("branch-uncertain", message))
    return Propagation(frequency, gamma, separation.max(axis=0), asymmetry, disagreement, tuple(findings))


def _nearest_branch(forward: Complexes, phase: Reals) -> Complexes:
    turned = -np.angle(forward)
    return -np.log(np.abs(forward)) + 1j * (turned + 2 * np.pi * np.round((phase - turned) / (2 * np.pi)))


def _without_steps(
    angle: Complexes, pair: _Pair, lengths: Sequence[float], modes: Sequence[LineMode], reference: int
) -> Complexes:
    """With impedances in the ratio z, the pair's eigenvalues obey

    cosh(angle) = cosh(γ1·l1 − γ2·l2) − (z + 1/z − 2)/2 · sinh(γ1·l1)·sinh(γ2·l2).
    """
    long, short = (modes[line].gamma * lengths[line] for line in (pair.long, pair.short))
    z = modes[pair.long].impedance / modes[pair.short].impedance
    with np.errstate(all="ignore"):
        root = np.arccosh(np.cosh(angle) + (z + 1 / z - 2) / 2 * np.sinh(long) * np.sinh(short))
        first, second = (_nearest_branch(np.exp(-sign * root), np.imag(angle)) for sign in (1, -1))
    stepless = np.where(np.abs(first - angle) < np.abs(second - angle), first, second)
    return stepless - (long - short) + modes[reference].gamma * pair.difference
