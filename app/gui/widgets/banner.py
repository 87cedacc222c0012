"""A warning across the window. It stays until it is dismissed or no longer true, and blocks nothing."""

from PyQt6.QtWidgets import QFrame

from .basics import button, plain_label, row

_MOST_KEPT = 3


class Banner(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("banner")
        self.messages: list[str] = []
        self._label = plain_label()
        row((self._label, 1), button("Dismiss (Esc)", self.dismiss), on=self, margin=2)
        self.hide()

    def warn(self, text: str) -> None:
        self._show([*(each for each in self.messages if each != text), text][-_MOST_KEPT:])

    def withdraw(self, start: str) -> None:
        self._show([each for each in self.messages if not each.startswith(start)])

    def dismiss(self) -> None:
        self._show([])

    def _show(self, messages: list[str]) -> None:
        self.messages = messages
        self._label.setText("\n".join(f"⚠ {each[:600]}" for each in messages))
        self.setVisible(bool(messages))
