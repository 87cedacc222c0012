"""A simulated analyzer, put together and on the wire."""

import math
from functools import partial
from typing import Self

from ..em.errors import InputError
from . import pna
from .channel import Hardware
from .devices import Device, OpenPorts
from .instrument import Instrument
from .interpreter import Interpreter
from .models import MODELS
from .receiver import Receiver
from .socket_server import SocketServer

_DIALECTS = {"PNA": pna.COMMANDS}


class Simulator:
    """Serves SCPI on a raw socket, on background threads, from construction until `close`.

    Port 0 takes any free port. An `ideal` analyzer has no errors and no noise; otherwise `seed` fixes both.
    `time_scale` multiplies the time that sweeps really take, so 0 makes them instant.
    """

    def __init__(
        self,
        model: str = "N5242A",
        *,
        device: Device | None = None,
        host: str = "127.0.0.1",
        port: int = 0,
        ideal: bool = False,
        seed: int = 0,
        time_scale: float = 1.0,
    ) -> None:
        known_model = MODELS.get(model.upper())
        if known_model is None:
            raise InputError(f"Unknown model {model!r}. The known models are {', '.join(MODELS)}.")
        if not 0 <= port <= 65535:
            raise InputError(f"Cannot listen on port {port}: a port is a number from 0 to 65535.")
        if seed < 0:
            raise InputError(f"The seed must not be negative, but is {seed}.")
        if not 0 <= time_scale < math.inf:
            raise InputError(f"The time scale must be zero or a positive number, but is {time_scale}.")
        hardware = Hardware(Receiver(seed, ideal), OpenPorts() if device is None else device, time_scale)
        self._instrument = Instrument(known_model, hardware)
        new_interpreter = partial(Interpreter, self._instrument, _DIALECTS[known_model.dialect])
        try:
            self._server = SocketServer(host, port, new_interpreter)
        except OSError as error:
            raise InputError(f"Cannot listen on {host}, port {port}: {error.strerror or error}.") from error

    @property
    def resource(self) -> str:
        """The VISA resource string."""
        host, port = self._server.address
        return f"TCPIP::{host}::{port}::SOCKET"

    def attach(self, device: Device) -> None:
        """Connect another device, as an operator would. Held data and a sweep under way keep the old one."""
        with self._instrument.exclusive():
            self._instrument.attach(device)

    def close(self) -> None:
        """Drop all clients and join all threads. Closing twice does no harm."""
        self._instrument.switch_off()
        self._server.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
