"""The markers' readings, and the buttons that move them."""

from collections.abc import Callable, Sequence

from PyQt6.QtWidgets import QLineEdit, QPushButton, QWidget

from ...units import parse_frequency
from ...views.markers import MOST_MARKERS, marker_table, matched_bandwidth
from ...views.trace_formats import Format
from ..state.display_state import DisplayState
from ..widgets.basics import STRETCH, button, column, plain_label, restate, row, with_key
from ..widgets.rows_view import RowsView


class MarkerPanel(QWidget):
    def __init__(self, display: DisplayState) -> None:
        super().__init__()
        self._display = display
        self.table, self.bandwidth = RowsView("Markers"), plain_label(role="value")
        self.frequency = QLineEdit()
        self.frequency.setPlaceholderText("go to, as 2.45 GHz")
        self.frequency.setAccessibleName("The marker's frequency")
        self.frequency.setFixedWidth(150)
        self.frequency.returnPressed.connect(lambda: display.place_marker(parse_frequency(self.frequency.text())))
        self._add = with_key(button("Add", display.add_marker), "Ctrl+M")
        self._remove = with_key(button("Remove", display.remove_marker), "Ctrl+Shift+M")
        self.minimum = _switch("Minimum", "Ctrl+J", display.follow_minimum)
        buttons = (
            self._add,
            self._remove,
            self.frequency,
            self.minimum,
            _switch("Delta", "Ctrl+D", display.show_delta),
            _switch("−10 dB bandwidth", "Ctrl+B", display.show_bandwidth),
        )
        top = row(plain_label("Markers", "value", wrap=False), *buttons, STRETCH, spacing=6)
        column(top, self.table, self.bandwidth, on=self, spacing=4)
        if selection := self.table.selectionModel():
            selection.currentRowChanged.connect(self._select)

    def show_readings(self, formats: Sequence[Format]) -> None:
        display, marked = self._display, self._display.marked
        table = marker_table(marked, display.markers, formats, delta=display.shows_delta) if marked else None
        self.table.setVisible(bool(table and table.rows))
        if table and table.rows:
            self.table.show_rows(table.header, table.rows)
            self.table.fit_height()
            if self.table.current != display.active:
                self.table.select(display.active)
        shown = (
            marked
            and display.shows_bandwidth
            and f"−10 dB bandwidth of {marked.name}: {matched_bandwidth(marked).text}"
        )
        restate(self.bandwidth, shown or "")
        self.minimum.setChecked(bool(display.markers) and display.markers[display.active].follows_minimum)
        self._add.setEnabled(len(display.markers) < MOST_MARKERS)
        self._remove.setEnabled(bool(display.markers))

    def _select(self) -> None:
        if self.table.hasFocus() and self.table.current not in (None, self._display.active):
            self._display.select_marker(self.table.current or 0)


def _switch(text: str, key: str, switched: Callable[[bool], None]) -> QPushButton:
    made = button(text, lambda: switched(made.isChecked()))
    made.setCheckable(True)
    return with_key(made, key)
