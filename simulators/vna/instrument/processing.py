"""What an analyzer does to data after correction: to a whole channel, and to one trace on its way to the screen."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ..devices.device import REFERENCE_OHM
from ..models import PORTS
from .trace_formats import TraceFormat, format_trace

MATH_FUNCTIONS: dict[str, Callable[[NDArray, NDArray], NDArray]] = {
    "NORMal": lambda data, _: data,
    "ADD": np.add,
    "SUBTract": np.subtract,
    "MULTiply": np.multiply,
    "DIVide": np.divide,
}
CONVERSIONS: dict[str, Callable[[NDArray], NDArray]] = {
    "ZREFlection": lambda s: REFERENCE_OHM * (1 + s) / (1 - s),
    "ZTRansmit": lambda s: 2 * REFERENCE_OHM * (1 - s) / s,
    "YREFlection": lambda s: (1 - s) / (1 + s) / REFERENCE_OHM,
    "YTRansmit": lambda s: s / (1 - s) / (2 * REFERENCE_OHM),
    "INVersion": lambda s: 1 / s,
    "CONJugation": np.conj,
}


@dataclass
class PortFixture:
    extension_s: float = 0.0
    impedance_ohm: float = REFERENCE_OHM


@dataclass
class Fixture:
    """Port extension and the fixture simulator. They reach the complex data."""

    extension_on: bool = False
    simulator_on: bool = False
    converts_impedance: bool = False
    ports: dict[int, PortFixture] = field(default_factory=lambda: {port: PortFixture() for port in PORTS})

    @np.errstate(all="ignore")
    def apply(self, frequency_hz: NDArray, s: NDArray, system_impedance_ohm: float) -> NDArray:
        if self.extension_on:
            advance = np.exp(2j * np.pi * np.outer(frequency_hz, [port.extension_s for port in self.ports.values()]))
            s = s * advance[:, :, None] * advance[:, None, :]
        converts = self.simulator_on and self.converts_impedance
        ohm = np.array([port.impedance_ohm if converts else system_impedance_ohm for port in self.ports.values()])
        if (ohm != REFERENCE_OHM).any():
            step = (ohm - REFERENCE_OHM) / (ohm + REFERENCE_OHM)
            scale = np.sqrt(1 - step**2)
            s = (s - np.diag(step)) @ _inverse(np.eye(2) - step[:, None] * s) * scale / scale[:, None]
        return s


def _inverse(m: NDArray) -> NDArray:
    # `numpy.linalg.inv` would fail the whole trace for one singular point.
    adjugate = m[:, ::-1, ::-1].transpose(0, 2, 1) * [[1, -1], [-1, 1]]
    return adjugate / (m[:, 0, 0] * m[:, 1, 1] - m[:, 0, 1] * m[:, 1, 0])[:, None, None]


@dataclass
class TraceProcessing:
    """These reach only formatted data. Gating and time domain are switches that a client can find, and no more."""

    delay_s: float = 0.0
    phase_offset_deg: float = 0.0
    smoothing: bool = False
    smoothing_percent: float = 1.5
    gating: bool = False
    time_domain: bool = False
    math: str = "NORMal"
    memory: NDArray | None = None
    converting: bool = False
    conversion: str = "ZREFlection"

    @np.errstate(all="ignore")
    def formatted(self, trace: NDArray, frequency_hz: NDArray, trace_format: TraceFormat) -> NDArray:
        if self.memory is not None and len(self.memory) == len(trace):
            trace = MATH_FUNCTIONS[self.math](trace, self.memory)
        if self.delay_s or self.phase_offset_deg:
            trace = trace * np.exp(1j * (2 * np.pi * frequency_hz * self.delay_s + np.radians(self.phase_offset_deg)))
        if self.converting:
            trace = CONVERSIONS[self.conversion](trace)
        values = format_trace(trace, frequency_hz, trace_format)
        if not self.smoothing:
            return values
        from scipy.ndimage import uniform_filter1d  # Slow to import, and seldom needed.

        window = int(len(trace) * self.smoothing_percent / 100) | 1
        return uniform_filter1d(values, window, axis=0, mode="nearest")
