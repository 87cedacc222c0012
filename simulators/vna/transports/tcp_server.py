"""A TCP server for any transport: one thread that accepts, and one for each client."""

import selectors
import socket
import struct
import sys
import threading
from collections.abc import Callable
from contextlib import suppress

from ..instrument.instrument import ConnectionDropped, ConnectionEnded

# Closing a socket that lingers for no time resets the connection.
_NO_LINGER = struct.pack("HH" if sys.platform == "win32" else "ii", 1, 0)


class TcpServer:
    """Serves from construction until `close`. Raises `OSError` if the address cannot be bound.

    `socketserver` would notice a shutdown only at its next poll, and cannot drop its clients.
    """

    def __init__(self, host: str, port: int, converse: Callable[[socket.socket], None]) -> None:
        self._converse = converse
        self._listener = socket.create_server((host, port))
        self._listener.setblocking(False)
        self.address: tuple[str, int] = self._listener.getsockname()
        self._stop_receiver, self._stop_sender = socket.socketpair()
        self._clients: dict[threading.Thread, socket.socket] = {}
        # Keeps `close` from shutting down a socket at the moment that its thread closes it.
        self._closing_socket = threading.Lock()
        self._acceptor = threading.Thread(target=self._accept_clients, name="simulator-accept", daemon=True)
        self._acceptor.start()

    def close(self) -> None:
        self._stop_sender.close()
        self._acceptor.join()
        self._listener.close()
        self._stop_receiver.close()
        for thread, client in self._clients.items():
            with self._closing_socket, suppress(OSError):
                client.shutdown(socket.SHUT_RDWR)
            thread.join()

    def _accept_clients(self) -> None:
        with selectors.DefaultSelector() as selector:
            selector.register(self._listener, selectors.EVENT_READ)
            selector.register(self._stop_receiver, selectors.EVENT_READ)
            while all(key.fileobj is self._listener for key, _ in selector.select()):
                try:
                    client, _ = self._listener.accept()
                except OSError:
                    continue  # The client gave up first.
                self._clients = {thread: each for thread, each in self._clients.items() if thread.is_alive()}
                thread = threading.Thread(target=self._serve, args=(client,), name="simulator-client", daemon=True)
                self._clients[thread] = client
                thread.start()

    def _serve(self, client: socket.socket) -> None:
        try:
            with suppress(OSError, ConnectionEnded):
                client.setblocking(True)
                client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                try:
                    self._converse(client)
                except ConnectionDropped as dropped:
                    if dropped.reset:
                        client.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, _NO_LINGER)
        finally:
            with self._closing_socket:
                client.close()


def has_left(client: socket.socket) -> bool:
    client.setblocking(False)
    try:
        return not client.recv(1, socket.MSG_PEEK)
    except BlockingIOError:
        return False
    except OSError:
        return True
    finally:
        client.setblocking(True)
