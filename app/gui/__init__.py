"""The window. Only this package imports Qt, and none of it is public."""

# pyqtgraph takes the Qt binding that is already loaded, and a lab may have several installed.
import PyQt6.QtCore  # noqa: F401
