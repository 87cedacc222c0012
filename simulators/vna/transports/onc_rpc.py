"""As much of ONC RPC over TCP (RFC 5531) and of XDR (RFC 4506) as a VXI-11 server needs."""

import socket
import struct
from collections.abc import Callable, Mapping
from typing import BinaryIO

_CALL, _REPLY = 0, 1
_RPC_VERSION = 2
_ACCEPTED, _DENIED = 0, 1
_SUCCESS, _NO_PROGRAM, _WRONG_VERSION, _NO_PROCEDURE, _GARBAGE_ARGUMENTS = range(5)
_LAST_FRAGMENT = 1 << 31
_READ_BYTES = 65536


class Garbled(Exception):
    """A record that is shorter than its content says."""


class Arguments:
    def __init__(self, record: bytes) -> None:
        self._record = record
        self._position = 0

    def words(self, count: int) -> tuple[int, ...]:
        return struct.unpack(f">{count}I", self._take(4 * count))

    def opaque(self) -> bytes:
        (length,) = self.words(1)
        return self._take(length + -length % 4)[:length]

    def _take(self, length: int) -> bytes:
        start, self._position = self._position, self._position + length
        if self._position > len(self._record):
            raise Garbled
        return self._record[start : self._position]


def words(*values: int) -> bytes:
    return struct.pack(f">{len(values)}I", *values)


def opaque(data: bytes) -> bytes:
    return words(len(data)) + data + bytes(-len(data) % 4)


Procedures = Mapping[int, Callable[[Arguments], bytes]]


def serve_calls(client: socket.socket, program: int, version: int, procedures: Procedures, max_bytes: int) -> None:
    """Answer calls until the client leaves, or sends something that is no call and so cannot be answered."""
    with client.makefile("rb") as stream:
        while (record := _read_record(stream, max_bytes)) is not None:
            call = Arguments(record)
            try:
                transaction, direction = call.words(2)
            except Garbled:
                return
            if direction != _CALL:
                return
            reply = words(transaction, _REPLY) + _answer(call, program, version, procedures)
            client.sendall(words(_LAST_FRAGMENT | len(reply)) + reply)


def _answer(call: Arguments, program: int, version: int, procedures: Procedures) -> bytes:
    accepted = words(_ACCEPTED, 0, 0)
    try:
        rpc_version, wanted_program, wanted_version, procedure = call.words(4)
        if rpc_version != _RPC_VERSION:
            return words(_DENIED, 0, _RPC_VERSION, _RPC_VERSION)
        for _ in ("credentials", "verifier"):
            call.words(1)
            call.opaque()
        if wanted_program != program:
            return accepted + words(_NO_PROGRAM)
        if wanted_version != version:
            return accepted + words(_WRONG_VERSION, version, version)
        if procedure == 0:
            return accepted + words(_SUCCESS)
        if procedure not in procedures:
            return accepted + words(_NO_PROCEDURE)
        return accepted + words(_SUCCESS) + procedures[procedure](call)
    except Garbled:
        return accepted + words(_GARBAGE_ARGUMENTS)


def _read_record(stream: BinaryIO, max_bytes: int) -> bytes | None:
    """None at the end of the stream. What exceeds `max_bytes` is read and dropped, which garbles the record."""
    record = bytearray()
    while len(header := stream.read(4)) == 4:
        mark = int.from_bytes(header)
        remaining = mark & ~_LAST_FRAGMENT
        while remaining:
            if not (data := stream.read(min(remaining, _READ_BYTES))):
                return None
            remaining -= len(data)
            record += data[: max_bytes - len(record)]
        if mark & _LAST_FRAGMENT:
            return bytes(record)
    return None
