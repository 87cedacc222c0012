"""VXI-11's core channel, on a port of its own. There is no port mapper, abort channel, interrupt channel or lock."""

import itertools
import socket
from collections.abc import Callable
from enum import IntEnum

from ..instrument.instrument import GiveUp, Instrument
from ..scpi.interpreter import Interpreter
from .link import LateReply, Link
from .onc_rpc import Arguments, Procedures, opaque, serve_calls, words
from .tcp_server import has_left

DEVICE_NAME = "inst0"

_PROGRAM, _VERSION = 0x0607AF, 1
_MAX_WRITE_BYTES = 1 << 16
_MAX_RECORD_BYTES = _MAX_WRITE_BYTES + 1024
_MAX_LINKS = 8
_FLAG_END, _FLAG_TERMINATOR = 8, 128
_REASON_COUNT, _REASON_TERMINATOR, _REASON_END = 1, 2, 4


class _Error(IntEnum):
    NONE = 0
    NOT_ACCESSIBLE = 3
    INVALID_LINK = 4
    PARAMETER = 5
    NOT_SUPPORTED = 8
    OUT_OF_RESOURCES = 9
    TIMEOUT = 15


def serve_vxi11(
    instrument: Instrument,
    new_interpreter: Callable[[GiveUp], Interpreter],
    late_reply: LateReply,
    client: socket.socket,
) -> None:
    channel = _CoreChannel(lambda: Link(instrument, new_interpreter, late_reply, lambda: has_left(client)))
    try:
        serve_calls(client, _PROGRAM, _VERSION, channel.procedures(), _MAX_RECORD_BYTES)
    finally:
        for link in channel.links.values():
            link.close()


class _CoreChannel:
    def __init__(self, new_link: Callable[[], Link]) -> None:
        self.links: dict[int, Link] = {}
        self._new_link = new_link
        self._numbers = itertools.count(1)

    def procedures(self) -> Procedures:
        locks_and_interrupts = (18, 19, 20, 25, 26)
        return {
            10: self._create_link,
            11: self._write,
            12: self._read,
            13: self._read_status_byte,
            14: self._trigger,
            15: self._clear,
            16: self._remote_or_local,
            17: self._remote_or_local,
            22: lambda _: words(_Error.NOT_SUPPORTED) + opaque(b""),
            23: self._destroy_link,
            **dict.fromkeys(locks_and_interrupts, lambda _: words(_Error.NOT_SUPPORTED)),
        }

    def _create_link(self, arguments: Arguments) -> bytes:
        _, wants_lock, _ = arguments.words(3)
        if arguments.opaque().lower() != DEVICE_NAME.encode():
            return words(_Error.NOT_ACCESSIBLE, 0, 0, 0)
        if wants_lock:
            return words(_Error.NOT_SUPPORTED, 0, 0, 0)
        if len(self.links) == _MAX_LINKS:
            return words(_Error.OUT_OF_RESOURCES, 0, 0, 0)
        number = next(self._numbers)
        self.links[number] = self._new_link()
        return words(_Error.NONE, number, 0, _MAX_WRITE_BYTES)

    def _destroy_link(self, arguments: Arguments) -> bytes:
        if link := self.links.pop(arguments.words(1)[0], None):
            link.close()
        return words(_Error.NONE if link else _Error.INVALID_LINK)

    def _write(self, arguments: Arguments) -> bytes:
        number, timeout_ms, _, flags = arguments.words(4)
        data = arguments.opaque()
        if (link := self.links.get(number)) is None:
            return words(_Error.INVALID_LINK, 0)
        if len(data) > _MAX_WRITE_BYTES:
            return words(_Error.PARAMETER, 0)
        taken = link.write(data, bool(flags & _FLAG_END), timeout_ms / 1000)
        return words(_Error.NONE, len(data)) if taken else words(_Error.TIMEOUT, 0)

    def _read(self, arguments: Arguments) -> bytes:
        number, max_bytes, timeout_ms, _, flags, character = arguments.words(6)
        if (link := self.links.get(number)) is None:
            return words(_Error.INVALID_LINK, 0) + opaque(b"")
        terminator = bytes([character & 0xFF]) if flags & _FLAG_TERMINATOR else None
        if (read := link.read(max_bytes, terminator, timeout_ms / 1000)) is None:
            return words(_Error.TIMEOUT, 0) + opaque(b"")
        reason = (
            _REASON_COUNT * (len(read.data) == max_bytes)
            | _REASON_TERMINATOR * read.at_terminator
            | _REASON_END * read.at_end
        )
        return words(_Error.NONE, reason) + opaque(read.data)

    def _read_status_byte(self, arguments: Arguments) -> bytes:
        link = self.links.get(arguments.words(4)[0])
        return words(_Error.NONE, link.status_byte()) if link else words(_Error.INVALID_LINK, 0)

    def _trigger(self, arguments: Arguments) -> bytes:
        number, _, _, timeout_ms = arguments.words(4)
        if (link := self.links.get(number)) is None:
            return words(_Error.INVALID_LINK)
        return words(_Error.NONE if link.write(b"*TRG", True, timeout_ms / 1000) else _Error.TIMEOUT)

    def _clear(self, arguments: Arguments) -> bytes:
        if link := self.links.get(arguments.words(4)[0]):
            link.clear()
        return words(_Error.NONE if link else _Error.INVALID_LINK)

    def _remote_or_local(self, arguments: Arguments) -> bytes:
        return words(_Error.NONE if arguments.words(4)[0] in self.links else _Error.INVALID_LINK)
