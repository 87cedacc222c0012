"""The cross-hair that follows the pointer over a plot, and its read-out."""

from typing import Any

import pyqtgraph as pg
from PyQt6.QtCore import QEvent, QObject, QPoint, Qt
from PyQt6.QtGui import QMouseEvent
from PyQt6.QtWidgets import QLabel

from ....views.cursor import reading_at
from ....views.elements import Plot
from ...theme import theme
from ..basics import plain_label

_MARGIN = 4


class PlotCursor(QObject):
    """Its parts are made when the pointer first comes, since most plots are never pointed at."""

    def __init__(self, canvas: Any) -> None:
        super().__init__(canvas)
        self.read_out: QLabel | None = None
        self._canvas, self._box = canvas, canvas.getPlotItem().getViewBox()
        self._plot: Plot | None = None
        self._pointer: QPoint | None = None
        self._lines: list[Any] = []
        self._box.sigTransformChanged.connect(self._show)
        canvas.viewport().installEventFilter(self)

    def read(self, plot: Plot) -> None:
        self._plot = plot
        self._show()

    def eventFilter(self, a0: QObject | None, a1: QEvent | None) -> bool:
        if a1 and a1.type() in (QEvent.Type.MouseMove, QEvent.Type.Leave):
            # It keeps out of the way of a drag.
            is_pointing = isinstance(a1, QMouseEvent) and a1.buttons() == Qt.MouseButton.NoButton
            self._pointer = a1.pos() if isinstance(a1, QMouseEvent) and is_pointing else None
            self._show()
        return False

    def _show(self) -> None:
        reading, area = None, self._box.sceneBoundingRect()
        if self._plot and self._pointer is not None and area.contains(place := self._canvas.mapToScene(self._pointer)):
            pointer = self._box.mapSceneToView(place)
            reading = reading_at(self._plot, (pointer.x(), pointer.y()), self._box.viewPixelSize())
        if reading and self._pointer is not None:
            label = self.read_out = self.read_out or self._make_parts()
            label.setText("\n".join(reading.lines))
            label.adjustSize()
            # In the corner that is farthest from the pointer.
            x = area.left() if self._pointer.x() > area.center().x() else area.right() - label.width() - 2 * _MARGIN
            y = area.top() if self._pointer.y() > area.center().y() else area.bottom() - label.height() - 2 * _MARGIN
            label.move(max(round(x) + _MARGIN, 0), max(round(y) + _MARGIN, 0))
            for line, value in zip(self._lines, reading.place, strict=True):
                line.setValue(value)
                line.setPen(theme().muted)
        for part in (self.read_out, *self._lines) if self.read_out else ():
            part.setVisible(reading is not None)

    def _make_parts(self) -> QLabel:
        self._lines = [pg.InfiniteLine(angle=angle) for angle in (90, 0)]
        for line in self._lines:
            self._box.addItem(line, ignoreBounds=True)
        label = plain_label(role="read-out", wrap=False)
        label.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        label.setParent(self._canvas)
        return label
