"""The controls of a form. Each is read and set as text."""

from collections.abc import Sequence

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QWheelEvent
from PyQt6.QtWidgets import QCheckBox, QComboBox, QLineEdit, QWidget

from ...bench.inputs.fields import Field
from ..state.signals import signal
from .basics import STRETCH, row


class ClosedList(QComboBox):
    """The wheel scrolls the page past it, and does not change it."""

    def __init__(self, options: Sequence[str] = ()) -> None:
        super().__init__()
        self.textChanged = self.currentTextChanged
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.addItems(options)

    def text(self) -> str:
        return self.currentText()

    def setText(self, text: str) -> None:
        self.setCurrentText(text)

    def wheelEvent(self, e: QWheelEvent | None) -> None:
        if e:
            e.ignore()


class Ticks(QWidget):
    textChanged = signal(str)

    def __init__(self, options: Sequence[str]) -> None:
        super().__init__()
        self.boxes = [QCheckBox(option) for option in options]
        self._order: list[str] = []  # as it was set, which may not be the boxes'
        row(*self.boxes, STRETCH, on=self, margin=3)
        QWidget.setFocusProxy(self, self.boxes[0])
        for box in self.boxes:
            box.clicked.connect(self._on_click)

    def text(self) -> str:
        return ",".join(self._order)

    def setText(self, text: str) -> None:
        self._order = [each.strip() for each in text.split(",") if each.strip()]
        for box in self.boxes:
            box.setChecked(box.text() in self._order)
        self.textChanged.emit(self.text())

    def _on_click(self) -> None:
        self.setText(",".join(box.text() for box in self.boxes if box.isChecked()))


Editor = QLineEdit | ClosedList | Ticks


def editor_for(field: Field, text: str) -> Editor:
    if field.kind.ticks:
        editor = Ticks(field.kind.ticks)
    elif field.options:
        editor = ClosedList(field.options)
        editor.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        editor.setMinimumContentsLength(8)
        if view := editor.view():
            view.setMinimumWidth(view.sizeHintForColumn(0) + 30)
    else:
        editor = QLineEdit()
        editor.setPlaceholderText(field.hint or ("optional" if field.optional else ""))
    editor.setText(text)
    if isinstance(editor, QLineEdit):
        editor.setCursorPosition(0)
    return editor
