"""The window as a procedure's operator: prompts go out as signals, and replies come back through a queue."""

import queue
import threading
from collections.abc import Callable, Mapping

from PyQt6.QtCore import QObject

from ....drivers import Cancelled
from ...bench.prompts import Arrange, Choice, Position, Prompt, Reply, Trouble
from ...errors import EXPECTED, describe
from ...views.elements import Plot
from .signals import signal

_PREVIEW_PAUSE_SECONDS = 0.1


def is_routine(prompt: Prompt) -> bool:
    """It needs no hands and no decision."""
    return not prompt.error and prompt.choices[0] in (Choice.NEXT, Choice.SOLVE) and Choice.AGAIN not in prompt.choices


class WindowOperator(QObject):
    quitting = signal()
    moved = signal(object)
    prompted = signal(object)
    progressed = signal(str, object)
    plotted = signal(object)
    preview_failed = signal(str)
    typed = signal()

    def __init__(self, cancel: threading.Event, publish_status: Callable[..., None]) -> None:
        super().__init__()
        self.cancel = cancel
        self.typed_now: Mapping[str, str] = {}
        self.position = Position((), 0, None, False)
        self.heading_for: int | None = None  # the step to which routine prompts are passed unseen
        self.greets = True  # the first page asks for the room's climate, which will not be as it was
        self.is_quitting = False
        self._publish_status = publish_status
        self._replies: queue.SimpleQueue[Reply] = queue.SimpleQueue()
        self._drawn = threading.Event()
        self._has_greeted = False

    # Called by the window.

    def begin(self, heading_for: int | None = None) -> None:
        self.is_quitting, self._replies, self.heading_for = False, queue.SimpleQueue(), heading_for
        self.position, self._has_greeted = Position((), 0, None, False), False
        self._drawn.set()

    def note_typed(self, typed: Mapping[str, str]) -> None:
        self.typed_now = typed
        self.typed.emit()

    def answer(self, reply: Reply) -> None:
        # Cancel ends a preview's sweep. It is set first, because `ask` clears it on getting the reply.
        self.cancel.set()
        self._replies.put(reply)

    def quit(self) -> None:
        self.is_quitting = True
        self.quitting.emit()
        self.answer(Reply(Choice.QUIT))

    def mark_drawn(self) -> None:
        self._drawn.set()

    # Called on the worker's thread.

    def show_position(self, position: Position) -> None:
        self.position = position
        self._publish_status()
        self.moved.emit(position)

    def show_progress(self, doing: str, fraction: float | None) -> None:
        self._publish_status()
        self.progressed.emit(doing, fraction)

    def show_plots(self, *plots: Plot) -> None:
        """Left out while the last ones are not drawn yet, so that they never pile up."""
        if self._drawn.is_set():
            self._drawn.clear()
            self.plotted.emit(plots)

    def ask(self, prompt: Prompt) -> Reply:
        self.cancel.clear()  # a Cancel that came too late for its work must not end the preview
        if self.is_quitting:
            return Reply(Choice.QUIT)
        if passing := self._in_passing(prompt):
            return passing
        self._publish_status(prompt.cause if isinstance(prompt, Trouble) else None)
        self.typed_now = prompt.typed
        self.prompted.emit(prompt)
        if isinstance(prompt, Arrange):
            self._preview_until_answered(prompt)
        reply = self._replies.get()
        self.cancel.clear()
        return Reply(Choice.QUIT) if self.is_quitting else reply

    def _in_passing(self, prompt: Prompt) -> Reply | None:
        target, index = self.heading_for, self.position.index
        is_first, self._has_greeted = not self._has_greeted, True
        if target is not None and index > target:
            return Reply(Choice.BACK)
        if target is not None and index < target and is_routine(prompt):
            return None if is_first and self.greets else Reply(prompt.choices[0])
        self.heading_for = None
        return None

    def _preview_until_answered(self, prompt: Arrange) -> None:
        try:
            while prompt.preview and self._replies.empty():
                self.show_plots(*prompt.preview(self.typed_now))
                self._publish_status()
                self.cancel.wait(_PREVIEW_PAUSE_SECONDS)
        except Cancelled:
            pass
        except EXPECTED as error:
            self._publish_status(error)
            self.preview_failed.emit(describe(error))
