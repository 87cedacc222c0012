"""The menus, which also hold the keys."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PyQt6.QtGui import QAction, QActionGroup
from PyQt6.QtWidgets import QDialog, QMenu

from ..version import program_version
from ..views.elements import Table
from .widgets.basics import STRETCH, button, column, plain_label, row
from .widgets.tables_view import TablesView

if TYPE_CHECKING:
    from .workbench import Workbench

KEYS = (
    ("F9", "capture; in a wizard or a plan, take the advised choice"),
    ("F5, F6", "a single sweep; continuous sweeps on or off"),
    ("Esc", "dismiss a warning; else break off a sweep or a fit"),
    ("Enter, Alt+Left", "apply a form or go on; go back a step"),
    ("Ctrl+1 to Ctrl+7", "the pages"),
    ("Space", "capture, while the trace has the focus"),
    ("Left, Right, Home", "move the marker (with Shift, ten points); fit the plot"),
    ("Ctrl+M, Ctrl+Shift+M", "add a marker; remove it"),
    ("Ctrl+J, Ctrl+D, Ctrl+B", "minimum; delta; −10 dB bandwidth"),
    ("Ctrl+H", "hold this trace as an overlay"),
    ("Ctrl+L", "the SCPI traffic and the log"),
)
Entry = tuple[str, str, Callable[[], object]]


def add_menus(window: "Workbench") -> None:
    session = window.session
    _menu(
        window,
        "&File",
        ("&New project…", "Ctrl+N", window.start.new_project),
        ("&Open project…", "Ctrl+O", window.start.open_project),
        ("Re&play project…", "", window.start.replay_project),
        None,
        ("Open p&lan…", "Ctrl+P", window.on(window.plans, window.plans.open_plan)),
        ("&Copy the example study…", "", window.on(window.plans, window.plans.copy_example)),
        None,
        ("&Import traces…", "Ctrl+I", window.on(window.project, window.project.import_files)),
        ("Write &report…", "Ctrl+R", window.on(window.project, window.project.write_report)),
        ("&Export tables and figures…", "Ctrl+E", window.on(window.project, window.project.export)),
        None,
        ("&Quit", "Ctrl+Q", window.close),
    )
    _menu(
        window,
        "&Bench",
        ("&Single sweep", "F5", window.on(window.live, window.live.single_button.click)),
        ("C&ontinuous sweeps", "F6", window.on(window.live, window.live.continuous_button.click)),
        ("&Capture, or go on", "F9", lambda: window.page.main_key()),
        ("&Hold this trace", "Ctrl+H", window.on(window.live, session.display.hold_trace)),
        ("&Break off", "Esc", window.escape),
        None,
        ("Cali&brate", "", partial(window.measure.start, "calibration")),
        ("Measure &lines", "", partial(window.measure.start, "lines")),
        ("Measure an &antenna", "", partial(window.measure.start, "antenna")),
        None,
        ("&Disconnect", "", session.disconnect_analyzer),
    )
    pages: list[Entry] = [
        (f"&{title}", f"Ctrl+{number}", partial(window.show_page, page))
        for number, (title, page) in enumerate(window.pages.items(), 1)
    ]
    view = _menu(window, "&View", *pages, None, ("SCPI &traffic and log", "Ctrl+L", window.toggle_journal), None)
    themes = QActionGroup(view)
    for name, title in (("light", "Light theme"), ("dark", "Dark theme"), ("system", "The system's theme")):
        action = _action(view, (title, "", partial(window.set_theme, name)))
        action.setCheckable(True)
        action.setChecked(name == session.preferences.theme)
        themes.addAction(action)
    _menu(window, "&Help", ("&Keys and version", "F1", partial(_show_keys, window)))


def _menu(window: "Workbench", title: str, *entries: Entry | None) -> QMenu:
    bar, menu = window.menuBar(), QMenu(title, window)
    assert bar
    bar.addMenu(menu)
    for entry in entries:
        _action(menu, entry) if entry else menu.addSeparator()
    return menu


def _action(menu: QMenu, entry: Entry) -> QAction:
    title, key, chosen = entry
    action = QAction(title, menu)
    action.setShortcut(key)
    action.setAutoRepeat(False)
    action.triggered.connect(lambda: chosen())
    menu.addAction(action)
    return action


def _show_keys(window: "Workbench") -> None:
    dialog = QDialog(window)
    dialog.setWindowTitle("Keys and version")
    dialog.setMinimumWidth(640)
    about = plain_label(f"Loomwave {program_version()}, under the GPL, version 3.", "muted")
    column(
        TablesView([Table("Keys", KEYS)]),
        STRETCH,
        row((about, 1), button("Close", dialog.accept)),
        on=dialog,
        margin=16,
    )
    dialog.finished.connect(dialog.deleteLater)
    dialog.open()
