"""A microstrip line between two imperfect connectors, as a device under test."""

import math
from dataclasses import dataclass

import numpy as np

from ...em.arrays import Complexes, Reals
from ...em.materials import COPPER, Conductor, Dielectric
from ...em.microstrip import Microstrip
from .device import REFERENCE_OHM


@dataclass(frozen=True)
class Connector:
    """A length of 50 Ω coax, then the launch: its pin's resistance and inductance, and its pad's capacitance.

    In seconds (one way), ohms, henries and farads.
    """

    delay: float = 45e-12
    resistance: float = 0.15
    inductance: float = 0.35e-9
    capacitance: float = 0.06e-12

    def soldered(self, random: np.random.Generator, spread: float) -> "Connector":
        """Another of this kind: the launch's values differ by the relative standard deviation `spread`."""
        resistance, inductance, capacitance = 1 + spread * random.standard_normal(3)
        return Connector(
            self.delay,
            self.resistance * resistance,
            self.inductance * inductance,
            self.capacitance * capacitance,
        )

    def chain_matrix(self, frequency_hz: Reals) -> Complexes:
        """The ABCD matrix from the coax to the line, of shape (n, 2, 2)."""
        omega = 2 * np.pi * frequency_hz
        series, shunt = self.resistance + 1j * omega * self.inductance, 1j * omega * self.capacitance
        launch = _matrices(1 + series * shunt, series, shunt, np.ones_like(shunt))
        return _section(1j * omega * self.delay, REFERENCE_OHM) @ launch


@dataclass(frozen=True)
class ModelledLine:
    """A microstrip line of `length` metres between two connectors, the first of them on port 1."""

    strip: Microstrip
    length: float
    substrate: Dielectric
    conductor: Conductor = COPPER
    connectors: tuple[Connector, Connector] = (Connector(), Connector())

    @property
    def name(self) -> str:
        return f"modelled line of {self.length * 1e3:g} mm"

    @property
    def band_hz(self) -> tuple[float, float]:
        """The model answers anywhere; it knows nothing of higher modes."""
        return 1.0, math.inf

    def s_parameters(self, frequency_hz: Reals) -> Complexes:
        mode = self.strip.mode(frequency_hz, self.substrate, self.conductor)
        near, far = (connector.chain_matrix(frequency_hz) for connector in self.connectors)
        reversed_far = far[:, ::-1, ::-1].transpose(0, 2, 1)
        chain = near @ _section(mode.gamma * self.length, mode.impedance) @ reversed_far
        # ABCD, normalised to 50 Ω.
        a, b, c, d = (
            chain[:, 0, 0],
            chain[:, 0, 1] / REFERENCE_OHM,
            chain[:, 1, 0] * REFERENCE_OHM,
            chain[:, 1, 1],
        )
        through = np.full_like(a, 2)
        return _matrices(a + b - c - d, through, through, d + b - c - a) / (a + b + c + d)[:, None, None]


def _section(angle: Complexes, impedance: Complexes | float) -> Complexes:
    return _matrices(np.cosh(angle), np.sinh(angle) * impedance, np.sinh(angle) / impedance, np.cosh(angle))


def _matrices(*elements: Complexes) -> Complexes:
    return np.stack(elements, axis=-1).reshape(-1, 2, 2)
