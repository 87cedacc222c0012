"""HiSLIP, through PyVISA-py's client."""

import socket
import struct

import numpy as np
import pytest
import pyvisa

from loomwave.simulators.em import InputError


@pytest.fixture
def session(start, visa):
    other = start(ideal=True, hislip_port=0)
    session = visa(other.simulator.hislip_resource)
    session.other = other
    yield session
    session.close()


@pytest.mark.parametrize("kilobytes", [1, 1024])
def test_20001_points_are_the_same_bytes_as_on_the_socket(session, kilobytes):
    session.set_visa_attribute(pyvisa.constants.ResourceAttribute.tcpip_hislip_max_message_kb, kilobytes)
    session.query("SENS:SWE:POIN 20001;MODE SING;:FORM REAL,32;:FORM:BORD SWAP;*OPC?")
    values = session.query_binary_values("CALC:DATA? SDATA", container=np.array)
    assert len(values) == 40002
    assert values.astype("<f4").tobytes() == session.other.block("CALC:DATA? SDATA")
    assert session.query("SYST:ERR?").startswith("+0,")


def test_a_reply_that_is_not_read_is_interrupted(session):
    session.write("*IDN?")
    assert session.query("SYST:ERR?").startswith("-410,")


def test_device_clear_ends_a_wait_and_keeps_the_settings(session):
    session.other.simulator.inject("endless-sweep")
    session.write("SENS:SWE:POIN 11;MODE SING;*OPC?")
    while not session.other.simulator.faults_struck:
        session.other.query("*ESE?")
    session.clear()
    assert session.query("SENS:SWE:POIN?") == "+11"


def test_the_status_byte_shows_an_error(session):
    assert session.read_stb() == 0
    session.other.write("BOGUS")
    session.other.query("*ESE?")
    assert session.read_stb() == 4


@pytest.mark.parametrize(
    ("greeting", "code"),
    [
        (b"*IDN?\n".ljust(16), 1),
        (struct.pack("!2sBBIQ", b"HS", 0, 0, 0, 1 << 40), 1),
        (struct.pack("!2sBBIQ", b"HS", 0, 0, 0, 7) + b"hislip7", 3),
        (struct.pack("!2sBBIQ", b"HS", 17, 0, 999, 0), 3),
    ],
)
def test_a_bad_greeting_gets_a_fatal_error_and_harms_no_session(session, greeting, code):
    port = int(session.other.simulator.hislip_resource.split(",")[1].partition(":")[0])
    with socket.create_connection(("127.0.0.1", port), timeout=20) as client, client.makefile("rb") as replies:
        client.sendall(greeting)
        assert replies.read(4) == b"HS" + bytes([2, code])
    assert "SIMULATED" in session.query("*IDN?")


def test_without_a_port_there_is_no_hislip(vna):
    with pytest.raises(InputError, match="hislip_port"):
        _ = vna.simulator.hislip_resource
