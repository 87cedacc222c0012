"""The newest lines of the SCPI traffic and of the log, gathered from every thread."""

import logging
from collections import deque
from collections.abc import Callable
from contextlib import ExitStack

from ...traffic import logging_traffic

MOST_LINES = 5000
_LONGEST_LINE = 400


class Journal(logging.Handler):
    def __init__(self, warn: Callable[[str], None]) -> None:
        """`warn` hears the driver's warnings, on whichever thread they come."""
        super().__init__()
        self.setFormatter(logging.Formatter("%(asctime)s.%(msecs)03d  %(message)s", "%H:%M:%S"))
        self._lines = {"traffic": deque[str](maxlen=MOST_LINES), "log": deque[str](maxlen=MOST_LINES)}
        self._counts = dict.fromkeys(self._lines, 0)
        self._warn = warn
        self._listening = ExitStack()
        self._listening.enter_context(logging_traffic(self))
        self._listening.enter_context(logging_traffic(self, "loomwave.window"))

    def stop(self) -> None:
        self._listening.close()

    def emit(self, record: logging.LogRecord) -> None:
        kind = "traffic" if record.levelno <= logging.DEBUG else "log"
        line = self.format(record)
        self._lines[kind].append(line[:_LONGEST_LINE] if kind == "traffic" else line)
        self._counts[kind] += 1
        if record.levelno >= logging.WARNING:
            self._warn(record.getMessage())

    def since(self, kind: str, seen: int = 0) -> tuple[list[str], int]:
        """The lines after the first `seen` that are still kept, and how many there have been."""
        assert self.lock
        with self.lock:
            lines, count = list(self._lines[kind]), self._counts[kind]
        return lines[max(len(lines) - (count - seen), 0) :], count
