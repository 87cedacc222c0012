"""Signals and timers, in forms that PyQt's type stubs accept."""

from collections.abc import Callable

from PyQt6.QtCore import QObject, QTimer, pyqtSignal


def signal(*types: type) -> pyqtSignal:
    return pyqtSignal(*types)  # pyright: ignore[reportCallIssue]


def timer(owner: QObject, due: Callable[[], object], every_ms: int | None = None) -> QTimer:
    """Not started yet. Without `every_ms` it fires once for each start."""
    made = QTimer(owner)
    made.setSingleShot(every_ms is None)
    made.setInterval(every_ms or 0)
    made.timeout.connect(due)
    return made
