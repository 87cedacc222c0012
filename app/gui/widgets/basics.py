"""Labels, buttons and boxes. Text is always plain, so that a sample named <b> is shown as that."""

import html
from collections.abc import Callable

from PyQt6.QtCore import QCoreApplication, QEvent, Qt
from PyQt6.QtGui import QKeySequence, QShortcut
from PyQt6.QtWidgets import (
    QBoxLayout,
    QDialog,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

STRETCH = None
Member = QWidget | QLayout | tuple[QWidget | QLayout, int] | None


def plain_label(text: str = "", role: str = "", *, wrap: bool = True) -> QLabel:
    """`role` picks the label's look in the theme."""
    label = QLabel()
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setText(text)
    label.setWordWrap(wrap)
    label.setProperty("role", role)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    return label


def restate(label: QLabel, text: str, role: str | None = None, tip: str = "") -> None:
    """It is hidden while it has no text."""
    label.setText(text)
    label.setVisible(bool(text))
    label.setToolTip(tip and f"<p>{html.escape(tip)}</p>")
    if role is not None:
        set_role(label, role)


def set_role(widget: QWidget, role: str | None) -> None:
    if role != widget.property("role") and (style := widget.style()):
        widget.setProperty("role", role)
        style.unpolish(widget)
        style.polish(widget)
        QCoreApplication.sendEvent(widget, QEvent(QEvent.Type.StyleChange))  # or it keeps the old padding


def button(text: str, pressed: Callable[[], object], role: str = "", tip: str = "") -> QPushButton:
    made = QPushButton(text)
    made.setProperty("role", role)
    made.setToolTip(tip)
    made.setAutoDefault(True)  # so that Enter presses it when it has the focus
    made.clicked.connect(lambda: pressed())
    return made


def with_key(pressable: QPushButton, keys: str) -> QPushButton:
    """Unlike a button's own shortcut, this leaves the focus where it is."""
    pressable.setToolTip(keys)
    QShortcut(QKeySequence(keys), pressable).activated.connect(pressable.click)
    return pressable


def row(*members: Member, on: QWidget | None = None, margin: int = 0, spacing: int = 8) -> QBoxLayout:
    """A member may come with its share of the spare room."""
    return _filled(QHBoxLayout(), members, on, margin, spacing)


def column(*members: Member, on: QWidget | None = None, margin: int = 0, spacing: int = 8) -> QBoxLayout:
    return _filled(QVBoxLayout(), members, on, margin, spacing)


def holder(layout: QLayout) -> QWidget:
    widget = QWidget()
    widget.setLayout(layout)
    return widget


def card(title: str, text: str, *members: Member) -> QFrame:
    frame = QFrame()
    frame.setObjectName("card")
    column(plain_label(title, "heading"), plain_label(text, "muted"), *members, on=frame, margin=14)
    return frame


def scrolling(layout: QLayout) -> QScrollArea:
    area = QScrollArea()
    area.setWidgetResizable(True)
    area.setWidget(holder(layout))
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    return area


def show_dialog(dialog: QDialog) -> None:
    """Without an event loop of its own, in which the workers' outcomes would arrive out of turn."""
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.open()


def discard(widget: QWidget | None) -> None:
    if widget is not None:
        widget.hide()
        widget.deleteLater()


def _filled(box: QBoxLayout, members: tuple[Member, ...], on: QWidget | None, margin: int, spacing: int) -> QBoxLayout:
    if on is not None:
        on.setLayout(box)
    box.setContentsMargins(margin, margin, margin, margin)
    box.setSpacing(spacing)
    for member in members:
        item, share = member if isinstance(member, tuple) else (member, 0)
        if item is None:
            box.addStretch(1)
        elif isinstance(item, QLayout):
            box.addLayout(item, share)
        else:
            box.addWidget(item, share)
    return box
