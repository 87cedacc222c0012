"""A drawing of what to do on the bench."""

import re
from importlib.resources import files

from PyQt6.QtCore import QEvent, QRectF, QSizeF, Qt
from PyQt6.QtGui import QPainter, QPaintEvent
from PyQt6.QtSvgWidgets import QSvgWidget
from PyQt6.QtWidgets import QSizePolicy

from ..theme import DARK, LIGHT, theme

_LARGEST = QSizeF(625, 375)  # its lettering is then about as large as a heading's
_IN_THE_DARK = {
    LIGHT.ink: DARK.ink,
    LIGHT.muted: DARK.muted,
    LIGHT.paper: DARK.paper,
    LIGHT.panel: DARK.panel,
    LIGHT.accent: DARK.accent,
    "#cfd5de": "#3a4352",  # an instrument's case
    "#16202c": "#0d1117",  # its screen
    "#aab3c0": "#5d687a",  # steel
    "#d8b23a": "#a8882a",  # gold
    "#c8763a": "#a55c28",  # copper
    "#e9dfc8": "#4d4635",  # fabric
    "#a84800": "#f0955a",  # orange and green lettering
    "#00795a": "#3ccfa5",
}


class Drawing(QSvgWidget):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.show_named(name)

    def show_named(self, name: str) -> None:
        """The name may end in the analyzer's ports that have a cable, as in `standard:2`."""
        self._name, _, ports = name.partition(":")
        self.source = (files("loomwave.app.gui") / "drawings" / f"{self._name}.svg").read_text(encoding="utf-8")
        if ports:
            self.source = _on_ports(self.source, sorted(map(int, ports.split(","))))
        self._load()

    def changeEvent(self, a0: QEvent | None) -> None:
        if a0 and a0.type() == QEvent.Type.PaletteChange:
            self._load()
        super().changeEvent(a0)

    def paintEvent(self, event: QPaintEvent | None) -> None:
        if renderer := self.renderer():
            room = QSizeF(self.size()).boundedTo(_LARGEST)
            size = renderer.viewBoxF().size().scaled(room, Qt.AspectRatioMode.KeepAspectRatio)
            with QPainter(self) as painter:
                renderer.render(painter, QRectF((self.width() - size.width()) / 2, 0, size.width(), size.height()))

    def _load(self) -> None:
        colours = _IN_THE_DARK if theme() is DARK else {}
        self.load(re.sub("#[0-9a-f]{6}", lambda found: colours.get(found[0], found[0]), self.source).encode())
        renderer = self.renderer()
        if not (renderer and renderer.isValid()):
            raise ValueError(f"the drawing {self._name} is damaged")


def _on_ports(source: str, ports: list[int]) -> str:
    """The analyzer is drawn with ports 1 and 2, and all that hangs on each is in a group: `left` and `right`."""
    if len(ports) == 1:
        (port,) = ports
        unused, ports = ("right", [port, port + 1]) if port % 2 else ("left", [port - 1, port])
        source = source.replace(f'<g id="{unused}">', '<g display="none">')
    return re.sub(">([12])</text>", lambda found: f">{ports[int(found[1]) - 1]}</text>", source)
