"""A relay between the driver and the simulator, through which a test hears and spoils the traffic."""

import socket
import socketserver
import threading
from contextlib import contextmanager, suppress


def address(resource):
    _, host, port, _ = resource.split("::")
    return host, int(port)


def ask(resource, message):
    """Talk to the instrument as another user would."""
    with socket.create_connection(address(resource), timeout=10) as link, link.makefile("rb") as replies:
        link.sendall(message.encode() + (b"\n" if "?" in message else b"\n*OPC?\n"))
        return replies.readline().decode().strip()


def unused_resource():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return f"TCPIP::127.0.0.1::{probe.getsockname()[1]}::SOCKET"


@contextmanager
def relay(resource, intercept):
    """`intercept(line)` gives None to pass a line on, or the bytes that the client gets in its place."""

    class Handler(socketserver.StreamRequestHandler):
        disable_nagle_algorithm = True

        def handle(self):
            with socket.create_connection(address(resource)) as instrument:
                instrument.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                back = threading.Thread(target=self.pass_back, args=(instrument,))
                back.start()
                with suppress(OSError):
                    for line in self.rfile:
                        reply = intercept(line.decode().strip())
                        instrument.sendall(line) if reply is None else self.wfile.write(reply)
                with suppress(OSError):
                    instrument.shutdown(socket.SHUT_RDWR)
                back.join()

        def pass_back(self, instrument):
            with suppress(OSError):
                while data := instrument.recv(1 << 16):
                    self.wfile.write(data)

    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Handler) as server:
        thread = threading.Thread(target=server.serve_forever, args=(0.01,))
        thread.start()
        try:
            yield f"TCPIP::127.0.0.1::{server.server_address[1]}::SOCKET"
        finally:
            server.shutdown()
            thread.join()
