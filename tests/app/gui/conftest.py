import gc
from contextlib import contextmanager

import pytest
from clicking import Hands
from PyQt6 import sip
from PyQt6.QtCore import QTimer
from PyQt6.QtWidgets import QFileDialog

from loomwave.app.gui.application import opened_window
from loomwave.simulators.vna import Simulator


def running_timers(window=None):
    """The window's own, before its end takes them along; without one, any that is left."""
    if window:
        timers = [
            *window.findChildren(QTimer),
            *window.session.bench.findChildren(QTimer),
            *window.session.live.findChildren(QTimer),
        ]
    else:
        timers = [each for each in gc.get_objects() if type(each) is QTimer]
    return [each for each in timers if not sip.isdeleted(each) and each.isActive()]


@pytest.fixture
def window_opened(qapp):
    """Each window must close with no timer left running, and must have met no unexpected error."""

    @contextmanager
    def opened(time_scale=0, *, unexpected=0):
        with opened_window(time_scale=time_scale) as window:
            hands = Hands(window)
            yield hands
            hands.close()
            assert not running_timers(window)
        log = "\n".join(hands.session.journal.since("log")[0])
        assert log.count("Traceback (most recent") == unexpected, log
        assert not running_timers()

    return opened


@pytest.fixture
def hands(window_opened):
    with window_opened() as hands:
        yield hands


@pytest.fixture
def simulator():
    """Ask for it before `hands`, so that it outlives the window."""
    with Simulator(time_scale=0) as simulator:
        yield simulator


@pytest.fixture
def picks(monkeypatch):
    """What the next file dialogs will answer."""
    answers = []
    for name, reply in {
        "getExistingDirectory": lambda: str(answers.pop(0)),
        "getOpenFileName": lambda: (str(answers.pop(0)), ""),
        "getSaveFileName": lambda: (str(answers.pop(0)), ""),
        "getOpenFileNames": lambda: ([str(each) for each in answers.pop(0)], ""),
    }.items():
        monkeypatch.setattr(QFileDialog, name, lambda *_, reply=reply: reply())
    return answers
