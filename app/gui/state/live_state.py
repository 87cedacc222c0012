"""The live view's sweeps: single, continuous and captured."""

import time
from collections.abc import Mapping
from contextlib import nullcontext
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from PyQt6.QtCore import QObject
from skrf import Network

from ...bench.bench import Bench
from ...bench.runner import Step, Steps
from ...bench.setup_steps import conditions_from, configure_from
from ...bench.status import BenchStatus
from ...errors import InputError
from ...methods.catalog import live_devices
from ...plans.importing import sample_named
from .bench_state import Activity, BenchState
from .notices import Notices, explain
from .signals import signal, timer

# An analyzer can sweep faster than an eye can follow, and the window needs time of its own.
_SHORTEST_PERIOD_SECONDS = 0.05
_STOPPED = "Sweeping has stopped."


@dataclass(frozen=True)
class LiveSweep:
    network: Network
    status: BenchStatus  # under which it was taken
    time: datetime
    devices_offered: tuple[str, ...]  # what a simulated bench can have connected
    device_name: str

    @classmethod
    def on(cls, bench: Bench, network: Network, device_name: str) -> "LiveSweep":
        return cls(network, BenchStatus.of(bench), datetime.now(), tuple(live_devices(bench)), device_name)


class LiveState(QObject):
    swept = signal()
    mode_changed = signal()
    configured = signal()

    def __init__(self, bench: BenchState, notices: Notices) -> None:
        super().__init__()
        self.sweep: LiveSweep | None = None
        self.sweep_count = 0
        self.is_continuous = False
        self._bench, self._notices = bench, notices
        self._device_name = ""
        self._is_watched = self._wants_one = self._is_set_up = False
        self._started = 0.0
        self._next = timer(self, self._sweep_if_due)
        bench.worker.busy_changed.connect(self._plan_next)
        bench.status_changed.connect(self._forget_other_instrument)
        bench.activity_changed.connect(self._needs_set_up)

    @property
    def is_sweeping(self) -> bool:
        return self.is_continuous or self._wants_one

    def set_watched(self, watched: bool) -> None:
        """Nothing sweeps for a page that is out of sight."""
        self._is_watched = watched
        self._needs_set_up()
        self._plan_next()

    def set_continuous(self, continuous: bool) -> None:
        self._set_mode(continuous, wants_one=False)

    def single(self) -> None:
        self._set_mode(False, wants_one=True)

    def choose_device(self, name: str) -> None:
        self._device_name = name
        self._set_mode(self.is_continuous, wants_one=not self.is_continuous)

    def configure(self, values: Mapping[str, Any]) -> None:
        def sweep_anew(_: None) -> None:
            self.configured.emit()
            self.choose_device(self._device_name)

        self._require_analyzer()
        self._bench.do(lambda bench: configure_from(bench, values), sweep_anew)

    def capture(self, values: Mapping[str, Any]) -> None:
        """Takes a sweep of its own, so that what is stored is never older than the key press."""
        self._require_analyzer()
        conditions, wanted, taken = conditions_from(values), self._device_name, []

        def step(bench: Bench) -> None:
            bench.conditions, device_name = conditions, _attach(bench, wanted)
            sample = sample_named(bench.project, values["sample"], len(bench.ports))
            captured = bench.capture(sample, values["role"] or device_name or "sweep")
            taken.append((captured.capture, LiveSweep.on(bench, captured.network, device_name)))

        def show() -> None:
            for capture, sweep in taken:
                self._show(sweep)
                self._notices.tell(f"Captured '{capture.role}' of '{values['sample']}' at {sweep.time:%H:%M:%S}.")

        self._bench.run(Activity("Capture", "live"), nullcontext(Steps([Step("Capture", step)])), ended=show)

    def shut_down(self) -> None:
        self.is_continuous = self._wants_one = False
        self._next.stop()

    def _require_analyzer(self) -> None:
        self._bench.require_free()
        if self._bench.status.origin is None:
            raise InputError("No analyzer is connected. Connect one on the Start page.")

    def _set_mode(self, continuous: bool, *, wants_one: bool) -> None:
        self._bench.stop_looking()
        self.is_continuous, self._wants_one, self._is_set_up = continuous, wants_one, False
        self.mode_changed.emit()
        self._plan_next()

    def _needs_set_up(self) -> None:
        self._is_set_up = False

    def _plan_next(self) -> None:
        if self.is_sweeping and self._is_watched and not self._bench.worker.is_busy:
            self._next.start(max(round(1000 * (self._started + _SHORTEST_PERIOD_SECONDS - time.monotonic())), 0))

    def _sweep_if_due(self) -> None:
        if self._bench.worker.is_busy or not (self.is_sweeping and self._is_watched and self._bench.status.settings):
            return
        is_set_up, wanted, self._started = self._is_set_up, self._device_name, time.monotonic()

        def sweep(bench: Bench) -> LiveSweep:
            if not is_set_up:
                bench.configure_again()
            device_name = wanted if is_set_up else _attach(bench, wanted)
            return LiveSweep.on(bench, bench.look(), device_name)

        def show(sweep: LiveSweep) -> None:
            self._is_set_up, self._wants_one = True, False
            self._notices.withdrawn.emit(_STOPPED)
            self._show(sweep)

        # Until this sweep has ended well: one that is broken off may leave the analyzer half set up.
        self._is_set_up = False
        self._bench.look(sweep, show, failed=self._fail)

    def _show(self, sweep: LiveSweep) -> None:
        self.sweep, self._device_name = sweep, sweep.device_name
        self.sweep_count += 1
        self.swept.emit()

    def _fail(self, error: Exception) -> None:
        self.set_continuous(False)
        self._notices.warn(f"{_STOPPED} {explain(error)} Then press Single or Continuous.")

    def _forget_other_instrument(self) -> None:
        if self.sweep and self.sweep.status.resource != self._bench.status.resource:
            self.sweep = None
            self.swept.emit()


def _attach(bench: Bench, wanted: str) -> str:
    """The wanted device, or else the first that suits the sweep. Returns its name; on a real bench, none."""
    if not (devices := live_devices(bench)):
        return ""
    name = wanted if wanted in devices else next(iter(devices))
    bench.attach(devices[name])
    return name
