"""Calibration standards: devices to attach, and at the same time the definitions in the instrument's kits."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...em.errors import InputError
from ..models import PORTS
from .device import REFERENCE_OHM, OpenPorts

REFLECTS = ("open", "short", "load")

_OPEN_DELAY_S, _OPEN_CAPACITANCE_F = 30e-12, 50e-15
_SHORT_DELAY_S, _SHORT_INDUCTANCE_H = 32e-12, 2e-12

# Size and round-trip delay of each reflecting state. The two ports differ, so a wrong orientation shows.
_ECAL_STATES = {
    "A": ((0.9, 110e-12), (-0.88, 112e-12), (0.05, 60e-12)),
    "B": ((0.87, 140e-12), (-0.91, 143e-12), (0.04j, 75e-12)),
}
_ECAL_THRU_SIZE, _ECAL_THRU_DELAY_S = 0.7, 250e-12


def _delayed(size: complex | NDArray, delay_s: float, frequency_hz: NDArray) -> NDArray:
    return size * np.exp(-2j * np.pi * frequency_hz * delay_s)


def _terminated(reflections: dict[int, NDArray], frequency_hz: NDArray) -> NDArray:
    s = OpenPorts().s_parameters(frequency_hz)
    for port, reflection in reflections.items():
        s[:, port - 1, port - 1] = reflection
    return s


class _AnyFrequency:
    @property
    def band_hz(self) -> tuple[float, float]:
        return 0.0, math.inf


@dataclass(frozen=True)
class Standard(_AnyFrequency):
    """A calibration standard of the `kind` "open", "short" or "load", on `port` 1 or 2. The other is left open."""

    kind: str
    port: int

    def __post_init__(self) -> None:
        if self.kind not in REFLECTS:
            raise InputError(f"A standard is an open, a short or a load, not {self.kind!r}.")
        if self.port not in PORTS:
            raise InputError(f"The simulated analyzer has ports 1 and 2, not {self.port!r}.")

    @property
    def name(self) -> str:
        return f"{self.kind} on port {self.port}"

    def s_parameters(self, frequency_hz: NDArray) -> NDArray:
        j_omega = 2j * np.pi * frequency_hz
        if self.kind == "open":
            admittance = j_omega * _OPEN_CAPACITANCE_F * REFERENCE_OHM
            reflection = _delayed((1 - admittance) / (1 + admittance), 2 * _OPEN_DELAY_S, frequency_hz)
        elif self.kind == "short":
            impedance = j_omega * _SHORT_INDUCTANCE_H / REFERENCE_OHM
            reflection = _delayed((impedance - 1) / (impedance + 1), 2 * _SHORT_DELAY_S, frequency_hz)
        else:
            reflection = np.zeros(len(frequency_hz))
        return _terminated({self.port: reflection}, frequency_hz)


@dataclass(frozen=True)
class Thru(_AnyFrequency):
    """The two ports joined flush."""

    @property
    def name(self) -> str:
        return "thru"

    def s_parameters(self, frequency_hz: NDArray) -> NDArray:
        return OpenPorts().s_parameters(frequency_hz)[:, ::-1]


@dataclass(frozen=True)
class ECalModule(_AnyFrequency):
    """The ECal module, with its port A on the first of `ports` and B on the second. It idles in its first state."""

    ports: tuple[int, ...] = PORTS

    def __post_init__(self) -> None:
        object.__setattr__(self, "ports", tuple(self.ports))
        if not self.ports or len(set(self.ports)) < len(self.ports) or not set(self.ports) <= set(PORTS):
            raise InputError(f"The ECal module connects to port 1, port 2 or both, not to {self.ports}.")

    @property
    def name(self) -> str:
        return "ECal module on " + " and ".join(f"port {port}" for port in self.ports)

    @property
    def orientation(self) -> dict[int, str]:
        """The module's port on each of the analyzer's."""
        return dict(zip(self.ports, _ECAL_STATES, strict=False))

    def s_parameters(self, frequency_hz: NDArray) -> NDArray:
        return ECalReflect(self.orientation, 0).s_parameters(frequency_hz)


@dataclass(frozen=True)
class ECalReflect(_AnyFrequency):
    """The module switched to one of its three reflecting states."""

    orientation: dict[int, str]
    state: int

    @property
    def name(self) -> str:
        return f"ECal state {self.state}"

    def s_parameters(self, frequency_hz: NDArray) -> NDArray:
        reflections = {}
        for port, letter in self.orientation.items():
            size, delay_s = _ECAL_STATES[letter][self.state]
            reflections[port] = _delayed(size, delay_s, frequency_hz)
        return _terminated(reflections, frequency_hz)


class ECalThru(_AnyFrequency):
    """The module switched to its matched, lossy path from A to B."""

    @property
    def name(self) -> str:
        return "ECal thru"

    def s_parameters(self, frequency_hz: NDArray) -> NDArray:
        transmission = _delayed(_ECAL_THRU_SIZE, _ECAL_THRU_DELAY_S, frequency_hz)
        return transmission[:, None, None] * Thru().s_parameters(frequency_hz)
