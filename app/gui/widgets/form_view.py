"""A form built from declared fields. It checks each as it is typed."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QKeyEvent
from PyQt6.QtWidgets import QFormLayout, QLabel, QScrollArea, QWidget

from ...bench.inputs.fields import Field, parse_fields
from ...errors import BAD_INPUT, describe
from ..state.signals import signal
from .basics import STRETCH, button, column, plain_label, restate, row, set_role
from .editors import Editor, editor_for

ENTER_KEYS = (Qt.Key.Key_Return, Qt.Key.Key_Enter)
MORE, FEWER = "More options", "Fewer options"
_LONGEST_UNBROKEN_LABEL = 30


class FormView(QWidget):
    edited = signal()

    def __init__(
        self,
        fields: Sequence[Field],
        typed: Mapping[str, str] | None = None,
        accept: Callable[[dict[str, Any]], object] | None = None,
        *,
        folds: bool = False,
    ) -> None:
        """With `accept`, Enter submits the form. If it `folds`, expert fields are hidden while they are as usual."""
        super().__init__()
        self.editors: dict[str, Editor] = {}
        self.error = plain_label(role="error")
        self._fields = sorted(fields, key=lambda field: folds and field.expert)
        self._accept, self._folds, self._is_open = accept, folds, False
        self._labels: dict[str, QLabel] = {}
        self._faults: dict[str, QLabel] = {}
        self._touched: set[str] = set()  # an empty field is no fault before that
        self._rows = QFormLayout()
        self._rows.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self._rows.setVerticalSpacing(5)
        self.more = button(MORE, lambda: self.unfold(not self._is_open), "link")
        for field in self._fields:
            self._add_row(field, (typed or {}).get(field.key, field.default))
        column(self._rows, row(self.more, STRETCH), self.error, on=self, spacing=4)
        self.error.hide()
        self._unfold_if_unusual()

    def typed(self) -> dict[str, str]:
        return {key: editor.text() for key, editor in self.editors.items()}

    def values(self) -> dict[str, Any]:
        """None for a field that is hidden, empty or wrong."""
        typed = self.typed()
        return {
            field.key: _tried(field, typed[field.key])[0] if field.is_shown(typed) else None for field in self._fields
        }

    def fill(self, typed: Mapping[str, str]) -> None:
        for key, editor in self.editors.items():
            if key in typed:
                editor.setText(typed[key])
        self._touched -= typed.keys()
        self._unfold_if_unusual()

    def unfold(self, is_open: bool = True) -> None:
        self._is_open = is_open
        self.more.setText(FEWER if is_open else MORE)
        self._show_rows()

    def check(self) -> bool:
        """Marks every bad field, and puts the focus on the first."""
        self._touched = set(self.editors)
        bad = self._show_rows()
        if bad:
            self.focus_on(bad[0])
        return not bad

    def focus_on(self, key: str) -> None:
        if self.editors[key].isHidden():
            self.unfold()
        self.editors[key].setFocus(Qt.FocusReason.TabFocusReason)
        area = self.parentWidget()
        while area and not isinstance(area, QScrollArea):
            area = area.parentWidget()
        if area:
            area.ensureWidgetVisible(self.editors[key])

    def key_named_in(self, message: str) -> str | None:
        """Of the field that a message is about."""
        typed = self.typed()
        return next(
            (each.key for each in self._fields if message.startswith(each.label) and each.is_shown(typed)), None
        )

    def submit(self) -> bool:
        """False if something is wrong, which is then shown."""
        assert self._accept
        self.error.hide()
        try:
            if is_sound := self.check():
                self._accept(parse_fields(self._fields, self.typed()))
        except BAD_INPUT as error:
            restate(self.error, describe(error))
            return False
        return is_sound

    def keyPressEvent(self, a0: QKeyEvent | None) -> None:
        if self._accept and a0 and a0.key() in ENTER_KEYS:
            self.submit()
        else:
            super().keyPressEvent(a0)

    def _add_row(self, field: Field, text: str) -> None:
        editor = self.editors[field.key] = editor_for(field, text)
        editor.textChanged.connect(partial(self._on_edit, field.key))
        label = plain_label(f"{field.label} ({field.unit})" if field.unit else field.label, wrap=False)
        editor.setAccessibleName(label.text())
        if len(label.text()) > _LONGEST_UNBROKEN_LABEL:  # a file's name, which must stay whole
            self._rows.addRow(label)
            self._rows.addRow("", editor)
        else:
            self._rows.addRow(label, editor)
        self._labels[field.key] = label
        self._rows.addRow(self._faults.setdefault(field.key, plain_label(role="fault")))

    def _unfold_if_unusual(self) -> None:
        typed = self.typed()
        experts = (field for field in self._fields if field.expert and field.is_shown(typed))
        self.unfold(self._is_open or any(typed[field.key] != field.default for field in experts))

    def _on_edit(self, key: str, _text: str) -> None:
        self._touched.add(key)
        self._show_rows()
        self.edited.emit()

    def _show_rows(self) -> list[str]:
        """Returns the keys of those that are marked as bad."""
        typed, bad = self.typed(), []
        for field in self._fields:
            text, is_asked = typed[field.key], field.is_shown(typed)
            fault = _tried(field, text)[1] if is_asked and (text or field.key in self._touched) else ""
            is_shown = is_asked and (bool(fault) or self._is_open or not (self._folds and field.expert))
            for widget in (self._labels[field.key], self.editors[field.key]):
                self._rows.setRowVisible(widget, is_shown)
            self._faults[field.key].setText(fault)
            self._rows.setRowVisible(self._faults[field.key], bool(fault))
            set_role(self.editors[field.key], "bad" if fault else None)
            bad += [field.key] * bool(fault)
        self.more.setVisible(self._folds and any(field.expert and field.is_shown(typed) for field in self._fields))
        return bad


def _tried(field: Field, text: str) -> tuple[Any, str]:
    try:
        return field.value_of(text), ""
    except BAD_INPUT as error:
        return None, describe(error)
