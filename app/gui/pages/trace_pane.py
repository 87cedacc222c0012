"""The live trace in one format, with markers that can be dragged."""

import itertools
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pyqtgraph as pg
from PyQt6.QtCore import QEvent, Qt
from PyQt6.QtGui import QKeyEvent

from ...units import GHZ, format_frequency
from ...views.elements import Curve, Plot
from ...views.limit_lines import ISM_BAND_HZ
from ...views.markers import MATCHED_DB, MOST_MARKERS, matched_bandwidth
from ...views.scales import Scale, steady_scale
from ...views.trace_formats import DECIBELS, SMITH, TIME_DOMAIN, Format, Parameter
from ...views.traces import FREQUENCY_AXIS
from ..state.display_state import DisplayState
from ..theme import theme
from ..widgets.plots.saver import Kind
from ..widgets.plots.view import PlotView

_STEPS: dict[int, int] = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}
_LABEL_ROOM = (40, 26)  # pixels, to the right of a marker and above it


class TracePane(PlotView):
    def __init__(self, display: DisplayState, form: Format) -> None:
        super().__init__()
        self.form, self._display = form, display
        self._scale: Scale | None = None
        self.handles = [self._handle(number) for number in range(MOST_MARKERS)]
        self.item.getViewBox().sigTransformChanged.connect(self._place_labels)
        self._span = pg.PlotDataItem(symbol="|", symbolSize=14)
        self.item.addItem(self._span, ignoreBounds=True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName("Live trace")
        self._colour_markers()

    def redraw(self) -> None:
        form, marked = self.form, self._display.marked
        curves = [curve for curve in self._display.curves(form) if len(curve.x)]
        self.show_plot(
            Plot(
                "" if curves or not marked else _why_empty(form),
                form.x_label,
                form.y_label,
                tuple(curves),
                x_range=_x_range(form, marked),
                shaded=((ISM_BAND_HZ[0] / GHZ, ISM_BAND_HZ[1] / GHZ),) * (form.x_label == FREQUENCY_AXIS),
                to_scale=form is SMITH,
                smith=form is SMITH,
                mark=self._display.origin_mark,
            )
        )
        if form is not SMITH and not self.is_zoomed:
            self._set_scale(steady_scale(form, curves, self._scale))
        self._place_markers()
        edges = marked and form is DECIBELS and self._display.shows_bandwidth and matched_bandwidth(marked).edges_hz
        if edges:
            self._span.setData(np.array(edges) / GHZ, [MATCHED_DB] * 2)
        self._span.setVisible(bool(edges))

    def to_save(self, kind: Kind) -> Plot:
        """Without the grey band, which elsewhere means data that are left out. A picture has the markers."""
        plot = replace(super().to_save(kind), shaded=())
        return plot if kind == "csv" else replace(plot, curves=(*plot.curves, *self._marker_points()))

    def reset_view(self) -> None:
        super().reset_view()
        self._scale = None
        if self.plot and self.form is not SMITH:
            self._set_scale(steady_scale(self.form, self.plot.curves, None))

    def keyPressEvent(self, a0: QKeyEvent | None) -> None:
        if a0 and a0.key() in _STEPS:
            stride = 10 if a0.modifiers() & Qt.KeyboardModifier.ShiftModifier else 1
            self._display.step_marker(self.form, _STEPS[a0.key()] * stride)
        elif a0 and a0.key() == Qt.Key.Key_Home:
            self.reset_view()
        else:
            super().keyPressEvent(a0)

    def changeEvent(self, a0: QEvent | None) -> None:
        super().changeEvent(a0)
        if a0 and a0.type() == QEvent.Type.PaletteChange:
            self._colour_markers()

    def _set_scale(self, scale: Scale | None) -> None:
        if scale and scale != self._scale:
            self._scale = scale
            self.item.setYRange(*scale, padding=0)

    def _handle(self, number: int) -> Any:
        handle = pg.TargetItem(size=13, symbol="o", label=f"M{number + 1}")
        handle.setZValue(20)
        handle.hide()
        handle.sigPositionChanged.connect(partial(self._dragged, number))
        self.item.addItem(handle, ignoreBounds=True)
        return handle

    def _colour_markers(self) -> None:
        ink = theme().ink
        self._span.setPen(pg.mkPen(ink, width=1.5))
        self._span.setSymbolPen(ink)
        for handle in self.handles:
            handle.setPen(pg.mkPen(ink, width=1.5))
            handle.setBrush(pg.mkBrush(ink + "30"))
            handle.setHoverPen(pg.mkPen(theme().accent, width=2.5))
            handle.setHoverBrush(pg.mkBrush(ink + "60"))
            handle.label().setColor(ink)

    def _place_markers(self) -> None:
        for handle, point in itertools.zip_longest(self.handles, self._marker_points()):
            handle.setVisible(point is not None and bool(np.isfinite(point.x + point.y).all()))
            if point and handle.isVisible():
                handle.blockSignals(True)
                handle.setPos(float(point.x[0]), float(point.y[0]))
                handle.blockSignals(False)
        self._place_labels()

    def _marker_points(self) -> Iterator[Curve]:
        """One for each marker, or none if the marked parameter has no curve in this format."""
        marked, form = self._display.marked, self.form
        for number, marker in enumerate(self._display.markers, 1):
            if marked and (index := marker.index(marked, form)) is not None:
                curve = form.curves(marked)[0]
                at = "" if form is TIME_DOMAIN else f" at {format_frequency(marked.frequency_hz[index])}"
                label = f"M{number}: {form.reading(marked, index)}{at}"
                yield Curve(label, curve.x[[index]], curve.y[[index]], "points")

    def _place_labels(self) -> None:
        """Above and to the right of each marker, unless the plot's edge would cut it off."""
        box = self.item.getViewBox()
        for handle in filter(pg.TargetItem.isVisible, self.handles):
            room, label = box.sceneBoundingRect().topRight() - box.mapViewToScene(handle.pos()), handle.label()
            label.offset = pg.Point(6 if room.x() > _LABEL_ROOM[0] else -36, 12 if -room.y() > _LABEL_ROOM[1] else -14)
            label.viewTransformChanged()

    def _dragged(self, number: int, handle: Any) -> None:
        if marked := self._display.marked:
            curve, place = self.form.curves(marked)[0], handle.pos()
            distance = (
                np.hypot(curve.x - place.x(), curve.y - place.y()) if self.form is SMITH else abs(curve.x - place.x())
            )
            self._display.move_marker(number, self.form, int(distance.argmin()))


def _why_empty(form: Format) -> str:
    if form is TIME_DOMAIN:
        return "The time domain needs three or more evenly spaced points."
    return f"{form.name} belongs to a reflection. Tick one, such as S11."


def _x_range(form: Format, marked: Parameter | None) -> tuple[float, float] | None:
    """The sweep itself, whatever the overlays span; in time, its first echoes."""
    if marked is None and form.x_label == FREQUENCY_AXIS:
        return 2.0, 3.0
    if marked is None or form is SMITH or not len(x := form.x(marked)):
        return None
    if form is not TIME_DOMAIN:
        return float(x[0]), float(x[-1])
    latest = min(60 / np.ptp(marked.frequency_hz / GHZ), float(x[-1]))
    return -0.125 * latest, latest
