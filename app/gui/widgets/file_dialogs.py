"""File dialogs that open where the last one of their kind did."""

from collections.abc import Sequence
from pathlib import Path

from PyQt6.QtWidgets import QFileDialog, QInputDialog, QWidget

from ...files.formats.touchstone import ports_in_name
from ...units import parse_integer
from ..state.preferences import Preferences

TRACE_FILES = "Traces (*.s1p *.s2p *.s3p *.s4p *.ts *.cti *.citi *.csv *.S1P *.S2P *.CSV);;All files (*)"


class FileDialogs:
    def __init__(self, window: QWidget, preferences: Preferences) -> None:
        self.window, self._preferences = window, preferences

    def folder(self, title: str, kind: str) -> Path | None:
        return self._noted(kind, QFileDialog.getExistingDirectory(self.window, title, self._start(kind)))

    def file(self, title: str, kind: str, patterns: str) -> Path | None:
        return self._noted(kind, QFileDialog.getOpenFileName(self.window, title, self._start(kind), patterns)[0])

    def traces(self, title: str) -> list[Path]:
        names = QFileDialog.getOpenFileNames(self.window, title, self._start("traces"), TRACE_FILES)[0]
        return [path for name in names if (path := self._noted("traces", name))]

    def with_ports(self, paths: Sequence[Path]) -> list[Path]:
        """Asks which ports to take of files that have more than two. Empty if that is cancelled."""
        large = [path for path in paths if (ports_in_name(path.name) or 0) > 2]
        if not large:
            return list(paths)
        question = "Some of these files have more than two ports. Which one or two are wanted?"
        ports, accepted = QInputDialog.getText(self.window, "Ports", question, text="1,2")
        ending = ":" + ",".join(str(parse_integer(port)) for port in ports.split(",")) if accepted else ""
        return [path.with_name(path.name + ending) if path in large else path for path in paths if accepted]

    def new_file(self, title: str, kind: str, name: str) -> Path | None:
        """The dialog asks before a file is replaced."""
        suggested = Path(self._start(kind), name)
        return self._noted(
            kind, QFileDialog.getSaveFileName(self.window, title, str(suggested), f"*{suggested.suffix}")[0]
        )

    def _start(self, kind: str) -> str:
        return self._preferences.folders.get(kind, str(Path.home()))

    def _noted(self, kind: str, name: str) -> Path | None:
        if not name:
            return None
        self._preferences.folders[kind] = str(Path(name).parent)
        return Path(name)
