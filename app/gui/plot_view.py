"""Plots, drawn with pyqtgraph."""

import html
from collections.abc import Sequence
from typing import Any

import pyqtgraph as pg
from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QGridLayout, QWidget

from ..views.elements import Curve, Plot
from .theme import CURVE_COLOURS, INK, MUTED, PAPER, RULE


class PlotView(pg.PlotWidget):
    def __init__(self, plot: Plot) -> None:
        super().__init__(background=PAPER, enableMenu=False)
        self.setMinimumSize(220, 180)
        item: Any = self.getPlotItem()
        item.setTitle(html.escape(plot.title), color=INK)
        item.showGrid(x=True, y=True, alpha=0.25)
        for side, text in (("bottom", plot.x_label), ("left", plot.y_label)):
            axis = item.getAxis(side)
            axis.enableAutoSIPrefix(False)
            axis.setPen(RULE)
            axis.setTextPen(MUTED)
            axis.setLabel(html.escape(text), color=INK)
        if len(plot.curves) > 1:
            item.addLegend(offset=(-8, -8), labelTextColor=INK, brush=PAPER + "d0", verSpacing=-4)
        self._curves = [
            item.plot(name=html.escape(curve.label), **_look(curve, CURVE_COLOURS[number % len(CURVE_COLOURS)]))
            for number, curve in enumerate(plot.curves)
        ]
        if plot.y_range:
            item.setYRange(*plot.y_range, padding=0)
        self.show_data(plot)

    def show_data(self, plot: Plot) -> None:
        for drawn, curve in zip(self._curves, plot.curves, strict=True):
            drawn.setData(curve.x, curve.y, connect="finite")


class PlotGrid(QWidget):
    """Keeps its views, and so the operator's zoom, while only the data change."""

    def __init__(self) -> None:
        super().__init__()
        self.views: list[PlotView] = []
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)

    def show_plots(self, plots: Sequence[Plot]) -> None:
        if not self.views:
            columns = 1 if len(plots) < 3 else 2
            for number, plot in enumerate(plots):
                self.views.append(PlotView(plot))
                self._grid.addWidget(self.views[-1], *divmod(number, columns))
        for view, plot in zip(self.views, plots, strict=True):
            view.show_data(plot)


def _look(curve: Curve, colour: str) -> dict[str, Any]:
    if curve.style == "points":
        return {"pen": None, "symbol": "o", "symbolSize": 6, "symbolBrush": colour, "symbolPen": PAPER}
    dash = Qt.PenStyle.DashLine if curve.style == "dashed" else Qt.PenStyle.SolidLine
    # Qt draws wide or smoothed lines slowly, which shows from a few thousand points on.
    light = len(curve.x) > 2500
    width = 1 if light or curve.style == "faint" else 1.8
    pen = pg.mkPen(colour + ("70" if curve.style == "faint" else ""), width=width, style=dash)
    return {"pen": pen, "antialias": not light}
