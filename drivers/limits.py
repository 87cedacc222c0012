"""What an instrument can sweep, and whether it took what was asked."""

import math
from typing import NamedTuple

from .analyzer import SweepSettings
from .errors import RequestError


class Limits(NamedTuple):
    min_hz: float
    max_hz: float
    points: int

    def require(self, settings: SweepSettings, model: str) -> None:
        if settings.start_hz < self.min_hz or settings.stop_hz > self.max_hz:
            raise RequestError(f"The {model} sweeps from {describe_range(self.min_hz, self.max_hz)} only.")
        if settings.points > self.points:
            raise RequestError(f"The {model} takes {self.points} points at most.")


def describe_range(low_hz: float, high_hz: float) -> str:
    def describe(hz: float) -> str:
        scale, unit = next((each for each in ((1e9, "GHz"), (1e6, "MHz"), (1e3, "kHz")) if hz >= each[0]), (1, "Hz"))
        return f"{hz / scale:g} {unit}"

    return f"{describe(low_hz)} to {describe(high_hz)}"


def clipped(asked: SweepSettings, taken: SweepSettings) -> str | None:
    """What an instrument has clipped in silence, in words. Rounding the IF bandwidth to a legal value is no clip."""
    for name, unit, wanted, got, slack, ratio in (
        ("start", " Hz", asked.start_hz, taken.start_hz, 1, 0),
        ("stop", " Hz", asked.stop_hz, taken.stop_hz, 1, 0),
        ("number of points", "", asked.points, taken.points, 0, 0),
        ("IF bandwidth", " Hz", asked.if_bandwidth_hz, taken.if_bandwidth_hz, 0, 0.7),
        ("power", " dBm", asked.power_dbm, taken.power_dbm, 0.05, 0),
        ("number of averages", "", asked.averages, taken.averages, 0, 0),
    ):
        if wanted is not None and not math.isclose(wanted, got or 0, abs_tol=slack, rel_tol=ratio):
            return f"The analyzer set the {name} to {got:.12g}{unit}, not {wanted:.12g}{unit}."
    return None


def have_same_points(one: SweepSettings, other: SweepSettings) -> bool:
    return (one.start_hz, one.stop_hz, one.points) == (other.start_hz, other.stop_hz, other.points)
