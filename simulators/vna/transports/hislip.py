"""HiSLIP 1.0 (IVI-6.1) in synchronized mode. There are no locks or service requests.

A session is two connections to one port: messages go over the first, and device clear and status over the second.
"""

import itertools
import selectors
import socket
import struct
from collections.abc import Callable, Iterator
from contextlib import suppress
from enum import IntEnum
from typing import NamedTuple

from ..faults import Piece
from ..instrument.instrument import ConnectionDropped, ConnectionEnded, GiveUp, Instrument
from ..scpi.errors import Code, ScpiError
from ..scpi.interpreter import Interpreter

SUB_ADDRESS = "hislip0"

_HEADER = struct.Struct("!2sBBIQ")
_PROLOGUE = b"HS"
_VERSION = 0x0100
_VENDOR = int.from_bytes(b"LW")
_MAX_PAYLOAD_BYTES = 1 << 20
# Short, so that a long trace has headers in the middle of its numbers.
_REPLY_PAYLOAD_BYTES = 49_999
_REPLY_DELIVERED = 1
_MESSAGE_AVAILABLE = 16
_BAD_HEADER, _NO_SECOND_CHANNEL, _BAD_INITIALIZATION = 1, 2, 3
_UNKNOWN_TYPE = 1


class _Type(IntEnum):
    INITIALIZE = 0
    INITIALIZE_RESPONSE = 1
    FATAL_ERROR = 2
    ERROR = 3
    DATA = 6
    DATA_END = 7
    DEVICE_CLEAR_COMPLETE = 8
    DEVICE_CLEAR_ACKNOWLEDGE = 9
    ASYNC_REMOTE_LOCAL_CONTROL = 10
    ASYNC_REMOTE_LOCAL_RESPONSE = 11
    TRIGGER = 12
    INTERRUPTED = 13
    ASYNC_INTERRUPTED = 14
    ASYNC_MAX_MESSAGE_SIZE = 15
    ASYNC_MAX_MESSAGE_SIZE_RESPONSE = 16
    ASYNC_INITIALIZE = 17
    ASYNC_INITIALIZE_RESPONSE = 18
    ASYNC_DEVICE_CLEAR = 19
    ASYNC_STATUS_QUERY = 21
    ASYNC_STATUS_RESPONSE = 22
    ASYNC_DEVICE_CLEAR_ACKNOWLEDGE = 23


class _Message(NamedTuple):
    type: int
    control: int = 0
    parameter: int = 0
    payload: bytes = b""


class HislipServer:
    def __init__(self, instrument: Instrument, new_interpreter: Callable[[GiveUp], Interpreter]) -> None:
        self._instrument, self._new_interpreter = instrument, new_interpreter
        self._sessions: dict[int, _Session] = {}
        self._numbers = itertools.cycle(range(1, 1 << 16))

    def serve(self, client: socket.socket) -> None:
        first = _receive(client)
        if first.type == _Type.INITIALIZE and first.payload == SUB_ADDRESS.encode():
            number = next(self._numbers)
            session = self._sessions[number] = _Session(self._instrument, self._new_interpreter, client)
            try:
                _send(client, _Message(_Type.INITIALIZE_RESPONSE, parameter=_VERSION << 16 | number))
                session.serve_messages()
            finally:
                del self._sessions[number]
        elif first.type == _Type.ASYNC_INITIALIZE and (session := self._sessions.get(first.parameter)):
            session.serve_control(client)
        else:
            raise _fatal(client, _BAD_INITIALIZATION)


class _Session:
    def __init__(
        self, instrument: Instrument, new_interpreter: Callable[[GiveUp], Interpreter], channel: socket.socket
    ) -> None:
        self._instrument, self._channel = instrument, channel
        self._interpreter = new_interpreter(lambda _: self._clearing or self._client_left)
        self._control: socket.socket | None = None
        self._clearing = self._client_left = self._reply_unread = False
        self._payload_bytes = _REPLY_PAYLOAD_BYTES

    def serve_messages(self) -> None:
        while True:
            message = _receive(self._channel)
            if self._control is None:
                raise _fatal(self._channel, _NO_SECOND_CHANNEL)
            if message.type == _Type.DEVICE_CLEAR_COMPLETE:
                self._interpreter.clear()
                self._clearing = self._reply_unread = False
                _send(self._channel, _Message(_Type.DEVICE_CLEAR_ACKNOWLEDGE))
            elif message.type not in (_Type.DATA, _Type.DATA_END, _Type.TRIGGER):
                _send(self._channel, _Message(_Type.ERROR, _UNKNOWN_TYPE))
            elif not self._clearing:
                try:
                    self._carry_out(message, self._control)
                except ConnectionEnded as ending:
                    if isinstance(ending, ConnectionDropped) or not self._clearing:
                        raise

    def serve_control(self, control: socket.socket) -> None:
        self._control = control
        try:
            _send(control, _Message(_Type.ASYNC_INITIALIZE_RESPONSE, parameter=_VENDOR))
            while True:
                _send(control, self._answer(_receive(control)))
        finally:
            self._client_left = True
            self._instrument.wake_waiters()

    def _answer(self, message: _Message) -> _Message:
        match message.type:
            case _Type.ASYNC_MAX_MESSAGE_SIZE:
                self._payload_bytes = max(min(int.from_bytes(message.payload) - _HEADER.size, _REPLY_PAYLOAD_BYTES), 1)
                return _Message(_Type.ASYNC_MAX_MESSAGE_SIZE_RESPONSE, payload=_MAX_PAYLOAD_BYTES.to_bytes(8))
            case _Type.ASYNC_DEVICE_CLEAR:
                self._clearing = True
                self._instrument.wake_waiters()
                return _Message(_Type.ASYNC_DEVICE_CLEAR_ACKNOWLEDGE)
            case _Type.ASYNC_STATUS_QUERY:
                self._reply_unread &= not message.control & _REPLY_DELIVERED
                with self._instrument.exclusive():
                    status = self._instrument.status.byte | _MESSAGE_AVAILABLE * self._reply_unread
                return _Message(_Type.ASYNC_STATUS_RESPONSE, status)
            case _Type.ASYNC_REMOTE_LOCAL_CONTROL:
                return _Message(_Type.ASYNC_REMOTE_LOCAL_RESPONSE)
        return _Message(_Type.ERROR, _UNKNOWN_TYPE)

    def _carry_out(self, message: _Message, control: socket.socket) -> None:
        if self._reply_unread and not message.control & _REPLY_DELIVERED:
            self._interpreter.report(ScpiError(Code.QUERY_INTERRUPTED))
        self._reply_unread = False
        data = b"*TRG" if message.type == _Type.TRIGGER else message.payload
        for piece in self._interpreter.receive(data, ends_message=message.type != _Type.DATA):
            self._instrument.pause(piece.pause_s)
            if self._clearing:
                return
            if piece.ends_response and _has_input(self._channel):
                self._interpreter.report(ScpiError(Code.QUERY_INTERRUPTED))
                _send(control, _Message(_Type.ASYNC_INTERRUPTED, parameter=message.parameter))
                _send(self._channel, _Message(_Type.INTERRUPTED, parameter=message.parameter))
                continue
            self._reply_unread = piece.ends_response
            _send(self._channel, *self._packets(piece, message.parameter))

    def _packets(self, piece: Piece, message_id: int) -> Iterator[_Message]:
        for start in range(0, len(piece.data), self._payload_bytes):
            stop = start + self._payload_bytes
            is_last = piece.ends_response and stop >= len(piece.data)
            yield _Message(_Type.DATA_END if is_last else _Type.DATA, 0, message_id, piece.data[start:stop])


def _send(client: socket.socket, *messages: _Message) -> None:
    client.sendall(b"".join(_HEADER.pack(_PROLOGUE, *each[:3], len(each.payload)) + each.payload for each in messages))


def _receive(client: socket.socket) -> _Message:
    prologue, kind, control, parameter, length = _HEADER.unpack(_exactly(client, _HEADER.size))
    if prologue != _PROLOGUE or length > _MAX_PAYLOAD_BYTES:
        raise _fatal(client, _BAD_HEADER)
    return _Message(kind, control, parameter, _exactly(client, length))


def _exactly(client: socket.socket, size: int) -> bytes:
    data = bytearray()
    while len(data) < size:
        if not (more := client.recv(size - len(data))):
            raise ConnectionEnded
        data += more
    return bytes(data)


def _has_input(client: socket.socket) -> bool:
    with selectors.DefaultSelector() as selector:
        selector.register(client, selectors.EVENT_READ)
        return bool(selector.select(0))


def _fatal(client: socket.socket, code: int) -> ConnectionEnded:
    with suppress(OSError):
        _send(client, _Message(_Type.FATAL_ERROR, code))
    return ConnectionEnded()
