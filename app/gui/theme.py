"""Light and dark colours, and the style sheet. No state is told by colour alone."""

from dataclasses import dataclass

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QColor, QPalette
from PyQt6.QtWidgets import QApplication


@dataclass(frozen=True)
class Theme:
    ink: str
    muted: str
    paper: str
    panel: str
    rule: str
    accent: str
    on_accent: str
    good: str  # these three are backgrounds, for text in ink
    doubtful: str
    bad: str
    curves: tuple[str, ...]


# The curves have Okabe and Ito's colours, which colour-blind eyes tell apart.
_BLUE, _VERMILION, _GREEN, _PURPLE, _ORANGE, _SKY, _YELLOW = (
    "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#f0e442",
)  # fmt: skip
LIGHT = Theme(
    "#1c2430", "#566173", "#ffffff", "#f2f4f7", "#cbd2dc", "#0b63a8", "#ffffff", "#dcedf9", "#fff1d0", "#fbdccf",
    (_BLUE, _VERMILION, _GREEN, _PURPLE, _ORANGE, _SKY),
)  # fmt: skip
DARK = Theme(
    "#e6eaf0", "#a3aebe", "#171b22", "#222833", "#434d5d", "#56b4e9", "#0d1117", "#173a54", "#4a3a12", "#5c2a12",
    (_SKY, _ORANGE, _GREEN, _PURPLE, _YELLOW, _VERMILION),
)  # fmt: skip


def theme() -> Theme:
    """The one in force. A widget that paints with it looks again on a palette change."""
    return DARK if QApplication.palette().color(QPalette.ColorRole.Window) == QColor(DARK.paper) else LIGHT


def apply_theme(name: str) -> None:
    """`name` is light, dark or system."""
    application, hints = QApplication.instance(), QApplication.styleHints()
    assert isinstance(application, QApplication)
    system_is_dark = hints is not None and hints.colorScheme() == Qt.ColorScheme.Dark
    chosen = DARK if name == "dark" or (name == "system" and system_is_dark) else LIGHT
    if application.styleSheet() == _style_sheet(chosen):
        return
    if not application.styleSheet():
        application.setStyle("Fusion")
        font = application.font()
        font.setPointSizeF(max(font.pointSizeF(), 10))
        application.setFont(font)
    application.setPalette(_palette(chosen))
    application.setStyleSheet(_style_sheet(chosen))


def _palette(t: Theme) -> QPalette:
    palette, role = QPalette(QColor(t.panel), QColor(t.paper)), QPalette.ColorRole
    colours = {
        t.ink: (role.WindowText, role.Text, role.ButtonText, role.ToolTipText),
        t.paper: (role.Window, role.Base),
        t.panel: (role.AlternateBase, role.ToolTipBase),
        t.accent: (role.Highlight, role.Link, role.Accent),
        t.muted: (role.PlaceholderText,),
    }
    for colour, roles in (*colours.items(), (t.on_accent, (role.HighlightedText,))):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(t.muted))
    return palette


def _style_sheet(t: Theme) -> str:
    return f"""
QLabel[role="title"] {{ font-size: 15pt; font-weight: 600; }}
QLabel[role="heading"] {{ font-size: 11pt; font-weight: 600; }}
QLabel[role="answer"] {{ font-size: 17pt; font-weight: 600; }}
QLabel[role="settled"], QLabel[role="moving"] {{ font-size: 13pt; font-weight: 600; padding: 8px; border-radius: 4px; }}
QLabel[role="settled"] {{ background: {t.good}; }}
QLabel[role="moving"] {{ background: {t.panel}; }}
QLabel[role="fault"] {{ background: {t.bad}; padding: 2px 6px; border-radius: 3px; }}
QLabel[role="value"] {{ font-weight: 600; }}
QLabel[role="muted"] {{ color: {t.muted}; }}
QLabel[role="warning"] {{ background: {t.doubtful}; border-left: 4px solid {_ORANGE}; padding: 6px; }}
QLabel[role="note"] {{ background: {t.panel}; border-left: 4px solid {t.rule}; padding: 6px; }}
QLabel[role="error"], QLabel[role="unreliable"], #banner {{
    background: {t.bad}; border-left: 4px solid {_VERMILION}; padding: 6px; }}
QLabel[role="badge"], QLabel[role="real"] {{ font-weight: 700; padding: 4px 8px; border-radius: 4px; }}
QLabel[role="badge"] {{ background: {_PURPLE}; color: black; }}
QLabel[role="real"] {{ background: {t.accent}; color: {t.on_accent}; }}
QLabel[role="good"], QLabel[role="doubtful"], QLabel[role="bad"], QLabel[role="unknown"] {{
    padding: 3px 8px; border-radius: 4px; border: 1px solid {t.rule}; }}
QLabel[role="good"] {{ background: {t.good}; border-color: {t.accent}; }}
QLabel[role="doubtful"] {{ background: {t.doubtful}; border-color: {_ORANGE}; font-weight: 600; }}
QLabel[role="bad"] {{ background: {t.bad}; border-color: {_VERMILION}; font-weight: 600; }}
QLabel[role="read-out"] {{ background: {t.panel}; border: 1px solid {t.rule}; padding: 2px 5px; }}
#plot-menu {{ color: {t.muted}; background: {t.paper}; border: 1px solid {t.rule}; border-radius: 3px; }}
#plot-menu:hover, #plot-menu:focus {{ color: {t.ink}; border-color: {t.accent}; }}
#card {{ background: {t.panel}; border: 1px solid {t.rule}; border-radius: 8px; }}
#header, QMenuBar, QStatusBar {{ background: {t.panel}; }}
#header {{ border-bottom: 1px solid {t.rule}; }}
QStatusBar::item {{ border: none; }}
QMenu {{ border: 1px solid {t.rule}; }}
QTabWidget::pane {{ border: none; border-top: 1px solid {t.rule}; }}
QTabBar {{ qproperty-drawBase: 0; }}
QTabBar::tab {{ padding: 6px 10px; border: none; border-bottom: 3px solid transparent; color: {t.muted}; }}
QTabBar::tab:hover {{ color: {t.ink}; }}
QTabBar::tab:selected {{ border-bottom-color: {t.accent}; color: {t.ink}; }}
QTabBar::tab:selected:focus {{ background: {t.good}; }}
#plots::tab {{ padding: 5px 6px; }}
#pages::tab {{ padding: 8px 16px; font-size: 11pt; }}
QListWidget#steps {{ background: {t.panel}; border: none; padding: 12px 0; }}
QListWidget#steps::item {{ padding: 7px 12px; }}
QListWidget#steps::item:disabled {{ color: {t.muted}; }}
QListWidget#steps::item:selected {{ background: {t.accent}; color: {t.on_accent}; }}
QTreeView, QTableView, QListWidget, QPlainTextEdit {{ border: 1px solid {t.rule}; }}
QTreeView:focus, QTableView:focus, QListWidget:focus, QPlainTextEdit:focus {{ border-color: {t.accent}; }}
QTreeView::item {{ padding: 3px 2px; }}
QTreeView::item:selected {{ background: {t.accent}; color: {t.on_accent}; }}
QHeaderView::section {{ background: {t.panel}; color: {t.muted}; border: none; padding: 4px 6px; }}
QLineEdit {{ padding: 3px 4px; border: 1px solid {t.rule}; border-radius: 4px; background: {t.paper}; }}
QLineEdit:focus {{ border-color: {t.accent}; }}
QLineEdit[role="bad"] {{ border: 2px solid {_VERMILION}; padding: 2px 3px; }}
QComboBox {{ padding: 3px 6px; }}
QComboBox QLineEdit {{ border: none; padding: 0; }}
QCheckBox::indicator {{ width: 12px; height: 12px; border: 1px solid {t.muted}; border-radius: 2px; }}
QCheckBox::indicator:checked {{ background: {t.accent}; border-color: {t.accent}; }}
QCheckBox:focus {{ text-decoration: underline; }}
QPushButton {{
    padding: 5px 12px; border: 1px solid {t.rule}; border-radius: 4px; background: {t.panel}; outline: none; }}
QPushButton:hover {{ border-color: {t.accent}; }}
QPushButton:checked {{ background: {t.good}; border-color: {t.accent}; }}
QPushButton[role="primary"] {{ background: {t.accent}; color: {t.on_accent}; border-color: {t.accent}; }}
QPushButton[role="link"] {{ background: transparent; border-color: transparent; color: {t.accent}; }}
QPushButton:focus {{ border: 2px solid {t.ink}; padding: 4px 11px; }}
QPushButton:disabled {{ background: transparent; color: {t.muted}; border: 1px dashed {t.rule}; }}
QProgressBar {{ border: none; background: {t.rule}; border-radius: 3px; max-height: 6px; }}
QProgressBar::chunk {{ background: {t.accent}; border-radius: 3px; }}
QScrollArea, QTextBrowser {{ border: none; background: transparent; }}
QScrollBar {{ background: transparent; border: none; }}
QScrollBar:vertical {{ width: 10px; }}
QScrollBar:horizontal {{ height: 10px; }}
QScrollBar::handle {{ background: {t.rule}; border-radius: 4px; margin: 1px; min-height: 24px; min-width: 8px; }}
QScrollBar::handle:hover {{ background: {t.muted}; }}
QScrollBar::add-line, QScrollBar::sub-line {{ width: 0; height: 0; }}
QScrollBar::add-page, QScrollBar::sub-page {{ background: none; }}
QSplitter::handle {{ background: transparent; }}
QSplitter::handle:vertical {{ border-top: 1px solid {t.rule}; height: 6px; }}
QSplitter::handle:hover {{ background: {t.rule}; }}
"""
