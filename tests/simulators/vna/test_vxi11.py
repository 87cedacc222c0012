import socket
import struct

import numpy as np
import pytest
from pyvisa import VisaIOError

from loomwave.simulators.em.errors import InputError
from loomwave.simulators.vna import Simulator

CORE = 0x0607AF


def words(*values):
    return struct.pack(f">{len(values)}I", *values)


def counted(data):
    return words(len(data)) + data + bytes(-len(data) % 4)


class Rpc:
    """Calls put together by hand, for what PyVISA never sends."""

    def __init__(self, connection, replies):
        self.socket, self.replies = connection, replies

    def call(self, procedure, arguments=b"", header=(2, CORE, 1)):
        """The reply's words after the transaction number and direction. The call goes in two fragments."""
        record = words(7, 0, *header, procedure, 0, 0, 0, 0) + arguments
        self.socket.sendall(words(6) + record[:6] + words(1 << 31 | len(record) - 6) + record[6:])
        reply = self.replies.read(int.from_bytes(self.replies.read(4)) & ~(1 << 31))
        assert reply[:8] == words(7, 1)
        return struct.unpack(f">{len(reply) // 4 - 2}I", reply[8:])

    def create_link(self, name=b"inst0"):
        return self.call(10, words(0, 0, 0) + counted(name))[4:6]


@pytest.fixture
def rpc(link):
    port = int(link.other.simulator.vxi11_resource.split("::")[1].split(",")[1])
    with socket.create_connection(("127.0.0.1", port), timeout=20) as connection, connection.makefile("rb") as replies:
        yield Rpc(connection, replies)


def time_out(link):
    link.timeout, before = 20, link.timeout
    with pytest.raises(VisaIOError, match="TMO"):
        link.read()
    link.timeout = before


def test_the_longest_trace_arrives_exactly_and_the_transports_share_one_state(link, isolator):
    link.other.send("SENS:SWE:POIN 100001", "CALC:PAR:MOD S21", "FORM REAL,64")
    trace = link.query_binary_values("CALC:DATA? SDATA", "d", is_big_endian=True, container=np.array)
    expected = isolator().s_parameters(np.linspace(1e9, 3e9, 100001))[:, 1, 0].astype(np.complex64)
    np.testing.assert_array_equal(trace, expected.view("f4"))
    assert link.other.errors() == []


def test_end_needs_no_line_feed_in_either_direction(link):
    link.read_termination = link.write_termination = ""
    assert link.query("SENS:SWE:POIN?") == "+201\n"


def test_reading_unasked_and_writing_over_a_reply_are_query_errors(link):
    link.write("BOGUS?")
    time_out(link)
    link.write("*IDN?")
    assert link.read_stb() & 16
    assert link.query("SENS:SWE:POIN?") == "+201"
    assert link.other.errors() == [-113, -420, -410]


def test_device_clear_ends_a_wait_and_drops_what_was_behind_it(link):
    link.write("TRIG:SOUR MAN;:SENS:SWE:MODE SING;*OPC?;POIN 3")
    time_out(link)
    link.write("SENS:SWE:POIN 4")
    link.clear()
    assert link.query("SENS:SWE:MODE?;POIN?") == "SING;+201"
    link.assert_trigger()
    assert link.query("SENS:SWE:MODE?") == "HOLD"
    assert link.other.errors() == []


def test_device_clear_ends_a_wait_for_a_long_sweep(start, visa):
    link = visa(start(vxi11_port=0, time_scale=1).simulator.vxi11_resource)
    link.write("SENS:SWE:TIME 5000;MODE SING;*OPC?")
    link.clear()
    assert link.query("SENS:SWE:MODE?") == "SING"
    link.close()


def test_a_reply_that_was_waited_for_comes_after_a_time_out(link):
    link.write("TRIG:SOUR MAN;:SENS:SWE:MODE SING;*OPC?")
    time_out(link)
    link.other.send("INIT")
    assert link.read() == "+1"


@pytest.mark.parametrize("then", ["clear", "write"])
def test_replies_that_no_one_reads_do_not_pile_up_or_block(link, then):
    link.write("FORM REAL,64;:SENS:SWE:POIN MAX;:SENS:X?" + ";X?" * 60)
    if then == "clear":
        link.clear()
    assert link.query("SENS:SWE:POIN?") == "+100001"
    assert link.other.errors() == ([] if then == "clear" else [-410])


@pytest.mark.parametrize(
    ("message", "number"),
    [
        (b"\xff\x00", -101),
        (b"SENS::X", -102),
        (b"SENS:SWE:POIN #15ab", -161),
        (b"SENS:SWE:POIN #9999999999", -223),
        (b"A" * 300_000, -223),
    ],
    ids=["bytes", "syntax", "short block", "huge block", "oversized"],
)
def test_a_malformed_or_oversized_message_gets_an_error_and_the_link_goes_on(link, message, number):
    link.write_raw(message)
    assert link.query("SYST:ERR?").startswith(str(number))
    assert link.query("SYST:ERR?") == '+0,"No error"'


@pytest.mark.parametrize(
    ("procedure", "arguments", "header", "reply"),
    [
        (0, b"", (3, CORE, 1), (1, 0, 2, 2)),
        (0, b"", (2, 100000, 2), (0, 0, 0, 1)),
        (0, b"", (2, CORE, 2), (0, 0, 0, 2, 1, 1)),
        (99, b"", (2, CORE, 1), (0, 0, 0, 3)),
        (11, words(1), (2, CORE, 1), (0, 0, 0, 4)),
        (11, words(1, 0, 0, 8, 0xFFFFFFFF), (2, CORE, 1), (0, 0, 0, 4)),
        (11, words(1, 0, 0, 8) + counted(bytes(1 << 20)), (2, CORE, 1), (0, 0, 0, 4)),
        (11, words(1, 0, 0, 8) + counted(bytes(65540)), (2, CORE, 1), (0, 0, 0, 0, 5, 0)),
        (11, words(9, 0, 0, 8) + counted(b"*RST"), (2, CORE, 1), (0, 0, 0, 0, 4, 0)),
        (18, words(1, 0, 0), (2, CORE, 1), (0, 0, 0, 0, 8)),
    ],
    ids=["rpc", "program", "version", "procedure", "short", "length", "record", "write", "link", "lock"],
)
def test_a_bad_call_is_answered_and_the_connection_goes_on(rpc, procedure, arguments, header, reply):
    assert rpc.create_link() == (0, 1)
    assert rpc.call(procedure, arguments, header) == reply
    assert rpc.call(11, words(1, 9000, 0, 8) + counted(b"*OPC?"))[4:] == (0, 5)
    assert words(*rpc.call(12, words(1, 99, 9000, 0, 0, 0))[4:]) == words(0, 4) + counted(b"+1\n")


def test_links_are_limited_and_need_the_device_name(rpc):
    assert rpc.create_link(b"gpib0,16")[0] == 3
    assert [rpc.create_link()[0] for _ in range(9)] == [0] * 8 + [9]


@pytest.mark.parametrize("data", [b"*IDN?\n", words(1 << 31 | 2) + b"ab", words(1 << 31 | 8, 7, 1)])
def test_what_is_no_call_ends_only_its_own_connection(link, rpc, data):
    rpc.socket.sendall(data)
    rpc.socket.shutdown(socket.SHUT_WR)
    assert rpc.replies.read() == b""
    assert link.query("*OPC?") == "+1"


def test_close_ends_a_read_that_would_wait_for_ever(link, rpc):
    rpc.create_link()
    rpc.call(11, words(1, 9000, 0, 8) + counted(b"TRIG:SOUR EXT;:SENS:SWE:MODE SING;*OPC?"))
    record = words(7, 0, 2, CORE, 1, 12, 0, 0, 0, 0, 1, 99, 0xFFFFFFFF, 0, 0, 0)
    rpc.socket.sendall(words(1 << 31 | len(record)) + record)
    link.query("*IDN?")
    simulator = link.other.simulator
    link.close()
    simulator.close()
    assert rpc.replies.read() == b""


def test_there_is_no_vxi11_unless_asked_and_a_busy_port_is_refused(vna):
    with pytest.raises(InputError, match="vxi11_port"):
        _ = vna.simulator.vxi11_resource
    with pytest.raises(InputError, match="Cannot listen"):
        Simulator(vxi11_port=int(vna.simulator.resource.split("::")[2]))
