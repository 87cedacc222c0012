import numpy as np
import pytest


@pytest.fixture
def slow(start, clock):
    """An ideal analyzer on hold, showing S21, whose sweeps take 10 s of `clock` each (5 s a port)."""
    vna = start(ideal=True, time_scale=1)
    vna.send("SENS:SWE:TIME 5;MODE HOLD", "CALC:PAR:MOD S21", "*CLS")
    return vna


def test_a_single_sweep_takes_its_time_then_holds_and_flags_completion(slow, clock):
    slow.send("SENS:SWE:MODE SING;*OPC")
    clock.now += 9.9
    assert slow.query("SENS:SWE:MODE?;*ESR?;:STAT:OPER:COND?") == "SING;+0;+16"
    clock.now += 0.2
    assert slow.query("SENS:SWE:MODE?;*ESR?;*ESR?;:STAT:OPER:COND?;EVEN?") == "HOLD;+1;+0;+0;+16"


def test_a_group_takes_the_count_that_was_set_before_it(slow, clock):
    slow.send("SENS:SWE:GRO:COUN 3", "SENS:SWE:MODE GRO", "SENS:SWE:GRO:COUN 50")
    clock.now += 29
    assert slow.query("SENS:SWE:MODE?") == "GRO"
    clock.now += 2
    assert slow.query("SENS:SWE:MODE?") == "HOLD"


def test_the_time_scale_multiplies_the_wait_but_not_the_reported_time(start, clock):
    vna = start(time_scale=0.1)
    assert float(vna.query("SENS:SWE:TIME 5;MODE SING;TIME?")) == 5
    clock.now += 0.9
    assert vna.query("SENS:SWE:MODE?") == "SING"
    clock.now += 0.2
    assert vna.query("SENS:SWE:MODE?") == "HOLD"


def test_sweep_time_follows_points_bandwidth_and_point_averaging(vna):
    assert float(vna.query("SENS:BWID 10;SWE:POIN 100;TIME?")) == pytest.approx(10, rel=0.01)
    assert float(vna.query("SENS:AVER:STAT ON;COUN 4;:SENS:SWE:TIME?")) == pytest.approx(10, rel=0.01)
    assert float(vna.query("SENS:AVER:MODE POIN;:SENS:SWE:TIME?")) == pytest.approx(40, rel=0.01)


def test_clearing_status_cancels_a_pending_completion_flag(slow, clock):
    slow.send("SENS:SWE:MODE SING;*OPC;*CLS")
    clock.now += 11
    assert slow.query("SENS:SWE:MODE?;*ESR?") == "HOLD;+0"


def test_a_change_of_settings_restarts_the_sweep(slow, clock):
    slow.send("SENS:SWE:MODE SING")
    clock.now += 6
    slow.send("SENS:SWE:POIN 11")
    clock.now += 6
    slow.write("CALC:DATA? SDATA")
    assert slow.errors() == [-230]
    clock.now += 6
    assert len(slow.trace()) == 11


def test_abort_ends_the_wait_and_keeps_the_old_trace(slow, isolator):
    slow.simulator.attach(isolator(0.4))
    assert slow.query("SENS:SWE:MODE SING;:ABOR;*OPC?;:SENS:SWE:MODE?") == "+1;HOLD"
    np.testing.assert_allclose(np.abs(slow.trace()), 0.8, rtol=1e-6)


def test_a_device_swapped_during_a_group_enters_only_the_later_sweeps(slow, clock, isolator):
    slow.send("SENS:AVER:STAT ON;COUN 4", "SENS:SWE:GRO:COUN 4", "SENS:SWE:MODE GRO")
    clock.now += 5
    slow.simulator.attach(isolator(0.4))
    clock.now += 16
    np.testing.assert_allclose(np.abs(slow.trace()), (0.8 + 0.4) / 2, rtol=1e-6)
    clock.now += 20
    assert slow.query("SENS:SWE:MODE?") == "HOLD"
    np.testing.assert_allclose(np.abs(slow.trace()), (0.8 + 3 * 0.4) / 4, rtol=1e-6)


def test_a_manual_trigger_takes_one_sweep_and_is_ignored_during_it(slow, clock):
    slow.write("TRIG:SOUR MAN", "INIT;*OPC", "INIT")
    assert slow.errors() == [-213]
    assert int(slow.query("*ESR?")) & 1 == 0
    clock.now += 11
    assert slow.query("*ESR?") == "+1"


def test_a_group_needs_one_manual_trigger_for_each_sweep(vna):
    vna.send("TRIG:SOUR MAN", "SENS:SWE:GRO:COUN 2", "SENS:SWE:MODE GRO")
    assert vna.query("INIT;:SENS:SWE:MODE?;*TRG;MODE?") == "GRO;HOLD"


def test_with_an_external_source_the_sweep_waits(vna):
    vna.send("*CLS", "TRIG:SOUR EXT", "SENS:SWE:MODE SING;*OPC")
    assert vna.query("SENS:SWE:MODE?;*ESR?;:STAT:OPER:COND?") == "SING;+0;+32"
    assert vna.query("STAT:OPER:ENAB 32;*STB?") == "+128"
    assert vna.query("TRIG:SOUR IMM;:SENS:SWE:MODE?;*ESR?") == "HOLD;+1"


def test_the_completion_query_returns_when_a_timed_sweep_ends(start):
    vna = start(time_scale=1)
    assert vna.query("SENS:SWE:TIME 20ms;MODE SING;*OPC?;MODE?") == "+1;HOLD"
    assert vna.query("SENS:SWE:MODE SING;*WAI;MODE?") == "HOLD"
