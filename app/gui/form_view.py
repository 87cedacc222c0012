"""A form built from declared fields."""

from collections.abc import Mapping, Sequence

from PyQt6.QtCore import pyqtSignal
from PyQt6.QtWidgets import QComboBox, QFormLayout, QLineEdit, QWidget

from ..procedures.fields import Field


class FormView(QWidget):
    edited = pyqtSignal(arguments=[])

    def __init__(self, fields: Sequence[Field], typed: Mapping[str, str]) -> None:
        super().__init__()
        self._fields = fields
        self.editors: dict[str, QLineEdit | QComboBox] = {}
        self._rows = QFormLayout(self)
        self._rows.setContentsMargins(0, 0, 0, 0)
        for field in fields:
            editor = self.editors[field.key] = self._editor(field, typed[field.key])
            self._rows.addRow(f"{field.label} ({field.unit})" if field.unit else field.label, editor)
        self._on_edit()

    def typed(self) -> dict[str, str]:
        return {
            key: editor.currentText() if isinstance(editor, QComboBox) else editor.text()
            for key, editor in self.editors.items()
        }

    def _editor(self, field: Field, text: str) -> QLineEdit | QComboBox:
        if field.options:
            choices = QComboBox()
            choices.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            choices.setMinimumContentsLength(18)
            choices.addItems(field.options)
            choices.setCurrentText(text)
            choices.currentTextChanged.connect(self._on_edit)
            return choices
        line = QLineEdit(text)
        line.setPlaceholderText(field.hint or ("optional" if field.optional else ""))
        line.textChanged.connect(self._on_edit)
        return line

    def _on_edit(self) -> None:
        typed = self.typed()
        for row, field in enumerate(self._fields):
            self._rows.setRowVisible(row, field.is_shown(typed))
        self.edited.emit()
