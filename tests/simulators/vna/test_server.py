import socket
import threading
from contextlib import closing

import numpy as np
import pytest
import pyvisa

from loomwave.simulators.em.errors import InputError
from loomwave.simulators.vna import Simulator


def simulator_threads():
    return {thread for thread in threading.enumerate() if thread.name.startswith("simulator-")}


def block_on_a_trigger(blocked, other):
    blocked.write("TRIG:SOUR MAN;:SENS:SWE:MODE SING;*OPC?;MODE?")
    while other.query("SENS:SWE:MODE?") != "SING":
        pass


def test_pyvisa_reads_a_trace_of_open_ports():
    with (
        Simulator(ideal=True, time_scale=0) as simulator,
        closing(pyvisa.ResourceManager("@py").open_resource(simulator.resource, read_termination="\n")) as vna,
    ):
        vna.write("FORM REAL,32")
        trace = vna.query_binary_values("CALC:DATA? SDATA", is_big_endian=True)
        assert trace == [1, 0] * 201
        assert vna.query("SYST:ERR?") == '+0,"No error"'


def test_state_outlives_a_connection_but_half_a_message_does_not(vna, connect):
    vna.send("SENS:SWE:POIN 11")
    vna.socket.sendall(b"SENS:SWE:POIN 5")
    vna.socket.shutdown(socket.SHUT_WR)
    assert vna.replies.read() == b""
    assert connect(vna.simulator).query("SENS:SWE:POIN?") == "+11"


def test_a_blocked_client_does_not_block_the_one_that_frees_it(vna, connect):
    other = connect(vna.simulator)
    block_on_a_trigger(vna, other)
    other.send("INIT")
    assert vna.read() == "+1;HOLD"


def test_a_blocked_client_that_leaves_is_let_go(vna, connect):
    block_on_a_trigger(vna, connect(vna.simulator))
    vna.socket.shutdown(socket.SHUT_WR)
    assert vna.replies.read() == b""


def test_a_client_that_has_finished_sending_still_gets_its_reply(start):
    vna = start(time_scale=1)
    vna.write("SENS:SWE:TIME 20ms;MODE SING;*OPC?")
    vna.socket.shutdown(socket.SHUT_WR)
    assert vna.replies.read() == b"+1\n"


def test_close_drops_idle_blocked_and_deaf_clients_and_frees_the_port(vna, connect):
    idle, deaf = connect(vna.simulator), connect(vna.simulator)
    deaf.write("FORM REAL,64;:SENS:SWE:POIN MAX;:SENS:X?" + ";X?" * 1000)
    assert deaf.replies.read(1) == b"#"
    block_on_a_trigger(vna, idle)
    assert len(simulator_threads()) == 4

    vna.simulator.close()

    assert simulator_threads() == set()
    assert vna.replies.read() == idle.replies.read() == b""
    with Simulator(port=int(vna.simulator.resource.split("::")[2])) as successor:
        assert successor.resource == vna.simulator.resource


def test_a_chain_of_large_replies_is_one_response(vna):
    vna.write("FORM REAL,64;:SENS:SWE:POIN MAX;:SENS:X?;X?;*OPC?")
    block = b"#6800008" + np.linspace(1e9, 3e9, 100001).astype(">f8").tobytes()
    expected = block + b";" + block + b";+1\n"
    assert vna.replies.read(len(expected)) == expected


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"model": "N9999Z"}, "N9999Z.*N5242A"),
        ({"port": 70000}, "0 to 65535"),
        ({"seed": -1}, "seed"),
        ({"time_scale": float("nan")}, "time scale"),
    ],
)
def test_bad_options_name_their_cause(options, cause):
    with pytest.raises(InputError, match=cause):
        Simulator(**options)


def test_a_port_in_use_is_refused(vna):
    port = int(vna.simulator.resource.split("::")[2])
    with pytest.raises(InputError, match=f"127.0.0.1, port {port}: .+"):
        Simulator(port=port)
