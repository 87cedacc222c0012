"""A drawing of what to do on the bench."""

from importlib.resources import files

from PyQt6.QtCore import QEvent, Qt
from PyQt6.QtSvgWidgets import QSvgWidget
from PyQt6.QtWidgets import QSizePolicy

from ..theme import LIGHT, theme


class Drawing(QSvgWidget):
    def __init__(self, name: str) -> None:
        super().__init__()
        self._name = name
        self._source = (files("loomwave.app.gui") / "drawings" / f"{name}.svg").read_text(encoding="utf-8")
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self._load()

    def changeEvent(self, a0: QEvent | None) -> None:
        if a0 and a0.type() == QEvent.Type.PaletteChange:
            self._load()
        super().changeEvent(a0)

    def _load(self) -> None:
        # They are drawn on a light card. In the dark it is only dimmed, so that metal and fabric keep their look.
        card = LIGHT.panel if theme() is LIGHT else "#c9cfd8"
        self.load(self._source.replace(LIGHT.panel, card).encode())
        renderer = self.renderer()
        if not (renderer and renderer.isValid()):
            raise ValueError(f"the drawing {self._name} is damaged")
        renderer.setAspectRatioMode(Qt.AspectRatioMode.KeepAspectRatio)
