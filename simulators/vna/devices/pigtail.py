"""A length of thin coax on port 1, with a device behind it."""

from dataclasses import dataclass

from scipy.constants import c

from ...em.arrays import Complexes, Reals
from ..bench_errors import line_transmission
from .device import Device, OpenPorts

_VELOCITY, _DB_PER_METRE = 0.7 * c, 1.8  # at 2.45 GHz
_IMPEDANCE_STEP = 0.02  # the reflection of a 52 Ω cable


@dataclass(frozen=True)
class BehindPigtail:
    """A one-port `device` behind `length` metres of cable; by default, its far end is open."""

    device: Device = OpenPorts()
    length: float = 0.15

    @property
    def name(self) -> str:
        return f"{self.device.name}, behind {self.length * 100:g} cm of cable"

    @property
    def band_hz(self) -> tuple[float, float]:
        return self.device.band_hz

    def s_parameters(self, frequency_hz: Reals) -> Complexes:
        s, step = self.device.s_parameters(frequency_hz).copy(), _IMPEDANCE_STEP
        one_way = line_transmission(frequency_hz, 2 * self.length / _VELOCITY, 2 * self.length * _DB_PER_METRE)
        inside = one_way**2 * (s[:, 0, 0] - step) / (1 - step * s[:, 0, 0])
        s[:, 0, 0] = (inside + step) / (1 + step * inside)
        return s
