"""The panel with the SCPI traffic and the log."""

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QFontDatabase, QHideEvent, QShowEvent
from PyQt6.QtWidgets import QCheckBox, QPlainTextEdit, QTabWidget

from ...files.atomic import write_atomically
from ..state.journal import MOST_LINES, Journal
from ..state.signals import timer
from .basics import button, holder, row
from .file_dialogs import FileDialogs

_TITLES = {"traffic": "SCPI traffic", "log": "Log"}
_MOST_LINES_AT_ONCE = 300


class JournalView(QTabWidget):
    def __init__(self, journal: Journal, dialogs: FileDialogs) -> None:
        super().__init__()
        self.texts = {kind: QPlainTextEdit() for kind in _TITLES}
        self._journal, self._dialogs, self._seen = journal, dialogs, dict.fromkeys(_TITLES, 0)
        for kind, text in self.texts.items():
            text.setReadOnly(True)
            text.setUndoRedoEnabled(False)
            text.setMaximumBlockCount(MOST_LINES)
            text.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
            text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
            text.setMinimumHeight(50)
            self.addTab(text, _TITLES[kind])
        self._frozen = QCheckBox("Freeze")
        self.setCornerWidget(holder(row(self._frozen, button("Save…", self._save), margin=1)), Qt.Corner.TopRightCorner)
        self._timer = timer(self, self._catch_up, 250)

    def showEvent(self, a0: QShowEvent | None) -> None:
        self._timer.start()
        self._catch_up()
        super().showEvent(a0)

    def hideEvent(self, a0: QHideEvent | None) -> None:
        self._timer.stop()
        super().hideEvent(a0)

    def _catch_up(self) -> None:
        for kind, text in () if self._frozen.isChecked() else self.texts.items():
            lines, self._seen[kind] = self._journal.since(kind, self._seen[kind])
            skipped = ["… earlier lines are left out here; Save has them"] * (len(lines) > _MOST_LINES_AT_ONCE)
            if lines:
                text.appendPlainText("\n".join(skipped + lines[-_MOST_LINES_AT_ONCE:]))
                if bar := text.verticalScrollBar():
                    bar.setValue(bar.maximum())

    def _save(self) -> None:
        parts = [line for kind, title in _TITLES.items() for line in (title, *self._journal.since(kind)[0], "")]
        if path := self._dialogs.new_file("Save the traffic and the log", "log", "loomwave-log.txt"):
            write_atomically(path, "\n".join(parts).encode(errors="replace"))
