"""How the live trace is shown: parameters, markers, stored traces and limit lines."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from PyQt6.QtCore import QObject
from skrf import Network

from ...errors import InputError
from ...files.marks import is_simulated
from ...files.reference_impedance import for_display
from ...units import GHZ
from ...views.elements import Curve
from ...views.limit_lines import LimitLine
from ...views.markers import MOST_MARKERS, Marker
from ...views.trace_formats import DECIBELS, SMITH, TIME_DOMAIN, Format, Parameter, measured_parameters, parameters_of
from .live_state import LiveState
from .preferences import Preferences
from .signals import signal

MOST_OVERLAYS = 6
_OVERLAY_COLOURS = (4, 5, 2, 3, 1, 0)  # first those that the live parameters need last


@dataclass(frozen=True)
class Overlay:
    name: str
    parameters: tuple[Parameter, ...]
    origin: str  # as a bench's status has it


class DisplayState(QObject):
    changed = signal()
    swept = signal()
    lists_changed = signal()

    def __init__(self, live: LiveState) -> None:
        super().__init__()
        self.parameters: list[Parameter] = []
        self.hidden = {(0, 1), (1, 1)}  # places in the S matrix
        self.markers: list[Marker] = []
        self.active = 0
        self.shows_delta = self.shows_bandwidth = False
        self.overlays: list[Overlay] = []
        self.limit_lines: list[LimitLine] = []
        self._marked_place = (0, 0)
        self._live = live
        live.swept.connect(self._take_sweep)

    def keep_in(self, preferences: Preferences) -> None:
        """The markers and the limit lines are the preferences' own lists from now on."""
        self.markers, self.limit_lines = preferences.markers, preferences.limit_lines
        self.lists_changed.connect(lambda: preferences.save())

    @property
    def origin_mark(self) -> str:
        """Of all that is shown; empty if all of it was measured."""
        origins = [self._live.sweep and self._live.sweep.status.origin, *(each.origin for each in self.overlays)]
        return ", ".join(each.upper() for each in ("simulated", "replay") if each in origins)

    @property
    def shown(self) -> list[Parameter]:
        return [each for each in self.parameters if each.place not in self.hidden] or self.parameters[:1]

    @property
    def marked(self) -> Parameter | None:
        """The parameter on which the markers sit."""
        return min(self.shown, key=lambda each: each.place != self._marked_place, default=None)

    def curves(self, form: Format) -> list[Curve]:
        curves = [
            replace(
                curve,
                style="dotted" if part else curve.style,  # a reactance, beside its resistance
                colour=colour,
                ghz=each.frequency_hz / GHZ if form is SMITH else None,
            )
            for owner, each, colour in self._traces()
            if form.suits(each)
            for part, curve in enumerate(form.curves(each, owner, "dashed" if owner else "line"))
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
        self._add_overlay(Overlay(f"{sweep.time:%H:%M:%S}{mark}", tuple(self.parameters), sweep.status.origin or ""))

    def overlay(self, name: str, network: Network, ports: tuple[int, ...] = ()) -> None:
        parameters = tuple(measured_parameters(for_display(network), ports))
        origin = "simulated" * is_simulated(network)
        self._add_overlay(Overlay(name + f" ({origin})" * bool(origin), parameters, origin))

    def remove_overlay(self, index: int) -> None:
        del self.overlays[index : index + 1]
        self._lists_changed()

    def add_limit_line(self, line: LimitLine) -> None:
        self.limit_lines.append(line)
        self._lists_changed()

    def remove_limit_line(self, index: int) -> None:
        del self.limit_lines[index : index + 1]
        self._lists_changed()

    def _traces(self) -> Iterator[tuple[str, Parameter, int]]:
        """Each with its overlay's name and its colour's number, which is the same in every format."""
        live = {self.parameters.index(each): each for each in self.shown}
        yield from (("", each, colour) for colour, each in live.items())
        free = itertools.chain(
            (each for each in _OVERLAY_COLOURS if each not in live), itertools.count(len(_OVERLAY_COLOURS))
        )
        for overlay in self.overlays:
            wanted = [each for each in overlay.parameters if each.place not in self.hidden] or overlay.parameters[:1]
            yield from ((overlay.name, each, next(free)) for each in wanted)

    def _add_overlay(self, overlay: Overlay) -> None:
        if len(self.overlays) >= MOST_OVERLAYS:
            raise InputError(f"{MOST_OVERLAYS} stored traces are shown already. Remove one first.")
        # A plot knows a curve by its label, and two files may have one name.
        names = itertools.chain([overlay.name], (f"{overlay.name} #{number}" for number in itertools.count(2)))
        name = next(name for name in names if all(name != each.name for each in self.overlays))
        self.overlays.append(replace(overlay, name=name))
        self._lists_changed()

    def _lists_changed(self) -> None:
        self.lists_changed.emit()
        self.changed.emit()

    def _take_sweep(self) -> None:
        sweep = self._live.sweep
        self.parameters = list(parameters_of(sweep.network, sweep.status.ports)) if sweep else []
        self.swept.emit()
