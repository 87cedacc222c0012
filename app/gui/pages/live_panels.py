"""The panels beside the live trace: sweep and capture, stored traces, limit lines."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from PyQt6.QtWidgets import QWidget

from ...bench.inputs.fields import Field
from ...bench.inputs.kinds import FREQUENCY, Kind, number, one_of
from ...bench.setup_steps import CONDITION_FIELDS, sweep_fields, sweep_values
from ...errors import InputError
from ...files.traces import TraceFile
from ...units import exact_frequency, parse_frequency
from ...views.limit_lines import LimitLine
from ..state.bench_state import BenchState
from ..state.display_state import DisplayState
from ..state.live_state import LiveState
from ..state.worker import Worker
from ..widgets.basics import STRETCH, button, column, holder, plain_label, row
from ..widgets.editors import ClosedList
from ..widgets.file_dialogs import FileDialogs
from ..widgets.form_view import FormView
from ..widgets.rows_view import RowsView

_AT_MOST, _AT_LEAST = "at most", "at least"
_LIMIT_FIELDS = (
    Field("parameter", "Parameter", "S11", Kind(str.upper)),
    Field("is_upper", "Must be", _AT_MOST, one_of({_AT_MOST: True, _AT_LEAST: False})),
    Field("level_db", "Level", "-10", number("dB")),
    Field("start_hz", "From", "2.4 GHz", FREQUENCY),
    Field("stop_hz", "To", "2.5 GHz", FREQUENCY),
)
_SWEEP_FIELDS = sweep_fields(None)
_ENDS, _MIDDLE = ("start_hz", "stop_hz"), ("centre_hz", "span_hz")
_MIDDLE_FIELDS = (Field("centre_hz", "Centre", "2.5 GHz", FREQUENCY), Field("span_hz", "Span", "1 GHz", FREQUENCY))
_CAPTURE_FIELDS = (
    Field("sample", "Sample", "Live captures"),
    Field("role", "What it shows", optional=True, hint="such as long line"),
    *CONDITION_FIELDS,
)


class SweepPanel(QWidget):
    """Its form follows the bench, since a wizard or a plan may have set another sweep."""

    def __init__(self, bench: BenchState, live: LiveState) -> None:
        super().__init__()
        self._bench, self._live = bench, live
        self._taken: dict[str, str] = {}
        self.form = FormView((*_SWEEP_FIELDS[:2], *_MIDDLE_FIELDS, *_SWEEP_FIELDS[2:]), accept=self._configure)
        self._typed = self.form.typed()
        self._apply = button("Apply (Enter)", self.form.submit)
        self._pending = plain_label("Not applied yet", "muted")
        self.devices = ClosedList()
        self.devices.setAccessibleName("On the simulated bench")
        self.devices.textActivated.connect(live.choose_device)
        self._simulated = holder(column(plain_label("On the simulated bench", "value"), self.devices, spacing=4))
        column(self.form, row((self._pending, 1), STRETCH, self._apply), self._simulated, STRETCH, on=self, margin=8)
        self.form.edited.connect(self._follow_typing)
        bench.status_changed.connect(self._follow_bench)
        live.configured.connect(lambda: self._follow_bench(anyway=True))
        live.swept.connect(self._show_devices)
        self._show_pending()
        self._show_devices()

    def _configure(self, values: dict[str, Any]) -> None:
        self._live.configure({key: value for key, value in values.items() if key not in _MIDDLE})

    def _follow_typing(self) -> None:
        """Start and stop follow centre and span, and the other way round."""
        typed = self.form.typed()
        for edited in (_ENDS, _MIDDLE):
            if any(typed[key] != self._typed[key] for key in edited):
                self._fill(_other_pair(typed, edited))
                break
        self._show_pending()

    def _fill(self, typed: Mapping[str, str]) -> None:
        self.form.edited.disconnect(self._follow_typing)
        self.form.fill(typed)
        self.form.edited.connect(self._follow_typing)
        self._typed = self.form.typed()

    def _follow_bench(self, *, anyway: bool = False) -> None:
        status = self._bench.status
        values = sweep_values(status.settings, status.ports) if status.settings else {}
        taken = {field.key: field.text_of(values[field.key]) for field in _SWEEP_FIELDS if values}
        if taken != self._taken or anyway:
            self._taken = taken
            self._fill(taken | _other_pair(taken, _ENDS) if taken else {})
        self._show_pending()

    def _show_pending(self) -> None:
        typed = self.form.typed()
        self._pending.setVisible(any(typed[key] != text for key, text in self._taken.items()))

    def _show_devices(self) -> None:
        sweep = self._live.sweep
        names = list(sweep.devices_offered) if sweep else []
        if names != [self.devices.itemText(index) for index in range(self.devices.count())]:
            self.devices.clear()
            self.devices.addItems(names)
        if sweep and sweep.device_name != self.devices.currentText() and not self.devices.hasFocus():
            self.devices.setCurrentText(sweep.device_name)
        self._simulated.setVisible(bool(names))


class CapturePanel(QWidget):
    """The conditions are the wizards' too."""

    def __init__(self, bench: BenchState, live: LiveState) -> None:
        super().__init__()
        self._bench = bench
        self.form = FormView(_CAPTURE_FIELDS, bench.conditions, live.capture)
        note = plain_label("F9 takes a new sweep and stores it in the project, with the analyzer's state.", "muted")
        column(self.form, note, STRETCH, on=self, margin=8)
        self.form.edited.connect(self._share_conditions)
        bench.activity_changed.connect(lambda: self.form.fill(dict(bench.conditions)))

    def _share_conditions(self) -> None:
        self._bench.conditions |= {field.key: self.form.typed()[field.key] for field in CONDITION_FIELDS}


class OverlayPanel(QWidget):
    def __init__(self, display: DisplayState, reader: Worker, dialogs: FileDialogs) -> None:
        super().__init__()
        self._display, self._reader, self._dialogs = display, reader, dialogs
        self.list = RowsView("Stored traces")
        column(
            row(button("Hold this trace", display.hold_trace, tip="Ctrl+H"), button("From file…", self._add_files)),
            (self.list, 1),
            _remove_button(self.list, display.remove_overlay),
            plain_label("The Project page can overlay a capture.", "muted"),
            on=self,
            margin=8,
        )
        display.lists_changed.connect(self._show)
        self._show()

    def _add_files(self) -> None:
        def overlay(files: dict[Path, TraceFile]) -> None:
            for path, file in files.items():
                self._display.overlay(path.name, file.network)

        self._dialogs.read_traces(self._dialogs.traces("Overlay traces"), self._reader, overlay)

    def _show(self) -> None:
        self.list.show_rows(("Drawn dashed",), [(overlay.name,) for overlay in self._display.overlays])


class LimitPanel(QWidget):
    def __init__(self, display: DisplayState) -> None:
        super().__init__()
        self._display = display
        self.form = FormView(_LIMIT_FIELDS, accept=self._add)
        self.list = RowsView("Limit lines")
        column(
            self.form,
            button("Add limit line", self.form.submit),
            (self.list, 1),
            _remove_button(self.list, display.remove_limit_line),
            on=self,
            margin=8,
        )
        display.changed.connect(self._show)
        display.swept.connect(self._show)
        self._show()

    def _add(self, values: dict[str, Any]) -> None:
        self._display.add_limit_line(LimitLine(**values))

    def _show(self) -> None:
        lines, parameters = self._display.limit_lines, self._display.parameters
        self.list.show_rows(("Verdict", "Limit"), [(line.outcome(parameters), str(line)) for line in lines])


def _other_pair(typed: Mapping[str, str], edited: tuple[str, str]) -> dict[str, str]:
    """Nothing while the edited pair is no band. A start below 0 Hz is filled in, so that the form refuses it."""
    with suppress(InputError):
        first, second = (parse_frequency(typed[key]) for key in edited)
        if edited == _MIDDLE:
            return _as_text(_ENDS, first - second / 2, first + second / 2)
        if first < second:
            return _as_text(_MIDDLE, (first + second) / 2, second - first)
    return {}


def _as_text(keys: tuple[str, str], *hertz: float) -> dict[str, str]:
    return {key: exact_frequency(round(value, 3)) for key, value in zip(keys, hertz, strict=True)}


def _remove_button(rows: RowsView, remove: Callable[[int], None]) -> QWidget:
    """For the current row, or else the last."""
    return button("Remove", lambda: remove(len(rows.rows) - 1 if rows.current is None else rows.current))
