"""Plots, drawn with pyqtgraph."""

import html
import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PyQt6.QtCore import QRectF, Qt
from PyQt6.QtWidgets import QGridLayout, QLabel, QTabBar, QVBoxLayout, QWidget

from ...simulators.em.arrays import Reals
from ..views.elements import Curve, Image, Plot
from ..views.traces import smith_grid
from .messages import plain_label
from .theme import CURVE_COLOURS, INK, MUTED, PAPER, RULE


class PlotView(QWidget):
    """Title and legend are labels outside the plot, so that they wrap and never hide data."""

    def __init__(self, plot: Plot) -> None:
        super().__init__()
        self.canvas = pg.PlotWidget(background=PAPER, enableMenu=False)
        self.canvas.setMinimumSize(200, 130)
        item: Any = self.canvas.getPlotItem()
        _draw_frame(item, plot)
        colours = [colour if curve.label else INK for curve, colour in zip(plot.curves, itertools.cycle(CURVE_COLOURS))]
        for curve, colour in zip(plot.curves, colours, strict=True):
            if curve.u is not None:
                _add_band(item, curve.x, curve.y, curve.u, colour)
        self._curves = [item.plot(**_look(curve, colour)) for curve, colour in zip(plot.curves, colours, strict=True)]
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        title = plain_label(plot.title, "value")
        title.setAlignment(Qt.AlignmentFlag.AlignHCenter)
        column.addWidget(title)
        column.addWidget(self.canvas, 1)
        if len(plot.curves) > 1:
            column.addWidget(_legend(plot, colours))
        self.show_data(plot)

    def show_data(self, plot: Plot) -> None:
        for drawn, curve in zip(self._curves, plot.curves, strict=True):
            drawn.setData(curve.x, curve.y, connect="finite")


class PlotGrid(QWidget):
    """Keeps its views, and so the operator's zoom, while only the data change."""

    def __init__(self) -> None:
        super().__init__()
        self.views: list[PlotView] = []
        self._tabs = QTabBar()
        self._tabs.setExpanding(False)
        self._tabs.currentChanged.connect(self._arrange)
        self._grid = QGridLayout()
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self._tabs)
        column.addLayout(self._grid, 1)
        self._tabs.hide()

    def show_plots(self, plots: Sequence[Plot]) -> None:
        if plots and not self.views:
            self.views = [PlotView(plot) for plot in plots]
            for title in ("Overview", *(plot.title.partition(" (")[0] for plot in plots)):
                self._tabs.addTab(title)
            self._tabs.setVisible(len(plots) > 2)
        for view, plot in zip(self.views, plots, strict=True):
            view.show_data(plot)

    def _arrange(self, tab: int) -> None:
        """The first tab has the first four plots; each other has one, large."""
        shown = [self.views[tab - 1]] if tab else self.views[:4]
        for view in self.views:
            self._grid.removeWidget(view)
            view.hide()
        for number, view in enumerate(shown):
            self._grid.addWidget(view, *divmod(number, 1 if len(shown) < 3 else 2))
            view.show()


def _draw_frame(item: Any, plot: Plot) -> None:
    item.showGrid(x=plot.image is None, y=plot.image is None, alpha=0.25)
    for side, text in (("bottom", plot.x_label), ("left", plot.y_label)):
        axis = item.getAxis(side)
        axis.enableAutoSIPrefix(False)
        axis.setPen(RULE)
        axis.setTextPen(MUTED)
        axis.setLabel(html.escape(text), color=INK)
        item.showAxis(side, not plot.smith)
    item.setAspectLocked(plot.to_scale)
    if plot.smith:
        item.plot(*smith_grid(), pen=RULE, connect="finite", antialias=True)
    if plot.image:
        _add_image(item, plot.image)
    for span in plot.shaded:
        item.addItem(pg.LinearRegionItem(span, movable=False, brush=MUTED + "28", pen=pg.mkPen(None)))
    if plot.x_range:
        item.setXRange(*plot.x_range, padding=0)
    if plot.y_range:
        item.setYRange(*plot.y_range, padding=0)


def _legend(plot: Plot, colours: Sequence[str]) -> QLabel:
    marks = {"points": "●", "dashed": "╍╍", "faint": "──"}
    entries = (
        f'<span style="color:{colour}">{marks.get(curve.style, "━━")}</span> {html.escape(curve.label)}'
        for curve, colour in zip(plot.curves, colours, strict=True)
        if curve.label
    )
    legend = QLabel("<small>" + " &nbsp; ".join(f"<nobr>{entry}</nobr>" for entry in entries) + "</small>")
    legend.setWordWrap(True)
    legend.setAlignment(Qt.AlignmentFlag.AlignHCenter)
    return legend


def _add_image(item: Any, image: Image) -> None:
    (left, right), (bottom, top) = image.x_range, image.y_range
    drawn = pg.ImageItem(image.values, axisOrder="col-major", rect=QRectF(left, bottom, right - left, top - bottom))
    item.addItem(drawn)
    levels = (float(np.nanmin(image.values)), float(np.nanmax(image.values)) + 1e-9)
    bar = item.addColorBar(drawn, colorMap="cividis", values=levels, interactive=False, width=10, label=image.label)
    for side in ("left", "right"):
        bar.getAxis(side).setTextPen(MUTED)


def _add_band(item: Any, x: Reals, y: Reals, u: Reals, colour: str) -> None:
    known = np.isfinite(y + u)
    edges = (pg.PlotCurveItem(x[known], (y + sign * u)[known]) for sign in (-1, 1))
    item.addItem(pg.FillBetweenItem(*edges, brush=colour + "30"), ignoreBounds=True)


def _look(curve: Curve, colour: str) -> dict[str, Any]:
    if curve.style == "points":
        return {"pen": None, "symbol": "o", "symbolSize": 6, "symbolBrush": colour, "symbolPen": PAPER}
    dash = {"dashed": Qt.PenStyle.DashLine, "dotted": Qt.PenStyle.DotLine}.get(curve.style, Qt.PenStyle.SolidLine)
    # Qt draws wide or smoothed lines slowly, which shows from a few thousand points on.
    light = len(curve.x) > 2500
    width = 1 if light or curve.style in ("faint", "dotted") else 1.8
    pen = pg.mkPen(colour + ("70" if curve.style == "faint" else ""), width=width, style=dash)
    return {"pen": pen, "antialias": not light}
