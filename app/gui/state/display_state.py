"""How the live trace is shown: parameters, markers, stored traces and limit lines."""

from dataclasses import dataclass, replace

import numpy as np
from PyQt6.QtCore import QObject
from skrf import Network

from ...errors import InputError
from ...files.marks import is_simulated
from ...files.reference_impedance import for_display
from ...views.elements import Curve
from ...views.limit_lines import ISM_BAND_HZ, LimitLine
from ...views.markers import Marker
from ...views.trace_formats import DECIBELS, TIME_DOMAIN, Format, Parameter, measured_parameters, parameters_of
from .live_state import LiveState
from .signals import signal

MOST_MARKERS = 4
MOST_OVERLAYS = 6


@dataclass(frozen=True)
class Overlay:
    name: str
    parameters: tuple[Parameter, ...]


class DisplayState(QObject):
    changed = signal()
    swept = signal()
    lists_changed = signal()

    def __init__(self, live: LiveState) -> None:
        super().__init__()
        self.parameters: list[Parameter] = []
        self.hidden = {(0, 1), (1, 1)}  # places in the S matrix
        self.markers = [Marker(sum(ISM_BAND_HZ) / 2)]
        self.active = 0
        self.shows_delta = self.shows_bandwidth = False
        self.overlays: list[Overlay] = []
        self.limit_lines: list[LimitLine] = []
        self._marked_place = (0, 0)
        self._live = live
        live.swept.connect(self._take_sweep)

    @property
    def shown(self) -> list[Parameter]:
        return [each for each in self.parameters if each.place not in self.hidden] or self.parameters[:1]

    @property
    def marked(self) -> Parameter | None:
        """The parameter on which the markers sit."""
        return min(self.shown, key=lambda each: each.place != self._marked_place, default=None)

    def curves(self, form: Format) -> list[Curve]:
        curves = [curve for each in self.shown if form.suits(each) for curve in form.curves(each)]
        for overlay in self.overlays:
            wanted = [each for each in overlay.parameters if each.place not in self.hidden] or overlay.parameters[:1]
            curves += [
                curve for each in wanted if form.suits(each) for curve in form.curves(each, overlay.name, "dashed")
            ]
        return curves + ([line.curve() for line in self.limit_lines] if form is DECIBELS else [])

    def set_shown(self, place: tuple[int, int], shown: bool) -> None:
        self.hidden = self.hidden - {place} if shown else self.hidden | {place}
        self.changed.emit()

    def mark(self, place: tuple[int, int]) -> None:
        self._marked_place = place
        self.changed.emit()

    def add_marker(self) -> None:
        if (parameter := self.marked) and len(self.markers) < MOST_MARKERS:
            count = len(parameter.s)
            index = (self.markers[-1].point(parameter) + count // 10) % count if self.markers else count // 2
            # In time too it comes beside the last one, and not on top of it.
            last = self.markers[-1].index(parameter, TIME_DOMAIN) if self.markers else None
            seconds = None if last is None else float(parameter.impulse[0][last] + 6 / np.ptp(parameter.frequency_hz))
            self.markers.append(Marker(float(parameter.frequency_hz[index]), seconds))
            self.select_marker(len(self.markers) - 1)

    def remove_marker(self) -> None:
        if self.markers:
            del self.markers[self.active]
            self.select_marker(len(self.markers) - 1)

    def select_marker(self, number: int) -> None:
        self.active = max(min(number, len(self.markers) - 1), 0)
        self.changed.emit()

    def move_marker(self, number: int, form: Format, index: int) -> None:
        if self.marked and number < len(self.markers):
            self.markers[number] = self.markers[number].moved_to(self.marked, form, index)
            self.select_marker(number)

    def step_marker(self, form: Format, points: int) -> None:
        if self.markers and self.marked and (index := self.markers[self.active].index(self.marked, form)) is not None:
            self.move_marker(self.active, form, index + points)

    def place_marker(self, hz: float) -> None:
        self.markers[self.active : self.active + 1] = [Marker(hz)]
        self.changed.emit()

    def follow_minimum(self, follows: bool) -> None:
        """When it stops following, the marker stays where the minimum was."""
        if not self.markers:
            self.add_marker()
        if self.marked:
            marker = self.markers[self.active]
            hz = float(self.marked.frequency_hz[marker.point(self.marked)])
            self.markers[self.active] = replace(marker, hz=hz, follows_minimum=follows)
        self.changed.emit()

    def show_delta(self, shows: bool) -> None:
        self.shows_delta = shows
        if shows and len(self.markers) < 2:
            self.add_marker()
        self.changed.emit()

    def show_bandwidth(self, shows: bool) -> None:
        self.shows_bandwidth = shows
        self.changed.emit()

    def hold_trace(self) -> None:
        if (sweep := self._live.sweep) is None:
            raise InputError("There is no trace to hold. Take a sweep first.")
        mark = f" ({sweep.status.origin})" * (sweep.status.origin != "real")
        self._add_overlay(Overlay(f"{sweep.time:%H:%M:%S}{mark}", tuple(self.parameters)))

    def overlay(self, name: str, network: Network, ports: tuple[int, ...] = ()) -> None:
        parameters = tuple(measured_parameters(for_display(network), ports))
        self._add_overlay(Overlay(name + " (simulated)" * is_simulated(network), parameters))

    def remove_overlay(self, index: int) -> None:
        del self.overlays[index : index + 1]
        self._lists_changed()

    def add_limit_line(self, line: LimitLine) -> None:
        self.limit_lines.append(line)
        self._lists_changed()

    def remove_limit_line(self, index: int) -> None:
        del self.limit_lines[index : index + 1]
        self._lists_changed()

    def _add_overlay(self, overlay: Overlay) -> None:
        if len(self.overlays) >= MOST_OVERLAYS:
            raise InputError(f"{MOST_OVERLAYS} stored traces are shown already. Remove one first.")
        self.overlays.append(overlay)
        self._lists_changed()

    def _lists_changed(self) -> None:
        self.lists_changed.emit()
        self.changed.emit()

    def _take_sweep(self) -> None:
        sweep = self._live.sweep
        self.parameters = list(parameters_of(sweep.network, sweep.status.ports)) if sweep else []
        self.swept.emit()
