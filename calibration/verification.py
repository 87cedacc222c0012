"""Checking a calibration against a known device."""

from dataclasses import dataclass

import numpy as np
from skrf import Network

from ..simulators.em.arrays import Complexes
from .reflection import phase_line
from .solt import Connection


@dataclass(frozen=True)
class VerificationLimits:
    match_db: float = -35.0  # the most that a load or a thru may reflect
    ripple_db: float = 0.15  # of an open's or a short's reflection and a thru's transmission, about 0 dB
    phase_deg: float = 10.0  # of the same, once their delay is taken out


@dataclass(frozen=True)
class Check:
    what: str
    worst: float
    limit: float
    unit: str

    @property
    def passed(self) -> bool:
        return self.worst <= self.limit


def verify(connection: Connection, trace: Network, limits: VerificationLimits = VerificationLimits()) -> list[Check]:
    """A load and a thru pass even if the open or the short was wrong in calibrating; only those two show it."""
    standard, port = connection

    def match(name: str, values: Complexes) -> Check:
        return Check(f"{name}, reflection", 20 * float(np.log10(np.abs(values).max() + 1e-10)), limits.match_db, "dB")

    def lossless(name: str, values: Complexes) -> list[Check]:
        _, slope = phase_line(trace.f, values + 1e-12)
        return [
            Check(
                f"{name}, magnitude",
                float(np.abs(20 * np.log10(np.abs(values) + 1e-10)).max()),
                limits.ripple_db,
                "dB",
            ),
            Check(
                f"{name}, phase",
                float(np.abs(np.angle(values * np.exp(-1j * slope * trace.f), deg=True)).max()),
                limits.phase_deg,
                "°",
            ),
        ]

    if port is None:
        return [
            match("Thru", trace.s[:, (0, 1), (0, 1)]),
            *lossless("Thru S21", trace.s[:, 1, 0]),
            *lossless("Thru S12", trace.s[:, 0, 1]),
        ]
    name, values = f"{standard.capitalize()} S{port + 1}{port + 1}", trace.s[:, port, port]
    return [match(name, values)] if standard == "load" else lossless(name, -values if standard == "short" else values)
