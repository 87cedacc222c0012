"""Plots, drawn with pyqtgraph."""

import html
import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PyQt6.QtCore import QRectF, Qt
from PyQt6.QtWidgets import QGridLayout, QWidget

from ...simulators.em.arrays import Reals
from ..views.elements import Curve, Image, Plot
from ..views.traces import smith_grid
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
        item.setAspectLocked(plot.to_scale)
        if plot.smith:
            item.hideAxis("left")
            item.hideAxis("bottom")
            item.plot(*smith_grid(), pen=RULE, connect="finite", antialias=True)
        if plot.image:
            _add_image(item, plot.image)
        for span in plot.shaded:
            item.addItem(pg.LinearRegionItem(span, movable=False, brush=MUTED + "28", pen=pg.mkPen(None)))
        for curve, colour in zip(plot.curves, itertools.cycle(CURVE_COLOURS)):
            if curve.u is not None:
                _add_band(item, curve.x, curve.y, curve.u, colour)
        if len(plot.curves) > 1:
            item.addLegend(offset=(-8, -8), labelTextColor=INK, brush=PAPER + "d0", verSpacing=-4)
        self._curves = [
            item.plot(name=html.escape(curve.label), **_look(curve, colour))
            for curve, colour in zip(plot.curves, itertools.cycle(CURVE_COLOURS))
        ]
        if plot.y_range:
            item.setYRange(*plot.y_range, padding=0)
        if plot.x_range:
            item.setXRange(*plot.x_range, padding=0)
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
    dash = Qt.PenStyle.DashLine if curve.style == "dashed" else Qt.PenStyle.SolidLine
    # Qt draws wide or smoothed lines slowly, which shows from a few thousand points on.
    light = len(curve.x) > 2500
    width = 1 if light or curve.style == "faint" else 1.8
    pen = pg.mkPen(colour + ("70" if curve.style == "faint" else ""), width=width, style=dash)
    return {"pen": pen, "antialias": not light}
