import threading
from dataclasses import replace

import numpy as np
import pytest
from synthetic import one_way_device
from wire import ask, relay, unused_resource

from loomwave.drivers import Cancelled, Identity, InstrumentError, RequestError, SweepSettings, connect
from loomwave.simulators.vna import OpenPorts, RecordedDevice, Simulator

SWEEP = SweepSettings(1e9, 3e9, 201)
READ_S11 = "CALC1:PAR:SEL 'LOOMWAVE_1_S11';:CALC1:DATA? SDATA"
DEVICE = one_way_device(np.linspace(1e9, 3e9, 201))


@pytest.fixture
def simulator():
    with Simulator(device=RecordedDevice(DEVICE, "device"), ideal=True, time_scale=0) as running:
        yield running


def measure(resource, settings=SWEEP, ports=(1, 2), **options):
    with connect(resource, **options) as analyzer:
        analyzer.configure(settings, ports)
        return analyzer.sweep()


def test_20001_points_arrive_exact_and_the_right_way_round(simulator):
    frequency = 4e9 + 0.25 * np.arange(20001)
    device = one_way_device(frequency)
    assert b"\n" in device.s.astype(np.complex64).tobytes()
    simulator.attach(RecordedDevice(device, "device"))
    trace = measure(simulator.resource, SweepSettings(frequency[0], frequency[-1], 20001))
    assert np.array_equal(trace.f, frequency)
    assert np.array_equal(trace.s, device.s.astype(np.complex64))


@pytest.mark.parametrize("ports", [(1,), (2,), (2, 1)])
def test_ports_come_in_the_order_asked(simulator, ports):
    index = np.array(ports) - 1
    assert measure(simulator.resource, ports=ports).s == pytest.approx(DEVICE.s[:, index][:, :, index], abs=1e-7)


def test_settings_are_read_back_as_the_instrument_took_them(simulator):
    with connect(simulator.resource) as analyzer:
        taken = analyzer.configure(SweepSettings(1e9, 2e9, 11, 1100, -12.5, 4), (1,))
    assert taken == SweepSettings(1e9, 2e9, 11, 1500, -12.5, 4)


def test_one_trigger_serves_all_parameters(simulator):
    heard = []
    with relay(simulator.resource, heard.append) as resource, connect(resource) as analyzer:
        analyzer.configure(replace(SWEEP, averages=8), (1, 2))
        heard.clear()
        analyzer.sweep()
        commands = [line for line in heard if "?" not in line or "DATA?" in line]
    assert commands == [
        *("SENS1:AVER:CLE", "SENS1:SWE:GRO:COUN 8", "SENS1:SWE:MODE GRO", "FORM REAL,64", "FORM REAL,32"),
        *(f"CALC1:PAR:SEL 'LOOMWAVE_1_{each}';:CALC1:DATA? SDATA" for each in ("S11", "S12", "S21", "S22")),
    ]


def test_the_whole_average_is_taken_and_holds_nothing_older():
    with Simulator(time_scale=0) as simulator, connect(simulator.resource) as analyzer:
        noise = {}
        for averages in (1, 16):
            analyzer.configure(replace(SWEEP, averages=averages), (1, 2))
            simulator.attach(OpenPorts())
            analyzer.sweep()
            simulator.attach(RecordedDevice(DEVICE, "device"))
            first, second = analyzer.sweep().s, analyzer.sweep().s
            noise[averages] = np.std(first - second)
            assert np.abs(first - DEVICE.s).max() < 0.03
    assert noise[1] / noise[16] == pytest.approx(4, rel=0.15)


def test_correction_state_is_read(simulator):
    with connect(simulator.resource) as analyzer:
        analyzer.configure(SWEEP, (1, 2))
        assert analyzer.correction().on
        assert analyzer.correction().name
        ask(simulator.resource, "SENS:CORR:STAT OFF")
        assert not analyzer.correction().on


def test_the_instrument_is_left_as_found_whatever_its_state(simulator):
    state = ";:".join(
        f"{header}?"
        for header in (
            *("SENS:SWE:TYPE", "SENS:FREQ:STAR", "SENS:FREQ:STOP", "SENS:SWE:POIN", "SENS:BWID", "SOUR:POW"),
            *(
                "SENS:AVER",
                "SENS:AVER:COUN",
                "TRIG:SOUR",
                "SENS:SWE:MODE",
                "FORM",
                "CALC:PAR:CAT",
                "CALC:PAR:SEL",
            ),
        )
    )
    ask(simulator.resource, "SENS:SWE:TYPE LOG;:SENS:FREQ:STOP 9e9;STAR 5e9;:TRIG:SOUR EXT;:NO:SUCH:COMMAND")
    before = ask(simulator.resource, state)
    trace = measure(simulator.resource, SweepSettings(1e9, 3e9, 201, 100, -20, 3))
    assert trace.s == pytest.approx(DEVICE.s, abs=1e-7)
    assert ask(simulator.resource, state) == before


def test_an_instrument_with_no_measurement_at_all(simulator):
    ask(simulator.resource, "SYST:FPR")
    assert measure(simulator.resource).s == pytest.approx(DEVICE.s, abs=1e-7)


@pytest.mark.parametrize(
    ("change", "ports", "cause"),
    [
        ({"stop_hz": 99e9}, (1,), "10 MHz to 26.5 GHz"),
        ({"points": 10**6}, (1,), "100001 points at most"),
        ({"stop_hz": 1e9}, (1,), "stops above its start"),
        ({"power_dbm": 60}, (1,), "-222"),
        ({}, (1, 3), "ports 1 to 2"),
        ({}, (1, 1), "at most once"),
        ({"stop_hz": 4e9}, (1,), "-221"),
    ],
)
def test_what_cannot_be_measured_is_refused(simulator, change, ports, cause):
    with pytest.raises(RequestError, match=cause):
        measure(simulator.resource, replace(SWEEP, **change), ports)


@pytest.mark.parametrize(
    ("question", "reply", "error", "cause"),
    [
        ("*IDN?", b"HEWLETT PACKARD,8753E,0,7.10\n", RequestError, "Unknown model: HEWLETT PACKARD 8753E"),
        ("*IDN?", b"HTTP/1.1 400 Bad Request\n", InstrumentError, "not an instrument's identity"),
        ("SENS1:SWE:TIME?", b"soon\n", InstrumentError, "no number"),
        (READ_S11, b"", InstrumentError, "did not answer"),
        (READ_S11, b"#41608abcd", InstrumentError, "did not answer"),
        (READ_S11, b"#18abcdefgh\n", InstrumentError, "bytes, not 1608"),
        (READ_S11, b"#41608" + bytes(1612) + b"\n", InstrumentError, "longer than it declares"),
        (READ_S11, b"1.0,2.0\n", InstrumentError, "not answered with a block"),
        ("SENS1:X?", b"#41608" + np.full(201, 4e9).tobytes() + b"\n", InstrumentError, "do not rise"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_wrong_reply_is_an_error_and_never_a_trace(simulator, question, reply, error, cause):
    with relay(simulator.resource, {question: reply}.get) as resource, pytest.raises(error, match=cause):
        measure(resource, timeout=0.5)


def test_a_rejected_query_is_explained_from_the_error_queue(simulator):
    def deselect(line):
        if "DATA?" in line:
            ask(simulator.resource, "CALC1:PAR:DEL 'LOOMWAVE_1_S11'")

    with (
        relay(simulator.resource, deselect) as resource,
        pytest.raises(InstrumentError, match="It reports 106"),
    ):
        measure(resource, timeout=0.5)


def test_a_sweep_that_never_ends_meets_its_deadline(simulator):
    with (
        relay(simulator.resource, {"SENS1:SWE:MODE?": b"SING\n"}.get) as resource,
        pytest.raises(InstrumentError, match="did not end"),
    ):
        measure(resource, timeout=0.3)


def test_a_long_sweep_can_be_cancelled_and_the_next_is_sound():
    cancel = threading.Event()
    with (
        Simulator(device=RecordedDevice(DEVICE, "device"), ideal=True) as simulator,
        connect(simulator.resource, cancel=cancel) as analyzer,
    ):
        analyzer.configure(replace(SWEEP, if_bandwidth_hz=1), (1, 2))
        with pytest.raises(Cancelled):
            analyzer.sweep(progress=lambda _: cancel.set())
        cancel.clear()
        analyzer.configure(replace(SWEEP, if_bandwidth_hz=1e5), (1, 2))
        assert analyzer.sweep().s == pytest.approx(DEVICE.s, abs=1e-7)


def test_waiting_for_a_silent_instrument_can_be_cancelled(simulator):
    cancel = threading.Event()
    with relay(simulator.resource, lambda _: cancel.set() or b"") as resource, pytest.raises(Cancelled):
        connect(resource, timeout=1000, cancel=cancel)


def test_unreachable_and_malformed_addresses():
    with pytest.raises(InstrumentError, match="Cannot reach"):
        connect(unused_resource())
    with pytest.raises(RequestError, match="not a VISA address"):
        connect("the one by the window")


def test_identity_with_spaces_or_a_fifth_field():
    assert Identity.parse("CMT, M5180, 23047001, 25.3.1/2").model == "M5180"
    assert Identity.parse("Agilent Technologies,N9918A,MY53103462,A.07.50,2014-05-14.13:27").serial == "MY53103462"
