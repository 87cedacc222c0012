"""One channel: its settings, measurements, trigger state and data.

No thread sweeps. A burst of triggered sweeps records when it began, and `advance` works out what has happened since.
"""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from typing import Any, TypeVar

from ..devices.device import Device
from ..devices.standards import Standard, Thru
from ..models import PORTS
from ..receiver import Acquisition, Setup
from ..scpi.errors import Code, ScpiError
from .calibration import Correction, Reading
from .hardware import Hardware, TriggerSource
from .processing import Fixture, TraceProcessing
from .sweep_settings import SweepSettings
from .trace_formats import TraceFormat

T = TypeVar("T")

_TRIGGERED_NOISE, _FREE_RUN_NOISE, _STANDARD_NOISE = range(3)


class SweepMode(Enum):
    HOLD = auto()
    CONTINUOUS = auto()
    SINGLE = auto()
    GROUPS = auto()


@dataclass(eq=False)
class Measurement:
    name: str
    number: int
    ports: tuple[int, int]
    """Receiving port, then driving port: (2, 1) is S21."""
    trace_format: TraceFormat = TraceFormat.LOG_MAGNITUDE
    processing: TraceProcessing = field(default_factory=TraceProcessing)
    title: str = ""


@dataclass(frozen=True)
class _Burst:
    """Triggered sweeps in a row, all of one set-up."""

    setup: Setup
    sweeps: int
    serial: int
    started_at: float
    sweep_duration_s: float
    sweeps_to_follow: int = 0

    @property
    def ends_at(self) -> float:
        return self.started_at + self.sweeps * self.sweep_duration_s

    def sweeps_done(self) -> int:
        now = time.monotonic()
        if now >= self.ends_at:
            return self.sweeps
        return min(int((now - self.started_at) / self.sweep_duration_s), self.sweeps - 1)


class Channel:
    def __init__(self, number: int, hardware: Hardware, settings: SweepSettings) -> None:
        self.number = number
        self.settings = settings
        self.measurements: list[Measurement] = []
        self.selected: Measurement | None = None
        self.correction = Correction()
        self.fixture = Fixture()
        self.readings: dict[tuple[str, int], Reading] = {}
        """The standards measured for the next calibration, by kind and driving port."""
        self.sweeps_awaited = True
        """Whether `*OPC` waits for the sweeps that were asked for."""
        self.powers_coupled = True
        self.group_count = 1
        self.mode = SweepMode.CONTINUOUS
        self._hardware = hardware
        self._dialect_states: dict[type, Any] = {}
        # When the standard being measured is done, and what happens then.
        self._collection: tuple[float, Callable[[], None]] | None = None
        self._sweeps_owed = 0
        self._burst: _Burst | None = None
        self._data: Acquisition | None = None
        self._sweeps_in_average = 0
        # What the channel last free-ran on. It is measured only if someone reads it.
        self._free_run: tuple[Setup, int] | None = None

    def dialect_state(self, kind: type[T]) -> T:
        """What a dialect keeps for this channel, made on first use."""
        if kind not in self._dialect_states:
            self._dialect_states[kind] = kind()
        return self._dialect_states[kind]

    @property
    def next_end_at(self) -> float:
        """When the next of the sweeps or standards under way will end, on the monotonic clock; infinite if never."""
        return min(
            self._burst.ends_at if self._burst else math.inf, self._collection[0] if self._collection else math.inf
        )

    @property
    def system_impedance_ohm(self) -> float:
        return self._hardware.system_impedance_ohm

    @property
    def collecting(self) -> bool:
        return self._collection is not None

    @property
    def busy(self) -> bool:
        """Whether sweeps that were asked for are still to finish. Free running does not count."""
        return self.collecting or (self.sweeps_awaited and (self._burst is not None or self._sweeps_owed > 0))

    @property
    def measuring(self) -> bool:
        return self._burst is not None or self.collecting or self._free_running

    @property
    def waiting_for_trigger(self) -> bool:
        return self.mode is not SweepMode.HOLD and not self.measuring

    @property
    def _free_running(self) -> bool:
        return self.mode is SweepMode.CONTINUOUS and self._hardware.trigger_source is TriggerSource.INTERNAL

    def configure(self, **changes: Any) -> None:
        """Change sweep settings. That restarts the average, and new frequencies void the data."""
        settings = replace(self.settings, **changes)
        if settings == self.settings:
            return
        sweeps_left = self._stop_burst()
        if not settings.has_grid_of(self.settings):
            self._data = self._free_run = None
        self.settings = settings
        self.correction.switch(self.correction.on, settings)
        self._sweeps_in_average = 0
        self._start_burst(sweeps_left)

    def restart_average(self) -> None:
        sweeps_left = self._stop_burst()
        self._sweeps_in_average = 0
        self._start_burst(sweeps_left)

    def set_mode(self, mode: SweepMode) -> None:
        self._stop_burst()
        self.mode = mode
        self._sweeps_owed = {SweepMode.SINGLE: 1, SweepMode.GROUPS: self.group_count}.get(mode, 0)

    def set_continuous(self, on: bool) -> None:
        """Unlike `set_mode`, this lets a triggered sweep finish."""
        if on != (self.mode is SweepMode.CONTINUOUS):
            self.mode, self._sweeps_owed = SweepMode.CONTINUOUS if on else SweepMode.HOLD, 0

    def abort(self) -> None:
        self._collection = None
        self.set_mode(self.mode if self.mode is SweepMode.CONTINUOUS else SweepMode.HOLD)

    def trigger(self) -> None:
        """Take one sweep, or a whole average if the trigger is set so."""
        if self._burst:
            raise ScpiError(Code.INIT_IGNORED, f"channel {self.number} is still sweeping")
        self._start_burst(self._sweeps_per_trigger)

    @property
    def _sweeps_per_trigger(self) -> int:
        return self.settings.sweeps_per_average if self._hardware.trigger_runs_average else 1

    def release_hung_sweep(self) -> None:
        if self._burst and self._burst.ends_at == math.inf:
            self._burst = replace(self._burst, sweep_duration_s=0.0)

    def read_standard(self, taken_for: Device, actual: Device | None = None) -> Reading:
        """Measure `actual`, or else whatever is attached."""
        hardware = self._hardware
        hardware.bursts_started += 1
        setup = Setup(
            self.settings, actual or hardware.device, frozenset(PORTS), hardware.source_on, is_calibrating=True
        )
        raw = hardware.receiver.measure_standard(setup, (_STANDARD_NOISE, hardware.bursts_started), taken_for.name)
        return Reading(taken_for, raw, self.settings)

    def collect(self, passes: int, finish: Callable[[], None]) -> None:
        """Call `finish` after the time of so many averaged passes. A standard still being measured is lost."""
        duration_s = passes * self.settings.sweeps_per_average * self.settings.sweep_time_s * self._hardware.time_scale
        self._collection = time.monotonic() + duration_s, finish

    def forget_standards(self) -> None:
        self._collection = None
        self.readings.clear()

    def end_burst_after_this_sweep(self) -> None:
        """Let the sweep under way finish as it began, so that only the rest of its group sees a change."""
        if burst := self._burst:
            sweeps = min(burst.sweeps_done() + 1, burst.sweeps)
            self._burst = replace(burst, sweeps=sweeps, sweeps_to_follow=burst.sweeps_to_follow + burst.sweeps - sweeps)

    def start_due_sweeps(self) -> None:
        if not self._burst and self._hardware.trigger_source is TriggerSource.INTERNAL:
            self._start_burst(self._sweeps_owed * self._sweeps_per_trigger)

    def advance(self) -> None:
        """Catch up with the clock."""
        if self._collection and time.monotonic() >= self._collection[0]:
            (_, finish), self._collection = self._collection, None
            finish()
        while (burst := self._burst) and burst.sweeps_done() == burst.sweeps:
            self._start_burst(self._stop_burst(), started_at=burst.ends_at)
        if self._free_running and not self._burst:
            # How many sweeps ran free depends on the clock, so they count for nothing in noise or averages.
            self._sweeps_in_average = 0
            setup, serial = self._setup(), self._hardware.bursts_started
            if not (self._free_run and setup.same_as(self._free_run[0]) and serial == self._free_run[1]):
                self._free_run, self._data = (setup, serial), None

    def acquisition(self) -> Acquisition:
        """The data of the sweeps finished so far."""
        if self._burst and (done := self._burst.sweeps_done()):
            return self._measure(self._burst, done)
        if self._data is None and self._free_run:
            setup, serial = self._free_run
            self._data = self._hardware.receiver.measure(setup, (_FREE_RUN_NOISE, serial, self.number))
        if self._data is None:
            raise ScpiError(Code.STALE_DATA, f"channel {self.number} has not swept these frequencies")
        return self._data

    def _setup(self) -> Setup:
        # Two-port correction needs all four raw ratios, whichever are on display.
        driven = PORTS if self.correction.covers(PORTS) else [each.ports[1] for each in self.measurements]
        hardware = self._hardware
        # A standard that is swept raw is taken to be for a calibration in the client's software.
        is_kit = isinstance(hardware.device, Standard | Thru) and not self.correction.on
        return Setup(
            self.settings, hardware.device, frozenset(driven), hardware.source_on, hardware.connections, is_kit
        )

    def _start_burst(self, sweeps: int, started_at: float | None = None) -> None:
        if not sweeps:
            return
        setup = self._setup()
        duration_s = self.settings.sweep_time_s * len(setup.driven_ports) * self._hardware.time_scale
        if self._hardware.sweep_hangs():
            duration_s = math.inf
        self._hardware.bursts_started += 1
        started_at = time.monotonic() if started_at is None else started_at
        self._burst = _Burst(setup, sweeps, self._hardware.bursts_started, started_at, duration_s)

    def _stop_burst(self) -> int:
        """Keep the sweeps that are finished, and return how many were not."""
        burst, self._burst = self._burst, None
        if burst is None:
            return 0
        if done := burst.sweeps_done():
            self._sweeps_owed = max(self._sweeps_owed - done, 0)
            if not self._sweeps_owed and self.mode is not SweepMode.CONTINUOUS:
                self.mode = SweepMode.HOLD
            try:
                data = self._measure(burst, done)
            except Exception:
                # A device that fails must not leave an older trace to pass for the new one.
                self._data = self._free_run = None
                raise
            self._sweeps_in_average = self._sweeps_kept(burst) + done
            self._data, self._free_run = data, None
        return burst.sweeps - done + burst.sweeps_to_follow

    def _sweeps_kept(self, burst: _Burst) -> int:
        same_ports = self._data is not None and self._data.driven_ports == burst.setup.driven_ports
        return self._sweeps_in_average if same_ports else 0

    def _measure(self, burst: _Burst, sweeps: int) -> Acquisition:
        noise_key = _TRIGGERED_NOISE, burst.serial
        return self._hardware.receiver.measure(burst.setup, noise_key, sweeps, self._data, self._sweeps_kept(burst))
