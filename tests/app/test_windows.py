"""What Windows does differently, imitated here."""

import os
import subprocess
import sys
import time
from importlib.metadata import entry_points
from pathlib import Path

import pytest
from command import LOOMWAVE
from reference import ROOT

from loomwave.app.cli.plain_text import as_printed
from loomwave.app.files.atomic import require_writable, write_atomically


def hold(monkeypatch, operation, times, winerror=32):
    """Returns the pauses that are taken."""
    real, failures, pauses = getattr(Path, operation), iter(range(times)), []

    def held(*arguments):
        if next(failures, None) is None:
            return real(*arguments)
        error = PermissionError(13, "The file is being used by another process")
        error.winerror = winerror
        raise error

    monkeypatch.setattr(Path, operation, held)
    monkeypatch.setattr(time, "sleep", pauses.append)
    return pauses


def test_a_file_that_a_scanner_holds_for_a_while_is_replaced_and_no_probe_is_left(tmp_path, monkeypatch):
    write_atomically(tmp_path / "a", "old")
    hold(monkeypatch, "replace", 6)
    write_atomically(tmp_path / "a", "new")
    hold(monkeypatch, "unlink", 3)
    require_writable(tmp_path / "b")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["new"]


@pytest.mark.parametrize(("winerror", "seconds"), [(32, 4.88), (None, 0)])
def test_a_file_that_is_never_released_is_named_and_keeps_its_content(tmp_path, monkeypatch, winerror, seconds):
    write_atomically(tmp_path / "a", "old")
    pauses = hold(monkeypatch, "replace", 1000, winerror)
    with pytest.raises(PermissionError) as raised:
        write_atomically(tmp_path / "a", "new")
    assert (raised.value.filename, sum(pauses)) == (str(tmp_path / "a"), pytest.approx(seconds))
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_cp1252_pipe_gets_words_in_columns_that_still_line_up():
    arguments = ["design", "line", "--permittivity", "1.6", "--height", "2"]
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    done = subprocess.run([*LOOMWAVE, *arguments], env=environment, capture_output=True, check=True)
    text = done.stdout.decode("cp1252")
    assert "Ohm" in text
    assert "?" not in text
    assert len({line.index("|") for line in text.splitlines() if "|" in line}) == 1


def test_every_symbol_that_the_terminal_can_be_given_has_a_spelling():
    assert (
        as_printed("εr, tanδ, σ, |ΔS11|, 50 Ω ± 2, Gümüş", "cp1252") == "er, tand, sigma, |DeltaS11|, 50 Ohm ± 2, Gümüs"
    )
    folders = ("app/bench", "app/cli", "app/files", "app/methods", "app/plans", "app/views", "calibration", "drivers")
    sources = (path.read_text(encoding="utf-8") for folder in folders for path in (ROOT / folder).rglob("*.py"))
    symbols = {symbol for source in sources for symbol in source if not symbol.isascii()}
    assert [symbol for symbol in symbols if "\\" in as_printed(symbol, "ascii")] == []


def test_the_window_opens_and_closes_with_no_console():
    (script,) = entry_points(group="gui_scripts", name="loomwave-window")
    program = f"""
import sys
sys.stdin = sys.stdout = sys.stderr = None
from loomwave.app.cli import display
from loomwave.app.gui import application
from PyQt6.QtCore import QTimer

display.require_window = lambda: None
shown, qt = [], application.application()
QTimer.singleShot(0, lambda: [(shown.append(each), each.close()) for each in qt.topLevelWidgets() if each.isVisible()])
from {script.module} import {script.attr} as start
try:
    start()
except SystemExit as done:
    sys.exit(done.code or 10 + len(shown))
"""
    environment = os.environ | {"QT_QPA_PLATFORM": "offscreen"}
    assert subprocess.run([sys.executable, "-c", program], env=environment, timeout=60, check=False).returncode == 11
