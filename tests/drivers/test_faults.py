import re
import threading
from dataclasses import replace

import numpy as np
import pytest
from wire import DEVICE, LINKS, SWEEP, ask, fault_case, fault_trial, is_the_device, measure, relay, simulated

from loomwave.drivers import Cancelled, InstrumentError, connect
from loomwave.simulators.vna import FAULTS, RecordedDevice, Standard

READ_S11 = "CALC1:PAR:SEL 'LOOMWAVE_1_S11';:CALC1:DATA? SDATA"


@pytest.fixture
def pna():
    with simulated("N5242A", ideal=True) as (simulator, _):
        yield simulator


# Each fault once on each transport, with the firmwares in turn. bench_faults.py runs every combination.
@pytest.mark.parametrize("seed", range(3 * len(FAULTS)), ids=lambda seed: "-".join(fault_case(seed)))
def test_a_fault_ends_in_the_right_trace_or_a_clear_error(seed, silences):
    fault, struck, outcome = fault_trial(seed, 0.3, silences.after_faults_of)
    assert struck
    assert outcome in {"endless-sweep": ["error"], "missing-ecal": ["error"], "front-panel": ["error", "right"]}.get(
        fault, ["right"]
    )


def test_a_late_reply_never_answers_the_next_question(ideal, silences):
    """Report 14."""
    silences.after_faults_of(ideal.simulator)
    with connect(ideal.resource, timeout=0.3) as analyzer:
        analyzer.configure(SWEEP, (1, 2))
        ideal.simulator.inject("late-reply", late_seconds=0.45)
        while not ideal.simulator.faults_struck:
            assert analyzer.settings() == SWEEP
        assert is_the_device(analyzer.sweep())


def test_a_change_at_the_front_panel_is_named(ideal):
    with connect(ideal.resource) as analyzer:
        for change, name in (
            ("SENS:FREQ:STAR 2e9", "start frequency"),
            ("SENS:SWE:TYPE LOG", "sweep type"),
            ("SOUR:POW -20", "power"),
            ("TRIG:SOUR EXT", "trigger source"),
            ("FORM:BORD NORM", "byte order"),
            ("CALC:PAR2:DEF S21" if ideal.is_ena else "CALC:PAR:SEL 'LOOMWAVE_1_S12';MOD S21", "traces"),
            ("SENS:CORR:EXT ON", "port extension"),
            ("SENS:CORR:STAT OFF", "correction"),
        ):
            analyzer.configure(replace(SWEEP, start_hz=1e8), (1, 2))
            ideal.ask(change)
            with pytest.raises(InstrumentError, match=f"were changed .*{name}"):
                analyzer.sweep()


def test_a_sweep_may_outlast_the_time_out(real_time, silences):
    """Report 13."""
    silences.after("TRIG:SING")
    fractions = []
    with connect(real_time.resource, timeout=0.3) as analyzer:
        analyzer.configure(replace(SWEEP, if_bandwidth_hz=500), (1, 2))
        assert 2 * float(real_time.ask("SENS:SWE:TIME?")) > 0.6
        assert is_the_device(analyzer.sweep(fractions.append))
    assert fractions == sorted(fractions)
    assert 0 < fractions[-1] < 1


@pytest.mark.parametrize("model", ["N5242A", "E5071C"])
def test_a_sweep_may_take_longer_than_the_instrument_says(model, silences):
    """Report 12: it takes two and a half times as long, over a second more."""
    silences.after("TRIG:SING")
    with simulated(model, ideal=True, time_scale=2.5) as (_, resource), connect(resource, timeout=0.5) as analyzer:
        analyzer.configure(replace(SWEEP, if_bandwidth_hz=500), (1, 2))
        assert is_the_device(analyzer.sweep())


def test_a_long_sweep_can_be_cancelled_and_the_next_is_sound(real_time):
    """Report 10."""
    cancel = threading.Event()
    with connect(real_time.resource, cancel=cancel) as analyzer:
        analyzer.configure(replace(SWEEP, if_bandwidth_hz=10, averages=99), (1, 2))
        with pytest.raises(Cancelled):
            analyzer.sweep(progress=lambda done: done > 1e-5 and cancel.set())
        cancel.clear()
        analyzer.configure(replace(SWEEP, if_bandwidth_hz=1e4), (1, 2))
        assert is_the_device(analyzer.sweep())


@pytest.mark.parametrize(("model", "transport"), LINKS[1:5])
def test_a_dropped_link_does_not_cost_the_standards_measured_so_far(model, transport, silences):
    antenna = DEVICE.copy()
    antenna.s = DEVICE.s * np.eye(2)
    with simulated(model, transport) as (simulator, resource), connect(resource, timeout=0.3) as analyzer:
        silences.after_faults_of(simulator)
        analyzer.configure(SWEEP, (1,))
        calibrator = analyzer.calibrator
        for index, step in enumerate(calibrator.begin(calibrator.kits()[0])):
            simulator.attach(Standard(step.standard, 1))
            simulator.inject("drop", seed=index)
            while len(simulator.faults_struck) <= index:
                calibrator.measure(index)
        calibrator.finish("DESPITE")
        simulator.attach(RecordedDevice(antenna, "antenna"))
        assert analyzer.sweep().s[:, 0, 0] == pytest.approx(DEVICE.s[:, 0, 0], abs=1e-5)


@pytest.mark.parametrize(
    ("question", "reply", "cause"),
    [
        ("SENS1:SWE:TIME?", b"soon\n", "no number"),
        ("SENS1:SWE:TIME?", b"nan\n", "no number"),
        (READ_S11, b"", "did not answer"),
        (READ_S11, b"#41608abcd", "did not answer"),
        # Report 3: the line feed after the block is missing.
        (READ_S11, b"#41608" + bytes(1608), "did not answer"),
        (READ_S11, b"#18abcdefgh\n", "bytes, not 1608"),
        (READ_S11, b"#41608" + bytes(1612) + b"\n", "longer than it declares"),
        (READ_S11, b"1.0,2.0\n", "not answered with a block"),
        (READ_S11, b"#41608" + np.full(402, 9.91e37, "<f4").tobytes() + b"\n", "no valid data"),
        # Reports 7 and 6.
        ("SENS1:X?", b"#41608" + np.full(201, 4e9).tobytes() + b"\n", "do not rise"),
        ("SENS1:X?", b"#41608" + np.geomspace(1e9, 3e9, 201).tobytes() + b"\n", "other frequencies"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_wrong_reply_is_an_error_and_never_a_trace(pna, question, reply, cause, silences):
    silences.after(re.escape(question))
    with relay(pna.resource, {question: reply}.get) as resource, pytest.raises(InstrumentError, match=cause):
        measure(resource, timeout=0.3)


def test_an_overload_is_not_hidden_by_a_second_try(pna):
    replies = []

    def overload_once(line):
        if line == "SENS1:SWE:MODE SING":
            replies.append(b'+221,"Port 1 receiver overload"\n')
        return replies.pop() if line == "SYST:ERR?" and replies else None

    with relay(pna.resource, overload_once) as resource, pytest.raises(InstrumentError, match="overload") as caught:
        measure(resource)
    assert caught.value.codes == (221,)


def test_waiting_for_a_silent_instrument_can_be_cancelled(pna):
    cancel = threading.Event()
    with relay(pna.resource, lambda _: cancel.set() or b"") as resource, pytest.raises(Cancelled):
        connect(resource, timeout=1000, cancel=cancel)


def test_another_instrument_at_the_address_is_neither_used_nor_put_back(pna, caplog):
    replies = {}
    with relay(pna.resource, replies.get) as resource, connect(resource) as analyzer:
        analyzer.configure(replace(SWEEP, points=11), (1, 2))
        replies["*IDN?"] = b"Agilent Technologies,N5242A,MY123,A.10.49.08\n"
        for action in analyzer.reconnect, analyzer.sweep:
            with pytest.raises(InstrumentError, match="is now the N5242A MY123"):
                action()
    assert ask(pna.resource, "SENS:SWE:POIN?") == "+11"
    assert "could not be put back" in caplog.text


def test_after_a_dead_spell_and_a_reconnection_it_is_still_put_back(pna, silences):
    dead = threading.Event()
    silences.after(".", when=dead.is_set)
    before = ask(pna.resource, "SENS:FREQ:STOP?;:CALC:PAR:CAT:EXT?")
    with (
        relay(pna.resource, lambda _: b"" if dead.is_set() else None) as resource,
        connect(resource, timeout=0.3) as analyzer,
    ):
        analyzer.configure(SWEEP, (1, 2))
        dead.set()
        with pytest.raises(InstrumentError, match="Check its cable"):
            analyzer.sweep()
        dead.clear()
        analyzer.reconnect()
        analyzer.configure(SWEEP, (1, 2))
        assert is_the_device(analyzer.sweep())
    assert ask(pna.resource, "SENS:FREQ:STOP?;:CALC:PAR:CAT:EXT?") == before
