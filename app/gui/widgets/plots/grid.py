"""Several plots: the first few together, or any one large."""

from collections.abc import Iterator, Sequence

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QHideEvent, QShowEvent
from PyQt6.QtWidgets import QGridLayout, QSizePolicy, QTabBar, QWidget

from ....views.elements import Plot
from ...state.signals import timer
from ..basics import column, discard
from .view import PlotView

_PAUSE_MS = 5


class PlotGrid(QWidget):
    def __init__(self, plots: Sequence[Plot] = (), *, most: int = 4, side_by_side: bool = False) -> None:
        super().__init__()
        self.plots: Sequence[Plot] = ()
        self._views: dict[int, PlotView] = {}  # made when first shown
        self._placing: Iterator[bool] = iter(())
        self._next = timer(self, self._go_on)
        self._side_by_side, self._most = side_by_side, most
        self.tabs, self._grid = QTabBar(), QGridLayout()
        self._grid.setSpacing(0)
        self.tabs.setExpanding(False)
        self.tabs.setObjectName("plots")
        self.tabs.setElideMode(Qt.TextElideMode.ElideRight)
        self.tabs.setUsesScrollButtons(False)
        self.tabs.setAccessibleName("Plots")
        column(self.tabs, (self._grid, 1), on=self, spacing=4)
        self.setMinimumSize(300, 170)
        self.tabs.hide()
        self.tabs.currentChanged.connect(self._arrange)
        self.show_plots(plots)

    @property
    def is_placing(self) -> bool:
        return self._next.isActive()

    def show_plots(self, plots: Sequence[Plot]) -> None:
        is_new, self.plots = len(plots) != len(self.plots), plots
        if is_new:
            self._start_over()
        else:
            for number, view in self._views.items():
                view.show_plot(plots[number])

    def showEvent(self, a0: QShowEvent | None) -> None:
        self._next.start(_PAUSE_MS)
        super().showEvent(a0)

    def hideEvent(self, a0: QHideEvent | None) -> None:
        self._next.stop()
        super().hideEvent(a0)

    def _start_over(self) -> None:
        while self._views:
            discard(self._views.popitem()[1])
        self.tabs.blockSignals(True)
        while self.tabs.count():
            self.tabs.removeTab(0)
        for title in (*["Overview"] * (self._most > 1), *(plot.title.partition(" (")[0] for plot in self.plots)):
            self.tabs.addTab(title.replace("&", "&&").replace(" on port ", " "))
        self.tabs.blockSignals(False)
        self.tabs.setVisible(len(self.plots) > min(self._most, 2))
        self._arrange(0)

    def _arrange(self, tab: int) -> None:
        tab += self._most == 1 and bool(self.plots)  # it then has no overview
        shown = [tab - 1] if tab else range(min(len(self.plots), 3 if self._side_by_side else self._most))
        columns = len(shown) if self._side_by_side else 1 if len(shown) < 3 else 2
        for view in self._views.values():
            self._grid.removeWidget(view)
            view.hide()
        for line in range(3):
            self._grid.setColumnStretch(line, line < columns)
            self._grid.setRowStretch(line, line * columns < len(shown))
        self._placing = self._place({number: divmod(place, columns) for place, number in enumerate(shown)})
        if self.isVisible():
            self._next.start(_PAUSE_MS)

    def _place(self, cells: dict[int, tuple[int, int]]) -> Iterator[bool]:
        """It yields to the event loop between its steps: all at once would hold the window up."""
        for number, cell in cells.items():
            view = self._views[number] = self._views.get(number) or PlotView()
            view.hide()
            # The cells then have their sizes from the start, and no plot is drawn again when the next one comes.
            view.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
            self._grid.addWidget(view, *cell)
            yield True
            view.show_plot(self.plots[number])
            yield True
            view.show()
            yield True

    def _go_on(self) -> None:
        if next(self._placing, False):
            self._next.start(_PAUSE_MS)
