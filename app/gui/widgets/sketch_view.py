"""A sample to scale, with what follows from its sizes."""

import math

from PyQt6.QtCore import QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter, QPaintEvent, QPolygonF, QTransform
from PyQt6.QtWidgets import QFrame, QWidget

from ...units import MM
from ...views.sketch import Shape, Sketch
from ..theme import LIGHT, theme
from .basics import column, plain_label, restate, row

_METAL = "#c8763a"
_RULER_ROOM = 24


class SketchView(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("card")
        self.canvas, self._facts = _Canvas(), plain_label()
        row((self.canvas, 1), (column(plain_label("To scale", "value"), self._facts, None), 1), on=self, margin=12)

    def show_sketch(self, sketch: Sketch | None, cause: str = "") -> None:
        self.canvas.shapes = list(sketch.shapes) if sketch else []
        self.canvas.update()
        words = "\n".join(sketch.facts) if sketch else cause or "Once the sizes are in, the sample is drawn here."
        restate(self._facts, words, "fault" if cause else "" if sketch else "muted")


class _Canvas(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.shapes: list[Shape] = []
        self.setMinimumSize(120, 110)

    def paintEvent(self, a0: QPaintEvent | None) -> None:
        outlines = [QPolygonF([QPointF(x / MM, y / MM) for x, y in shape.corners]) for shape in self.shapes]
        whole = QRectF()
        for outline in outlines:
            whole |= outline.boundingRect()
        if whole.isEmpty():
            return
        scale = min(self.width() / whole.width(), (self.height() - _RULER_ROOM) / whole.height())
        to_screen = QTransform().scale(scale, scale).translate(-whole.left(), -whole.top())
        painter = QPainter(self)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        cloth = "#e9dfc8" if theme() is LIGHT else "#4d4636"
        for shape, outline in zip(self.shapes, outlines, strict=True):
            painter.setBrush(QColor(_METAL if shape.material == "metal" else cloth))
            painter.drawPolygon(to_screen.map(outline))
        ruler, foot = 10 ** math.floor(math.log10(whole.width() / 2)), whole.height() * scale + _RULER_ROOM - 8
        painter.setPen(QColor(theme().ink))
        painter.drawLine(QPointF(0, foot), QPointF(ruler * scale, foot))
        painter.drawText(QPointF(ruler * scale + 6, foot + 4), f"{ruler:g} mm")
        painter.end()
