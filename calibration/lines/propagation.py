"""The propagation constant of a set of lines, over frequency."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from skrf import Network

from ...simulators.em.arrays import Complexes, Reals
from ...simulators.em.errors import InputError
from ...simulators.em.findings import Finding
from ...simulators.em.microstrip import wavenumber
from .branch import step_is_fine, unwrap_phase
from .data import LEAST_POINTS, require_lines
from .pair import pair_roots

DB_PER_NEPER = 20 / np.log(10)


@dataclass(frozen=True)
class Propagation:
    frequency_hz: Reals
    gamma: Complexes  # α + jβ per metre; NaN where a point has no transmission
    findings: tuple[Finding, ...] = ()

    @property
    def effective_permittivity(self) -> Reals:
        return (self.gamma.imag / wavenumber(self.frequency_hz)) ** 2

    @property
    def attenuation_db_per_m(self) -> Reals:
        return self.gamma.real * DB_PER_NEPER


def propagation_constant(networks: Sequence[Network], lengths: Sequence[float]) -> Propagation:
    """γ from two lines with like connectors, in either order; lengths in metres. A point at 0 Hz is dropped."""
    require_lines(networks, lengths)
    short, long = np.argsort(lengths)
    difference = lengths[long] - lengths[short]
    above_zero = networks[0].f > 0
    frequency = networks[0].f[above_zero]
    forward = pair_roots(networks[long].s[above_zero], networks[short].s[above_zero]).forward
    if np.isfinite(forward).sum() < LEAST_POINTS - 1:
        raise InputError("The lines have almost no points at which both transmit.")
    phase = unwrap_phase(frequency, forward, difference)
    _require_plausible(frequency, phase.radians, difference)
    findings = []
    if phase.doubt > 0.3:
        message = (
            "The number of whole wavelengths in the length difference is in doubt, and every value with it. "
            "Start the sweep lower, make it wider, or take more points."
        )
        findings.append(Finding("branch-uncertain", message))
    return Propagation(frequency, (-np.log(np.abs(forward)) + 1j * phase.radians) / difference, tuple(findings))


def _require_plausible(frequency: Reals, phase: Reals, difference: float) -> None:
    index = float(np.nanmedian(phase / (wavenumber(frequency) * difference)))
    if index > 0.95:
        return
    coarse = ""
    if not step_is_fine(np.diff(frequency).min(), difference):
        coarse = " The sweep may also have too few points to follow the phase."
    if abs(index) < 0.05:
        cause = "The lines have the same electrical length: it looks like the same line twice."
    elif index < 0:
        cause = "The line given as the longer is the shorter: long and short look swapped."
    else:
        cause = (
            f"The lengths do not fit the data: ε_eff would be {index**2:.3g}, faster than light. Their "
            f"difference can be {index * difference * 1e3:.3g} mm at most."
        )
    raise InputError(cause + coarse)
