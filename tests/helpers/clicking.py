"""Working the window with mouse and keyboard."""

import os
import time

from PyQt6.QtCore import QCoreApplication, QEvent, QEventLoop, QMimeData, QPoint, QPointF, Qt, QTimer, QUrl
from PyQt6.QtGui import QDropEvent, QKeySequence
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QAbstractButton, QApplication, QComboBox, QLabel, QListWidget, QTextBrowser

from loomwave.app.bench.prompts import Choice
from loomwave.app.gui.widgets.editors import Ticks
from loomwave.app.gui.widgets.form_dialog import FormDialog

PATIENCE_SECONDS = float(os.environ.get("LOOMWAVE_TEST_PATIENCE", 300))


def pause(milliseconds):
    """In a real event loop, which lets the workers run, as QTest.qWait does not."""
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def text_of(widget):
    """What can be read on it."""
    labels = [each.text() for each in widget.findChildren(QLabel) if each.isVisible()]
    tables = [each.toPlainText() for each in widget.findChildren(QTextBrowser) if each.isVisible()]
    return "\n".join([*labels, *tables])


class Hands:
    def __init__(self, window):
        self.window, self.session = window, window.session
        window.activateWindow()
        self.until(window.isActiveWindow)

    def until(self, condition):
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not condition():
            assert time.monotonic() < deadline, f"It never came about. The window says:\n{self.text}"
            pause(10)

    def settle(self):
        """Until the window waits for the operator."""
        pause(0)
        session = self.session
        others = (session.reader, session.background, session.replay.worker)

        def bench_rests():
            if session.bench.activity:
                return self.prompts.is_waiting
            live, bench = session.live, session.bench
            if live.is_continuous:
                return all(job is bench._look for job in bench.worker._jobs)
            return not (bench.worker.is_busy or (live.is_sweeping and self.is_live))

        self.until(lambda: bench_rests() and not any(worker.is_busy for worker in others))
        self.until(lambda: not self.window.live.is_drawing)

    def sweeps(self, count=1):
        """Until so many more have been drawn."""
        wanted = self.session.live.sweep_count + count
        self.until(lambda: self.session.live.sweep_count >= wanted)
        self.until(lambda: not self.window.live.is_drawing)

    def key(self, keys, *, wait=True):
        """To whatever has the focus."""
        stroke = QKeySequence(keys)[0]
        QTest.keyClick(QApplication.focusWidget() or self.window, stroke.key(), stroke.keyboardModifiers())
        if wait:
            self.settle()

    def click(self, label, *, wait=True):
        found = [
            each for each in self.window.findChildren(QAbstractButton) if each.isVisible() and each.text() == label
        ]
        assert len(found) == 1, f"{len(found)} buttons say {label!r}. The window says:\n{self.text}"
        assert found[0].isEnabled(), label
        QTest.mouseClick(found[0], Qt.MouseButton.LeftButton, pos=found[0].rect().center())
        if wait:
            self.settle()

    def press(self, *choices):
        for choice in choices:
            self.click(choice.value)

    def type(self, values, form=None):
        for key, text in values.items():
            form = form or self.prompts.page.form
            form.focus_on(key)
            editor = form.editors[key]
            if isinstance(editor, QComboBox):
                (index,) = [n for n in range(editor.count()) if editor.itemText(n).startswith(text)][:1]
                editor.setCurrentIndex(index)
            elif isinstance(editor, Ticks):
                for box in (box for box in editor.boxes if box.isChecked() != (box.text() in text.split(","))):
                    QTest.mouseClick(box, Qt.MouseButton.LeftButton, pos=QPoint(6, box.height() // 2))
            else:
                editor.clear()
                QTest.keyClicks(editor, text)

    def click_step(self, title):
        steps = self.window.measure.findChild(QListWidget)
        [item] = steps.findItems(title, Qt.MatchFlag.MatchEndsWith)
        QTest.mouseClick(steps.viewport(), Qt.MouseButton.LeftButton, pos=steps.visualItemRect(item).center())
        self.settle()

    def drop(self, paths):
        data = QMimeData()
        data.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
        left, plain = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
        self.window.dropEvent(QDropEvent(QPointF(9, 9), Qt.DropAction.CopyAction, data, left, plain))
        self.settle()
        self.settle()  # the files are read, and then taken in

    def fill_dialog(self, action, **values):
        self.type(values, self.window.findChild(FormDialog).form)
        self.click(action)
        self.window.activateWindow()
        self.until(self.window.isActiveWindow)

    def go(self, page):
        self.key(f"Ctrl+{list(self.window.pages).index(page) + 1}")
        assert self.window.page is self.window.pages[page]

    def try_simulator(self):
        self.go("Start")
        self.click("Try the simulator")
        self.sweeps()

    def connect(self, resource, folder):
        self.go("Start")
        self.type({"resource": resource, "folder": str(folder)}, self.window.start.analyzer_form)
        self.key("Return")

    def go_on_to(self, step):
        """Taking each advised choice."""
        for _ in range(30):
            if self.step == step:
                return
            self.key("F9")
        raise AssertionError(f"Stuck at {self.step}:\n{self.text}")

    def finish(self):
        for _ in range(40):
            if not self.session.bench.activity:
                return
            assert Choice.RETRY not in self.prompts.buttons, self.text
            self.key("F9")
        raise AssertionError(f"Stuck at {self.step}:\n{self.text}")

    def choose(self, *labels):
        """In the project's tree, by their labels; `sample / child` opens a sample."""
        tree, keys = self.window.project.tree, []
        for label in labels:
            item = tree.invisibleRootItem()
            for name in label.split(" / "):
                item.setExpanded(True)
                item = [item.child(n) for n in range(item.childCount()) if item.child(n).text(0) == name][-1]
            keys.append(item.data(0, Qt.ItemDataRole.UserRole))
        tree.choose(keys)
        self.settle()

    def close(self):
        self.window.close()
        self.until(lambda: not self.window.isVisible())

    @property
    def is_live(self):
        return self.window.page is self.window.live

    @property
    def prompts(self):
        return self.window.plans.prompts if self.session.plans.is_running else self.window.measure.wizard

    @property
    def step(self):
        return self.prompts.heading.text()

    @property
    def text(self):
        return text_of(self.window)

    @property
    def status(self):
        return text_of(self.window.status).replace("\n", " | ")
