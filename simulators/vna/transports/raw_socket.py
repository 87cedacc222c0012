"""The raw SCPI socket."""

import socket
from collections.abc import Callable

from ..instrument.instrument import GiveUp, Instrument
from ..scpi.interpreter import Interpreter
from .tcp_server import has_left

_RECEIVE_BYTES = 65536


def serve_socket(
    instrument: Instrument, new_interpreter: Callable[[GiveUp], Interpreter], client: socket.socket
) -> None:
    # A client that has only stopped sending still gets its reply, if one is sure to come.
    interpreter = new_interpreter(lambda sure_to_end: not sure_to_end and has_left(client))
    while data := client.recv(_RECEIVE_BYTES):
        for piece in interpreter.receive(data):
            if piece.pause_s:
                instrument.pause(piece.pause_s)
            client.sendall(piece.data)
