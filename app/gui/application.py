"""Starting and running Qt."""

import signal
import sys
import traceback
from collections.abc import Mapping
from functools import cache
from types import TracebackType
from typing import Any

from PyQt6.QtWidgets import QApplication

from ..procedures import Procedure
from ..project import Project
from .launcher import Launcher
from .messages import show_error
from .theme import apply_theme
from .wizard import Wizard


def run_launcher() -> None:
    application = _application()
    launcher = Launcher()
    launcher.show()
    application.exec()


def run_wizard(procedure: Procedure, project: Project, presets: Mapping[str, str], **bench_options: Any) -> bool:
    """False if the operator closed it early."""
    application = _application()
    wizard = Wizard(procedure, project, presets, **bench_options)
    wizard.show()
    application.exec()
    return wizard.completed


@cache  # also keeps it alive between two wizards
def _application() -> QApplication:
    existing = QApplication.instance()
    application = existing if isinstance(existing, QApplication) else QApplication(["loomwave"])
    application.setApplicationName("Loomwave")
    apply_theme(application)
    # Without a hook, PyQt aborts the process on an exception in a slot.
    sys.excepthook = _show_unexpected
    signal.signal(signal.SIGINT, lambda *_: application.closeAllWindows())
    return application


def _show_unexpected(kind: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
    details = "".join(traceback.format_exception(kind, error, trace))
    print(details, file=sys.stderr)
    show_error(None, f"An unexpected error occurred: {error}\n\nWhat was captured is safe on disk.", details)
