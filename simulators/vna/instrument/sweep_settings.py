"""The settings of a channel that decide what a sweep measures and how long it takes."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

_IF_PERIODS_PER_POINT = 1.0
_SETTLING_PER_POINT_S = 10e-6
_RETRACE_S = 2e-3


@dataclass(frozen=True)
class SweepSettings:
    start_hz: float
    stop_hz: float
    points: int = 201
    logarithmic: bool = False
    if_bandwidth_hz: float = 100e3
    port_power_dbm: tuple[float, ...] = (0.0, 0.0)
    averaging: bool = False
    average_count: int = 1
    average_each_point: bool = False
    requested_time_s: float = 0.0
    """Zero sweeps as fast as the other settings allow."""

    def frequencies_hz(self) -> NDArray:
        spacing = np.geomspace if self.logarithmic else np.linspace
        return spacing(self.start_hz, self.stop_hz, self.points)

    def has_grid_of(self, other: "SweepSettings") -> bool:
        fields = ("start_hz", "stop_hz", "points", "logarithmic")
        return all(getattr(self, field) == getattr(other, field) for field in fields)

    @property
    def readings_per_point(self) -> int:
        return self.average_count if self.averaging and self.average_each_point else 1

    @property
    def sweeps_per_average(self) -> int:
        return self.average_count if self.averaging and not self.average_each_point else 1

    @property
    def sweep_time_s(self) -> float:
        """One pass over the points, with one port driving."""
        point_s = self.readings_per_point * _IF_PERIODS_PER_POINT / self.if_bandwidth_hz
        return max(self.requested_time_s, self.points * (point_s + _SETTLING_PER_POINT_S) + _RETRACE_S)
