"""The window. Only this package imports Qt."""

# pyqtgraph takes the Qt binding that is already loaded, and a lab may have several installed.
import PyQt6.QtCore  # noqa: F401

from .application import run_launcher, run_wizard

__all__ = ["run_launcher", "run_wizard"]
