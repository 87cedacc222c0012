"""Colours and the style sheet."""

from PyQt6.QtGui import QColor, QPalette
from PyQt6.QtWidgets import QApplication

INK, MUTED, PAPER, PANEL, RULE, ACCENT = "#1c2430", "#566173", "#ffffff", "#f2f4f7", "#d3d9e2", "#0b63a8"
# Okabe and Ito's colours, which colour-blind eyes tell apart.
CURVE_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")

_STYLE = f"""
QLabel[role="title"] {{ font-size: 17pt; font-weight: 600; }}
QLabel[role="heading"] {{ font-weight: 600; padding-top: 6px; qproperty-indent: 0; }}
QLabel[role="value"] {{ font-weight: 600; }}
QLabel[role="muted"] {{ color: {MUTED}; }}
QLabel[role="warning"] {{ background: #fff4dc; border-left: 4px solid #e69f00; padding: 6px; }}
QLabel[role="error"] {{ background: #fde8e2; border-left: 4px solid #d55e00; padding: 6px; }}
QLabel[role="badge"] {{ background: #e69f00; color: black; font-weight: 700; padding: 4px 8px; border-radius: 4px; }}
QListWidget#steps {{ background: {PANEL}; border: none; padding: 12px 0; }}
QListWidget#steps::item {{ padding: 8px 16px; color: {MUTED}; }}
QListWidget#steps::item:selected {{ background: {ACCENT}; color: white; }}
QLineEdit, QComboBox {{ padding: 4px; }}
QPushButton {{ padding: 7px 18px; }}
QPushButton:default {{ background: {ACCENT}; color: white; border: none; border-radius: 4px; }}
QPushButton:default:disabled {{ background: {RULE}; }}
QScrollArea {{ border: none; }}
"""


def apply_theme(application: QApplication) -> None:
    application.setStyle("Fusion")
    palette = QPalette(QColor(PANEL), QColor(PAPER))
    for role in (QPalette.ColorRole.WindowText, QPalette.ColorRole.Text):
        palette.setColor(role, QColor(INK))
    palette.setColor(QPalette.ColorRole.Highlight, QColor(ACCENT))
    palette.setColor(QPalette.ColorRole.PlaceholderText, QColor("#8791a1"))
    application.setPalette(palette)
    font = application.font()
    font.setPointSizeF(max(font.pointSizeF(), 10))
    application.setFont(font)
    application.setStyleSheet(_STYLE)
