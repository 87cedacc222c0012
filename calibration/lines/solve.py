"""From measured lines to values with their uncertainty."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.stats import siegelslopes
from skrf import Network

from ...simulators.em.arrays import Reals
from ...simulators.em.errors import InputError
from ...simulators.em.findings import Finding, ghz, ghz_range
from ...simulators.em.materials import ISM_HZ
from ...simulators.em.microstrip import Microstrip, wavenumber
from ..material import KnownMaterial, Material, state_material
from ..uncertainty import Budget, Quantity, Tolerances
from .data import require_lengths
from .pointwise import invert_line
from .propagation import DB_PER_NEPER, Propagation, propagation_constant


@dataclass(frozen=True)
class LineSet:
    """Dimensions in metres, in the order of the traces. Without widths and height there is no material."""

    lengths: tuple[float, ...]
    widths: tuple[float, ...] | None = None
    height: float | None = None
    thickness: float = 0.0

    def __post_init__(self) -> None:
        require_lengths(self.lengths)
        if (self.widths is None) != (self.height is None):
            raise InputError("Give both the widths and the substrate height, or neither.")
        if self.widths is not None and len(self.widths) not in (1, len(self.lengths)):
            raise InputError(f"Give one width, or one for each of the {len(self.lengths)} lines.")
        for strip in self.strips:
            strip.check()

    @property
    def strips(self) -> list[Microstrip]:
        if self.widths is None or self.height is None:
            return []
        widths = np.broadcast_to(self.widths, len(self.lengths))
        return [Microstrip(float(width), self.height, self.thickness) for width in widths]


@dataclass(frozen=True)
class LineOptions:
    known: KnownMaterial = KnownMaterial()
    tolerances: Tolerances = Tolerances()
    band_hz: tuple[float, float] | None = None
    at_hz: float | None = None


@dataclass(frozen=True)
class LineResult:
    at_hz: float
    band_hz: tuple[float, float]
    effective_permittivity: Quantity
    attenuation_db_per_m: Quantity
    material: Material | None
    propagation: Propagation
    permittivity_curve: Reals | None
    loss_curve: Reals | None
    findings: tuple[Finding, ...]


def solve_lines(networks: Sequence[Network], lines: LineSet, options: LineOptions = LineOptions()) -> LineResult:
    """The line's and the material's values at one frequency, from the points around it."""
    propagation = propagation_constant(networks, lines.lengths)
    frequency, known, tolerances = propagation.frequency_hz, options.known, options.tolerances
    low, high = options.band_hz or (frequency[0], frequency[-1])
    used = np.flatnonzero((frequency >= low) & (frequency <= high) & np.isfinite(propagation.gamma))
    if len(used) < 4:
        raise InputError(f"The band {ghz_range(low, high)} holds fewer than four measured points.")
    band = (float(frequency[used[0]]), float(frequency[used[-1]]))
    at_hz = options.at_hz or (ISM_HZ if band[0] <= ISM_HZ <= band[1] else sum(band) / 2)
    if not band[0] <= at_hz <= band[1]:
        raise InputError(f"{ghz(at_hz)} lies outside the band, {ghz_range(*band)}.")
    distance = np.abs(frequency[used] - at_hz)
    near = used[distance <= max(0.25 * at_hz, np.sort(distance)[:7][-1])]
    near = near[:: -(-len(near) // 500)]
    offset, index = frequency[near] - at_hz, propagation.gamma[near] / wavenumber(frequency[near])
    (loss_slope, loss_index), (slope, real_index) = (
        siegelslopes(index.real, offset),
        siegelslopes(index.imag, offset),
    )
    gamma = complex(loss_index, real_index) * float(wavenumber(at_hz))
    scatter = np.std(index - (loss_slope + 1j * slope) * offset) * float(wavenumber(at_hz))
    # The section that the long line has over the short one is the long line's.
    strip = lines.strips[int(np.argmax(lines.lengths))] if lines.strips else None

    def values(gamma: complex, strip: Microstrip | None = strip, held_shift: float = 0.0) -> dict[str, float]:
        found = {
            "effective": float(gamma.imag / wavenumber(at_hz)) ** 2,
            "attenuation": gamma.real * DB_PER_NEPER,
        }
        if strip:
            permittivity, loss = invert_line(np.array([at_hz]), np.array([gamma]), strip, known, at_hz, held_shift)
            found |= {"permittivity": permittivity[0], "loss": loss[0]}
        return found

    budget, difference = Budget(values(gamma)), float(np.ptp(lines.lengths))
    for part in (1, 1j):
        budget.add_shifted("noise and ripple", values(gamma + part * float(scatter)))
        budget.add_shifted("connectors", values(gamma + part * tolerances.connector / difference))
    budget.add_shifted("lengths", values(gamma * (1 + np.sqrt(2) * tolerances.length / difference)))
    findings, material, curves = list(propagation.findings), None, (None, None)
    if strip:
        budget.add_shifted("widths", values(gamma, replace(strip, width=strip.width + tolerances.width)))
        budget.add_shifted("height", values(gamma, replace(strip, height=strip.height * (1 + tolerances.height))))
        budget.add_shifted(known.held_name, values(gamma, held_shift=known.held_u(at_hz, tolerances)))
        material, withheld = state_material(
            known,
            tolerances,
            at_hz,
            budget.quantity("permittivity"),
            budget.quantity("loss"),
            "Longer lines would help.",
        )
        findings += withheld
        curves = invert_line(frequency, propagation.gamma, strip, known, at_hz)
    return LineResult(
        at_hz,
        band,
        budget.quantity("effective"),
        budget.quantity("attenuation"),
        material,
        propagation,
        *curves,
        tuple(findings),
    )
