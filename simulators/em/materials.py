"""Substrates and conductors over frequency. Time goes as exp(+jωt), so loss is a negative imaginary part."""

import math
from dataclasses import dataclass
from typing import Literal, Self

import numpy as np
from scipy.constants import mu_0

from .arrays import Complexes, Reals
from .errors import require_at_least, require_positive
from .roughness import hammerstad_factor, require_roughness

ConductorKind = Literal["bulk", "sheet"]

COPPER_CONDUCTIVITY = 5.8e7
ISM_HZ = 2.45e9


@dataclass(frozen=True)
class Conductor:
    """A conductor, given by its surface resistance in Ω per square at `at_hz`.

    `bulk` is thicker than the skin depth: Zs = (1 + j)·√(πfμ/σ).
    `sheet` is a coating thinner than that: Zs = Rs at every frequency.
    A bulk one may have a `roughness`, the RMS height in metres, which raises its resistance by Hammerstad's factor.
    """

    sheet_resistance: float
    kind: ConductorKind = "sheet"
    at_hz: float = ISM_HZ
    roughness: float = 0.0

    @classmethod
    def from_conductivity(cls, conductivity: float, kind: ConductorKind = "bulk", at_hz: float = ISM_HZ) -> Self:
        """From a conductivity in S/m."""
        require_positive("conductivity", conductivity)
        return cls(math.sqrt(math.pi * at_hz * mu_0 / conductivity), kind, at_hz)

    @property
    def conductivity(self) -> float:
        """S/m of the bulk metal that has this resistance at `at_hz`: the effective conductivity."""
        return math.pi * self.at_hz * mu_0 / self.sheet_resistance**2 if self.sheet_resistance else math.inf

    def surface_impedance(self, frequency_hz: Reals | float) -> Complexes:
        """In Ω per square."""
        ratio = np.asarray(frequency_hz) / self.at_hz
        is_rough = self.roughness and self.sheet_resistance
        factor = hammerstad_factor(frequency_hz, self.conductivity, self.roughness) if is_rough else 1
        shape = (factor + 1j) * np.sqrt(ratio) if self.kind == "bulk" else np.ones_like(ratio, dtype=complex)
        return np.asarray(self.sheet_resistance * shape)

    def check(self) -> None:
        require_at_least("sheet resistance", self.sheet_resistance, 0)
        require_roughness(self.roughness)


@dataclass(frozen=True)
class Dielectric:
    """A substrate with this relative permittivity and loss tangent at `at_hz`, in hertz.

    A `causal` one follows Djordjevic and Sarkar between 1 kHz and 1 THz: its loss tangent is nearly flat, and
    its permittivity falls with log f as Kramers-Kronig demands. Otherwise both are constant.
    """

    permittivity: float
    loss_tangent: float = 0.0
    causal: bool = False
    at_hz: float = ISM_HZ

    def complex_permittivity(self, frequency_hz: Reals | float) -> Complexes:
        frequency = np.asarray(frequency_hz)
        loss = self.permittivity * self.loss_tangent
        if not self.causal:
            return np.full(frequency.shape, self.permittivity - 1j * loss)
        reference = _relaxation(np.asarray(self.at_hz))
        return np.asarray(self.permittivity - loss * (_relaxation(frequency) - reference.real) / reference.imag)

    def check(self) -> None:
        require_at_least("permittivity", self.permittivity, 1)
        require_at_least("loss tangent", self.loss_tangent, 0)


def _relaxation(frequency_hz: Reals) -> Complexes:
    return np.log((1e12 + 1j * frequency_hz) / (1e3 + 1j * frequency_hz))


COPPER = Conductor.from_conductivity(COPPER_CONDUCTIVITY)
"""Smooth bulk copper, of 5.8e7 S/m."""

PERFECT_CONDUCTOR = Conductor(0.0)
"""A sheet of 0 Ω per square."""
