"""A few declared fields in a dialog of their own."""

from collections.abc import Callable, Sequence
from typing import Any

from PyQt6.QtWidgets import QDialog, QWidget

from ...bench.inputs.fields import Field
from .basics import STRETCH, button, column, plain_label, row
from .form_view import FormView


class FormDialog(QDialog):
    """It closes once `accept` has taken the values."""

    def __init__(
        self,
        parent: QWidget,
        action: str,
        text: str,
        fields: Sequence[Field],
        accept: Callable[[dict[str, Any]], object],
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(action)
        self.form = FormView(fields, accept=lambda values: (accept(values), self.accept()))
        self.buttons = row(STRETCH, button("Cancel", self.reject), button(action, self.form.submit, "primary"))
        column(plain_label(text), self.form, self.buttons, on=self, margin=14)
        self.setMinimumWidth(480)
