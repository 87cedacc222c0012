"""The live trace in one format, with markers that can be dragged."""

from functools import partial
from typing import Any

import numpy as np
import pyqtgraph as pg
from PyQt6.QtCore import QEvent, Qt
from PyQt6.QtGui import QKeyEvent

from ...units import GHZ
from ...views.elements import Plot
from ...views.limit_lines import ISM_BAND_HZ
from ...views.markers import MATCHED_DB, matched_bandwidth
from ...views.scales import Scale, steady_scale
from ...views.trace_formats import DECIBELS, SMITH, TIME_DOMAIN, Format, Parameter
from ...views.traces import FREQUENCY_AXIS
from ..state.display_state import MOST_MARKERS, DisplayState
from ..theme import theme
from ..widgets.plot_view import PlotView

_STEPS: dict[int, int] = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}


class TracePane(PlotView):
    def __init__(self, display: DisplayState, form: Format) -> None:
        super().__init__()
        self.form, self._display = form, display
        self._scale: Scale | None = None
        self._is_zoomed = False
        self.item.getViewBox().sigRangeChangedManually.connect(self._note_zoom)
        self.handles = [self._handle(number) for number in range(MOST_MARKERS)]
        self._span = pg.PlotDataItem(symbol="|", symbolSize=14)
        self.item.addItem(self._span, ignoreBounds=True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName("Live trace")
        self.setToolTip(
            "← → move the marker (with Shift, ten points). Wheel and drag zoom and pan; Home or a double click fits."
        )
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
            )
        )
        if form is not SMITH and not self._is_zoomed:
            self._set_scale(steady_scale(form, curves, self._scale))
        self._place_markers()
        edges = marked and form is DECIBELS and self._display.shows_bandwidth and matched_bandwidth(marked).edges_hz
        if edges:
            self._span.setData(np.array(edges) / GHZ, [MATCHED_DB] * 2)
        self._span.setVisible(bool(edges))

    def reset_view(self) -> None:
        super().reset_view()
        self._is_zoomed, self._scale = False, None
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

    def _note_zoom(self) -> None:
        self._is_zoomed = True

    def _handle(self, number: int) -> Any:
        handle = pg.TargetItem(size=13, symbol="o", label=f"M{number + 1}", labelOpts={"offset": (6, 12)})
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
        marked, markers = self._display.marked, self._display.markers
        for number, handle in enumerate(self.handles):
            index = markers[number].index(marked, self.form) if marked and number < len(markers) else None
            place = (np.nan,)
            if marked and index is not None:
                curve = self.form.curves(marked)[0]
                place = (float(curve.x[index]), float(curve.y[index]))
            handle.setVisible(bool(np.isfinite(place).all()))
            if handle.isVisible():
                handle.blockSignals(True)
                handle.setPos(*place)
                handle.blockSignals(False)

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
