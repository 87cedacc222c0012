"""What the operator is told outside any page. All of it also goes to the log."""

import logging

from PyQt6.QtCore import QObject

from ...errors import EXPECTED, describe
from .signals import signal

log = logging.getLogger("loomwave.window")


def explain(error: BaseException) -> str:
    """An unexpected error's traceback goes to the log."""
    if isinstance(error, EXPECTED):
        return describe(error)
    log.info("An unexpected error", exc_info=error)
    return (
        f"An unexpected error occurred ({type(error).__name__}: {error}). What was captured is safe on disk. "
        "Try again; if it comes back, save the log (Ctrl+L) and send it to us."
    )


class Notices(QObject):
    told = signal(str)
    warned = signal(str)
    withdrawn = signal(str)  # the warnings that start so are no longer true

    def tell(self, text: str) -> None:
        log.info(text)
        self.told.emit(text)

    def warn(self, text: str) -> None:
        log.info(text)
        self.warned.emit(text)

    def report(self, error: BaseException) -> None:
        self.warn(explain(error))
