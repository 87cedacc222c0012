"""Runs a procedure off the GUI thread, and stands for the window as its operator."""

import queue
import threading
from collections.abc import Callable, Mapping

from PyQt6.QtCore import QThread, pyqtSignal

from ...drivers import Cancelled
from ..errors import EXPECTED, describe
from ..procedures import Bench, Operator, Procedure, run_procedure
from ..procedures.prompts import Arrange, Choice, Position, Prompt, Reply

_PREVIEW_PAUSE_SECONDS = 0.15


class ProcedureWorker(QThread):
    moved = pyqtSignal(object, arguments=["position"])
    prompted = pyqtSignal(object, arguments=["prompt"])
    progressed = pyqtSignal(str, object, arguments=["doing", "fraction"])
    previewed = pyqtSignal(object, arguments=["plots"])
    preview_failed = pyqtSignal(str, arguments=["message"])
    crashed = pyqtSignal(object, arguments=["error"])

    def __init__(self, procedure: Procedure, make_bench: Callable[[Operator], Bench]) -> None:
        super().__init__()
        self.cancel = threading.Event()
        self.completed = False
        self.typed_now: Mapping[str, str] = {}
        self._procedure = procedure
        self._bench = make_bench(self)
        self._replies: queue.SimpleQueue[Reply] = queue.SimpleQueue()
        self._quitting = False

    # Called by the window.

    def answer(self, reply: Reply) -> None:
        # Cancel ends a preview's sweep. It is set first, because `ask` clears it on getting the reply.
        self.cancel.set()
        self._replies.put(reply)

    def stop(self) -> None:
        self._quitting = True
        self.answer(Reply(Choice.QUIT))

    # Called on the worker's thread.

    def run(self) -> None:
        try:
            self.completed = run_procedure(self._procedure, self._bench)
        except Exception as error:
            self.crashed.emit(error)

    def show_position(self, position: Position) -> None:
        self.moved.emit(position)

    def show_progress(self, doing: str, fraction: float | None) -> None:
        self.progressed.emit(doing, fraction)

    def ask(self, prompt: Prompt) -> Reply:
        if self._quitting:
            return Reply(Choice.QUIT)
        self.typed_now = prompt.typed
        self.prompted.emit(prompt)
        if isinstance(prompt, Arrange):
            self._preview_until_answered(prompt)
        reply = self._replies.get()
        self.cancel.clear()
        return Reply(Choice.QUIT) if self._quitting else reply

    def _preview_until_answered(self, prompt: Arrange) -> None:
        try:
            while prompt.preview and self._replies.empty():
                self.previewed.emit(prompt.preview(self.typed_now))
                self.cancel.wait(_PREVIEW_PAUSE_SECONDS)
        except Cancelled:
            pass
        except EXPECTED as error:
            self.preview_failed.emit(describe(error))
