"""A form built from declared fields."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QKeyEvent
from PyQt6.QtWidgets import QComboBox, QFormLayout, QLineEdit, QWidget

from ...bench.inputs.fields import Field, parse_fields
from ...errors import BAD_INPUT, describe
from ..state.signals import signal
from .basics import column, plain_label, restate

ENTER_KEYS = (Qt.Key.Key_Return, Qt.Key.Key_Enter)


class FormView(QWidget):
    edited = signal()

    def __init__(
        self,
        fields: Sequence[Field],
        typed: Mapping[str, str] | None = None,
        accept: Callable[[dict[str, Any]], object] | None = None,
    ) -> None:
        """With `accept`, Enter submits the form, and what is wrong with it is shown beneath."""
        super().__init__()
        self.editors: dict[str, QLineEdit | QComboBox] = {}
        self.error = plain_label(role="error")
        self._fields, self._accept = fields, accept
        self._rows = QFormLayout()
        self._rows.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self._rows.setVerticalSpacing(5)
        column(self._rows, self.error, on=self)
        self.error.hide()
        for field in fields:
            editor = self.editors[field.key] = self._editor(field, (typed or {}).get(field.key, field.default))
            label = plain_label(f"{field.label} ({field.unit})" if field.unit else field.label, wrap=False)
            editor.setAccessibleName(label.text())
            self._rows.addRow(label, editor)
        self._on_edit()

    def typed(self) -> dict[str, str]:
        return {
            key: editor.currentText() if isinstance(editor, QComboBox) else editor.text()
            for key, editor in self.editors.items()
        }

    def fill(self, typed: Mapping[str, str]) -> None:
        for key, editor in self.editors.items():
            if key in typed:
                editor.setCurrentText(typed[key]) if isinstance(editor, QComboBox) else editor.setText(typed[key])

    def submit(self) -> bool:
        """False if something is wrong, which is then shown."""
        assert self._accept
        try:
            self._accept(parse_fields(self._fields, self.typed()))
        except BAD_INPUT as error:
            restate(self.error, describe(error))
            return False
        self.error.hide()
        return True

    def keyPressEvent(self, a0: QKeyEvent | None) -> None:
        if self._accept and a0 and a0.key() in ENTER_KEYS:
            self.submit()
        else:
            super().keyPressEvent(a0)

    def _editor(self, field: Field, text: str) -> QLineEdit | QComboBox:
        if field.options:
            choices = QComboBox()
            choices.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            choices.setMinimumContentsLength(8)
            choices.addItems(field.options)
            choices.setCurrentText(text)
            if view := choices.view():
                view.setMinimumWidth(view.sizeHintForColumn(0) + 30)
            choices.currentTextChanged.connect(self._on_edit)
            return choices
        line = QLineEdit(text)
        line.setCursorPosition(0)
        line.setPlaceholderText(field.hint or ("optional" if field.optional else ""))
        line.textChanged.connect(self._on_edit)
        return line

    def _on_edit(self) -> None:
        typed = self.typed()
        for number, field in enumerate(self._fields):
            self._rows.setRowVisible(number, field.is_shown(typed))
        self.edited.emit()
