"""The window's size, splitters and formats, as text for the preferences."""

from collections.abc import Mapping

from PyQt6.QtCore import QByteArray
from PyQt6.QtWidgets import QComboBox, QMainWindow, QSplitter


def layout_of(window: QMainWindow) -> dict[str, str]:
    """Only widgets that have a name count."""
    states = {"window": window.saveGeometry()} | {
        each.objectName(): each.saveState() for each in window.findChildren(QSplitter)
    }
    layout = {name: state.toBase64().data().decode() for name, state in states.items()}
    layout |= {box.objectName(): box.currentText() for box in window.findChildren(QComboBox)}
    return {name: text for name, text in layout.items() if name}


def restore_layout(window: QMainWindow, layout: Mapping[str, str]) -> None:
    """Qt passes over a state that it cannot read."""
    for box in window.findChildren(QComboBox):
        if box.objectName() in layout:
            box.setCurrentText(layout[box.objectName()])
    for splitter in window.findChildren(QSplitter):
        splitter.restoreState(_decoded(layout.get(splitter.objectName(), "")))
    window.restoreGeometry(_decoded(layout.get("window", "")))


def _decoded(text: str) -> QByteArray:
    return QByteArray.fromBase64(text.encode())
