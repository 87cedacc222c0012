"""Asks what the columns of an unclear file are, and shows the trace that the answer gives."""

from PyQt6.QtWidgets import QDialog, QGridLayout, QWidget

from ...errors import BAD_INPUT, describe
from ...files.traces import UnclearFile, lack_findings, read_trace_file
from ...units import format_frequency
from ...views.traces import trace_plot
from .basics import STRETCH, button, column, plain_label, restate, row, scrolling
from .editors import ClosedList
from .plots.view import PlotView

PREVIEW_ROWS = 4
_MOST_COLUMNS = 100
_KINDS = (
    *("skip", "Hz", "kHz", "MHz", "GHz"),
    *(
        f"{name} {part}"
        for name in ("S11", "S21", "S12", "S22")
        for part in ("real", "imag", "dB", "linear", "deg", "rad")
    ),
    *("SWR", "Return loss", "R (ohm)", "X (ohm)"),
)


class ColumnsDialog(QDialog):
    def __init__(self, parent: QWidget, unclear: UnclearFile, preview: list[tuple[str, list[str]]]) -> None:
        super().__init__(parent)
        self.setWindowTitle("What are the columns?")
        self._path, self.choices, grid = unclear.path, [], QGridLayout()
        for place, (title, cells) in enumerate(preview[:_MOST_COLUMNS]):
            choice = ClosedList(_KINDS)
            choice.setEditable(True)  # for any other title that the reader knows
            choice.setAccessibleName(f"Column {place + 1}")
            choice.currentTextChanged.connect(self._try)
            self.choices.append(choice)
            grid.addWidget(choice, 0, place)
            grid.addWidget(plain_label(title or f"Column {place + 1}", "muted", wrap=False), 1, place)
            grid.addWidget(plain_label("\n".join(cells), wrap=False), 2, place)
        self.verdict, self._plot = plain_label(role="muted"), PlotView()
        self.read_button = button("Read it so", self.accept, "primary")
        cause = plain_label(f"{self._path.name}: {unclear.cause}.")
        buttons = row(STRETCH, button("Cancel", self.reject), self.read_button)
        table = scrolling(grid)
        table.setMinimumHeight(160)
        column(cause, table, self.verdict, (self._plot, 1), buttons, on=self, margin=14)
        self.resize(680, 580)
        self._try()

    @property
    def columns(self) -> list[str]:
        return [choice.currentText() for choice in self.choices]

    def _try(self) -> None:
        self.read_button.setEnabled(False)
        self._plot.hide()
        if self.columns.count(_KINDS[0]) > len(self.columns) - 2:
            return restate(self.verdict, "Choose the frequency's unit, and what the other columns hold.", "muted")
        try:
            network = read_trace_file(self._path, columns=self.columns).network
        except BAD_INPUT as error:
            cause = error.cause if isinstance(error, UnclearFile) else describe(error)
            return restate(self.verdict, f"Not yet: {cause}", "error")
        span = f"{len(network.f)} points from {format_frequency(network.f[0])} to {format_frequency(network.f[-1])}."
        restate(self.verdict, " ".join([span, *(each.message for each in lack_findings(network))]), "muted")
        self._plot.show_plot(trace_plot(network, self._path.name, measured_only=True))
        self._plot.show()
        return self.read_button.setEnabled(True)
