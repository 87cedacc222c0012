import socket
import threading
import time
from contextlib import ExitStack
from types import SimpleNamespace

import numpy as np
import pytest
import pyvisa

from loomwave.simulators.vna import Simulator
from loomwave.simulators.vna.instrument import channel


class Client:
    """A bare SCPI client on a plain socket."""

    def __init__(self, simulator):
        _, host, port, _ = simulator.resource.split("::")
        self.simulator = simulator
        self.socket = socket.create_connection((host, int(port)), timeout=20)
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.replies = self.socket.makefile("rb")

    def close(self):
        self.replies.close()
        self.socket.close()

    def write(self, *messages):
        self.socket.sendall("".join(f"{message}\n" for message in messages).encode("latin-1"))

    def read(self):
        return self.replies.readline().decode("latin-1").removesuffix("\n")

    def query(self, message):
        self.write(message)
        return self.read()

    def send(self, *messages):
        """Write, and check that the instrument took it all."""
        self.write(*messages)
        assert self.errors() == []

    def errors(self):
        """Empty the queue. A stray reply to an earlier query makes this fail."""
        numbers = []
        while number := int(self.query("SYST:ERR?").split(',"')[0]):
            numbers.append(number)
        return numbers

    def block(self, message):
        self.write(message)
        assert self.replies.read(1) == b"#"
        payload = self.replies.read(int(self.replies.read(int(self.replies.read(1)))))
        assert self.replies.read(1) == b"\n"
        return payload

    def values(self, message):
        return np.frombuffer(self.block(f"FORM REAL,64;:FORM:BORD SWAP;:{message}"), "<f8")

    def sweep(self, mode="SING"):
        assert self.query(f"SENS:SWE:MODE {mode};*OPC?") == "+1"

    def trace(self, channel=1):
        return self.values(f"CALC{channel}:DATA? SDATA").view(complex)

    def ena_values(self, message):
        return np.frombuffer(self.block(f"FORM:DATA REAL;BORD SWAP;:{message}"), "<f8")

    def ena_s_matrix(self):
        """From a new sweep."""
        self.send("CALC:PAR:COUN 4", "TRIG:SOUR BUS", "INIT:CONT ON", "TRIG:SING;*WAI")
        traces = [self.ena_values(f"CALC:PAR{trace}:SEL;:CALC:DATA:SDAT?").view(complex) for trace in (1, 3, 2, 4)]
        return np.array(traces).T.reshape(-1, 2, 2)

    def s_matrix(self):
        columns = self.values("MMEM:STOR:TRAC:FORM:SNP RI;:CALC:DATA:SNP:PORTS? '1,2'").reshape(9, -1)
        return (columns[1::2] + 1j * columns[2::2]).T.reshape(-1, 2, 2).transpose(0, 2, 1)


class Isolator:
    """A device whose four parameters all differ."""

    name = "isolator"

    def __init__(self, forward=0.8, band_hz=(1e9, 3e9)):
        self.forward = forward
        self.band_hz = band_hz

    def s_parameters(self, frequency_hz):
        assert self.band_hz[0] <= frequency_hz.min() <= frequency_hz.max() <= self.band_hz[1]
        return np.exp(-2j * np.pi * frequency_hz * 1e-9)[:, None, None] * [[0.1, 0.05], [self.forward, 0.2j]]


@pytest.fixture
def isolator():
    return Isolator


@pytest.fixture(autouse=True)
def no_leaked_threads():
    before = set(threading.enumerate())
    yield
    assert set(threading.enumerate()) <= before


@pytest.fixture
def connect():
    with ExitStack() as stack:

        def connect(simulator):
            client = Client(simulator)
            stack.callback(client.close)
            return client

        yield connect


@pytest.fixture
def start(connect):
    """Starts a simulator, with instant sweeps and an isolator by default, and returns a client of it."""
    with ExitStack() as stack:

        def start(*model, **options):
            options = {"device": Isolator(), "time_scale": 0} | options
            return connect(stack.enter_context(Simulator(*model, **options)))

        yield start


@pytest.fixture
def vna(start):
    """With every command that is simulated."""
    return start(ideal=True, firmware="A.17.60.05")


@pytest.fixture
def visa():
    """Opens a resource with PyVISA-py."""
    with ExitStack() as stack:

        def visa(resource, timeout=20_000):
            manager = pyvisa.ResourceManager("@py")
            session = manager.open_resource(resource, read_termination="\n", write_termination="\n", timeout=timeout)
            stack.callback(session.close)
            return session

        yield visa


@pytest.fixture
def link(start, visa):
    """An ideal analyzer's VXI-11 session, with `.other` as a second client on the raw socket."""
    other = start(ideal=True, vxi11_port=0)
    session = visa(other.simulator.vxi11_resource)
    session.other = other
    yield session
    session.close()


@pytest.fixture
def clock(monkeypatch):
    """The channels' clock, which stands still but for changes to `now`."""
    clock = SimpleNamespace(now=float(round(time.monotonic())))
    monkeypatch.setattr(channel, "time", SimpleNamespace(monotonic=lambda: clock.now))
    return clock
