"""One VXI-11 link: IEEE 488.2's input buffer and output queue around an interpreter.

The interpreter has a thread of its own, so that a read can time out, or a device clear arrive, while it waits.
"""

import threading
import time
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, replace

from ..faults import Piece
from ..instrument.instrument import ConnectionDropped, ConnectionEnded, GiveUp, Instrument
from ..scpi.errors import Code, ScpiError
from ..scpi.interpreter import Interpreter

_MAX_WAITING_WRITES = 64
_MAX_WAITING_PIECES = 16
_CLIENT_CHECK_INTERVAL_S = 0.05
_MESSAGE_AVAILABLE = 16


class LateReply:
    """A late reply lies in the instrument's own output queue: any link may read it, until a device clear."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._held: tuple[float, Piece] | None = None

    @property
    def pending(self) -> bool:
        return self._held is not None

    def hold(self, piece: Piece) -> None:
        with self._lock:
            self._held = time.monotonic() + piece.pause_s, piece

    def take_if_due(self) -> Piece | None:
        with self._lock:
            if self._held is None or time.monotonic() < self._held[0]:
                return None
            (_, piece), self._held = self._held, None
            return piece

    def discard(self) -> None:
        with self._lock:
            self._held = None


@dataclass(frozen=True)
class Read:
    data: bytes
    at_terminator: bool
    at_end: bool


class Link:
    """Call its methods from one thread. They never take the instrument while they hold the link."""

    def __init__(
        self,
        instrument: Instrument,
        new_interpreter: Callable[[GiveUp], Interpreter],
        late_reply: LateReply,
        client_left: Callable[[], bool],
    ) -> None:
        self._instrument = instrument
        self._interpreter = new_interpreter(self._give_up)
        self._late_reply = late_reply
        self._client_left = client_left
        self._changed = threading.Condition()
        self._input: deque[tuple[bytes, bool]] = deque()
        self._output: deque[Piece] = deque()
        self._working = self._blocked = self._clearing = self._closed = False
        self._dropped: ConnectionDropped | None = None
        self._worker = threading.Thread(target=self._work, name="simulator-link", daemon=True)
        self._worker.start()

    def write(self, data: bytes, ends_message: bool, timeout_s: float) -> bool:
        """Returns once the data are carried out or have to wait. False if the input buffer stayed full."""
        with self._changed:
            if not self._wait(lambda: len(self._input) < _MAX_WAITING_WRITES, timeout_s):
                return False
            self._input.append((data, ends_message))
            self._changed.notify_all()
            self._wait(lambda: self._blocked or self._idle, timeout_s)
            return True

    def read(self, max_bytes: int, terminator: bytes | None, timeout_s: float) -> Read | None:
        """None after the time-out."""
        with self._changed:
            if self._wait(self._has_output, timeout_s):
                return self._take(max_bytes, terminator)
            nothing_asked = self._idle and not self._late_reply.pending and not self._interpreter.stalled
        if nothing_asked:
            self._interpreter.report(ScpiError(Code.QUERY_UNTERMINATED))
        return None

    def status_byte(self) -> int:
        with self._changed:
            available = self._has_output()
        with self._instrument.exclusive():
            return self._instrument.status.byte | _MESSAGE_AVAILABLE * available

    def clear(self) -> None:
        self._abandon_work()
        self._late_reply.discard()
        self._interpreter.clear()

    def close(self) -> None:
        self._abandon_work()
        with self._changed:
            self._closed = True
            self._changed.notify_all()
        self._worker.join()

    @property
    def _idle(self) -> bool:
        return not self._working and not self._input

    def _wait(self, done: Callable[[], bool], timeout_s: float) -> bool:
        deadline = time.monotonic() + timeout_s
        while True:
            if self._dropped:
                raise self._dropped
            if done():
                return True
            if (remaining_s := deadline - time.monotonic()) <= 0:
                return False
            if not self._changed.wait(min(remaining_s, _CLIENT_CHECK_INTERVAL_S)) and self._client_left():
                raise ConnectionEnded

    def _has_output(self) -> bool:
        if piece := self._late_reply.take_if_due():
            self._output.appendleft(piece)
        # Input that still waits will interrupt whatever is queued now.
        return bool(self._output) and not self._input and not self._late_reply.pending

    def _take(self, max_bytes: int, terminator: bytes | None) -> Read:
        piece = self._output.popleft()
        found = piece.data.find(terminator, 0, max_bytes) + 1 if terminator else 0
        length = found or max_bytes
        if rest := piece.data[length:]:
            self._output.appendleft(replace(piece, data=rest))
        self._changed.notify_all()
        return Read(piece.data[:length], bool(found), piece.ends_response and not rest)

    def _abandon_work(self) -> None:
        with self._changed:
            self._clearing = True
            self._input.clear()
            self._changed.notify_all()
        self._instrument.wake_waiters()
        with self._changed:
            self._changed.wait_for(lambda: not self._working)
            self._output.clear()
            self._clearing = False

    def _give_up(self, sure_to_end: bool) -> bool:
        with self._changed:
            self._blocked = True
            self._changed.notify_all()
            return self._clearing

    def _work(self) -> None:
        while True:
            with self._changed:
                self._working = self._blocked = False
                self._changed.notify_all()
                self._changed.wait_for(lambda: self._input or self._closed)
                if self._closed:
                    return
                data, ends_message = self._input.popleft()
                self._working = True
                interrupted = bool(self._output) or self._late_reply.pending
                self._output = deque(piece for piece in self._output if piece.late)
            try:
                if interrupted:
                    self._interpreter.report(ScpiError(Code.QUERY_INTERRUPTED))
                self._carry_out(data, ends_message)
            except ConnectionDropped as dropped:
                with self._changed:
                    self._dropped = dropped
                    self._input.clear()
            except ConnectionEnded:
                continue

    def _carry_out(self, data: bytes, ends_message: bool) -> None:
        interrupted = False
        for piece in self._interpreter.receive(data, ends_message):
            if piece.late:
                self._late_reply.hold(piece)
                continue
            with self._changed:
                while len(self._output) >= _MAX_WAITING_PIECES and not (self._input or self._give_up(False)):
                    self._changed.wait()
                if self._clearing:
                    raise ConnectionEnded
                # The client has sent more without waiting for this reply.
                interrupted = interrupted or bool(self._input)
                if interrupted:
                    self._output.clear()
                else:
                    self._output.append(piece)
                self._changed.notify_all()
        if interrupted:
            self._interpreter.report(ScpiError(Code.QUERY_INTERRUPTED))
