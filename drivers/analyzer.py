"""What every analyzer offers, whatever its dialect. Frequencies are in hertz."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Protocol, Self

from skrf import Network

from .errors import InstrumentError, RequestError

Progress = Callable[[float], None]


@dataclass(frozen=True)
class Identity:
    maker: str
    model: str
    serial: str
    firmware: str

    @classmethod
    def parse(cls, reply: str) -> Self:
        parts = [part.strip() for part in reply.strip('" ').split(",", 3)]
        if len(parts) < 4:
            raise InstrumentError(f"The reply to *IDN? is not an instrument's identity: {reply[:80]!r}")
        return cls(*parts)

    @property
    def simulated(self) -> bool:
        return self.serial == "SIMULATED"


@dataclass(frozen=True)
class SweepSettings:
    """A linear sweep. None leaves a setting as the instrument has it."""

    start_hz: float
    stop_hz: float
    points: int
    if_bandwidth_hz: float | None = None
    power_dbm: float | None = None
    averages: int | None = None

    def check(self) -> None:
        if not 0 < self.start_hz < self.stop_hz < math.inf:
            raise RequestError("A sweep starts above 0 Hz and stops above its start.")
        if self.points < 2:
            raise RequestError("A sweep needs at least 2 points.")
        if self.if_bandwidth_hz is not None and not 0 < self.if_bandwidth_hz < math.inf:
            raise RequestError("The IF bandwidth must be above 0 Hz.")
        if self.power_dbm is not None and not math.isfinite(self.power_dbm):
            raise RequestError("The power must be a number of dBm.")
        if self.averages is not None and self.averages < 1:
            raise RequestError("The number of averages must be 1 or more.")


@dataclass(frozen=True)
class Correction:
    """Whether the instrument corrects every parameter of the sweep, and with what."""

    on: bool
    interpolated: bool = False
    changed: bool = False  # a setting differs from the one that was calibrated
    name: str | None = None


class Analyzer(Protocol):
    """Use it from one thread at a time. `close` puts back the settings that were found."""

    @property
    def identity(self) -> Identity: ...

    def configure(self, settings: SweepSettings, ports: Sequence[int]) -> SweepSettings:
        """Prepare to measure all S-parameters among `ports`; return what the instrument really took."""
        ...

    def settings(self) -> SweepSettings: ...

    def correction(self) -> Correction: ...

    def sweep(self, progress: Progress | None = None) -> Network:
        """Trigger one sweep with its full average. `progress` gets the estimated fraction that is done."""
        ...

    def close(self) -> None: ...

    def __enter__(self) -> Self: ...

    def __exit__(self, *exception: object) -> None: ...
