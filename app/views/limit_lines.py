"""Limits on a trace's magnitude over a band."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..errors import InputError
from ..units import GHZ
from .elements import Curve
from .trace_formats import Parameter

ISM_BAND_HZ = (2.4e9, 2.5e9)


@dataclass(frozen=True)
class LimitLine:
    parameter: str
    is_upper: bool
    level_db: float
    start_hz: float
    stop_hz: float

    def __post_init__(self) -> None:
        if not np.isfinite([self.level_db, self.start_hz, self.stop_hz]).all():
            raise InputError("A limit line needs numbers for its level and its ends.")
        if not self.start_hz < self.stop_hz:
            raise InputError("A limit line must end above its start. Give each end its unit: 2.4 GHz.")

    def __str__(self) -> str:
        level = f"{self.level_db:g}".replace("-", "−")
        band = f"{self.start_hz / GHZ:g}–{self.stop_hz / GHZ:g} GHz"
        return f"{self.parameter} {'≤' if self.is_upper else '≥'} {level} dB, {band}"

    def curve(self) -> Curve:
        return Curve("", np.array([self.start_hz, self.stop_hz]) / GHZ, np.full(2, self.level_db), "dashed")

    def outcome(self, parameters: Sequence[Parameter]) -> str:
        """A pass needs the whole band swept. The ends are interpolated, so that a coarse sweep cannot skip them."""
        parameter = next((each for each in parameters if each.name == self.parameter), None)
        if parameter is None:
            return "inconclusive"
        frequency = parameter.frequency_hz
        ends = [hz for hz in (self.start_hz, self.stop_hz) if frequency[0] - 1 <= hz <= frequency[-1] + 1]
        inside = parameter.db[(self.start_hz <= frequency) & (frequency <= self.stop_hz)]
        excess = np.r_[inside, np.interp(ends, frequency, parameter.db)] - self.level_db
        if ((excess if self.is_upper else -excess) > 0).any():
            return "fail"
        return "pass" if len(ends) == 2 and len(inside) else "inconclusive"
