"""Every test with a rig runs for each dialect on each transport. "Report n" is a row in docs/connecting.md."""

import logging
from dataclasses import replace

import numpy as np
import pytest
from synthetic import one_way_device
from wire import DEVICE, SWEEP, is_the_device

from loomwave.drivers import Alteration, InstrumentError, RequestError, SweepSettings, connect
from loomwave.simulators.vna import OpenPorts, RecordedDevice

LIMITS = {
    "N5242A": ("10 MHz to 26.5 GHz", "100001 points"),
    "N5230A": ("300 kHz to 13.5 GHz", "20001 points"),
    "P5004B": ("9 kHz to 20 GHz", "100001 points"),
    "E5071B": ("300 kHz to 8.5 GHz", "1601 points"),
    "E5071C": ("9 kHz to 8.5 GHz", "20001 points"),
}


def test_a_device_that_is_not_reciprocal_comes_back(ideal):
    """Reports 8 and 15: the dialect's own commands, and only what the transport can do."""
    assert np.abs(DEVICE.s[:, 1, 0] - DEVICE.s[:, 0, 1]).mean() > 0.1
    assert is_the_device(ideal.measure())
    assert ideal.ask("SYST:ERR?").startswith("+0,")


def test_a_long_narrow_trace_full_of_line_feeds_arrives_exact(ideal):
    """Reports 1, 2, 4 and 7."""
    frequency = 4e9 + 0.25 * np.arange(1601 if ideal.model == "E5071B" else 20001)
    device = one_way_device(frequency)
    assert b"\n" in device.s.astype(np.complex64).tobytes()
    ideal.simulator.attach(RecordedDevice(device, "device"))
    trace = ideal.measure(SweepSettings(frequency[0], frequency[-1], len(frequency)))
    assert np.array_equal(trace.f, frequency)
    assert np.array_equal(trace.s, device.s.astype(np.complex64))


def test_ports_come_in_the_order_asked(ideal):
    with connect(ideal.resource) as analyzer:
        for ports in (1,), (2, 1), (2,):
            analyzer.configure(SWEEP, ports)
            index = np.array(ports) - 1
            assert analyzer.sweep().s == pytest.approx(DEVICE.s[:, index][:, :, index], abs=1e-7)


def test_settings_are_read_back_as_the_instrument_took_them(ideal):
    with connect(ideal.resource) as analyzer:
        taken = analyzer.configure(SweepSettings(1e9, 2e9, 11, 1400, -12.5, 4), (1,))
    assert taken == SweepSettings(1e9, 2e9, 11, 1500, -12.5, 4)


def test_the_screens_format_does_not_reach_the_data(ideal):
    """Report 5."""
    ideal.ask("CALC1:FORM PHAS" + ("" if ideal.is_ena else ";:MMEM:STOR:TRAC:FORM:SNP MA"))
    assert ideal.ask("SYST:ERR?").startswith("+0,")
    assert is_the_device(ideal.measure())


def test_all_parameters_come_from_one_sweep(ideal, caplog):
    """Report 11: the device is pulled off as soon as the first trace is asked for."""

    def pull_off(record):
        if "SDAT" in record.getMessage():
            ideal.simulator.attach(OpenPorts())
        return True

    caplog.set_level(logging.DEBUG, "loomwave.scpi")
    with caplog.filtering(pull_off):
        assert is_the_device(ideal.measure())
    assert not is_the_device(ideal.measure())


def test_the_whole_average_is_taken_and_holds_nothing_older(noisy):
    """Report 9."""
    with connect(noisy.resource) as analyzer:
        noise = {}
        for averages in (1, 16):
            analyzer.configure(replace(SWEEP, averages=averages), (1, 2))
            noisy.simulator.attach(OpenPorts())
            analyzer.sweep()
            noisy.simulator.attach(RecordedDevice(DEVICE, "device"))
            first, second = analyzer.sweep().s, analyzer.sweep().s
            noise[averages] = np.std(first - second)
            assert np.abs(first - DEVICE.s).max() < 0.03
    assert noise[1] / noise[16] == pytest.approx(4, rel=0.15)


def test_a_trace_with_our_name_and_another_parameter_is_defined_anew(ideal):
    """Report 9."""
    ideal.ask("CALC1:PAR1:DEF S22" if ideal.is_ena else "CALC1:PAR:DEF:EXT 'LOOMWAVE_1_S11',S22")
    assert is_the_device(ideal.measure())


def test_the_instrument_is_left_as_found_whatever_its_state(ideal):
    """Reports 6 and 10: it is found in a logarithmic sweep, and waiting for an external trigger."""
    ideal.occupy()
    ideal.ask("*CLS;:SENS2:AVER ON")
    before = ideal.state()
    with connect(ideal.resource) as analyzer:
        analyzer.configure(SWEEP, (1,))
        analyzer.configure(SweepSettings(1e9, 3e9, 201, 100, -20, 3), (1, 2))
        assert is_the_device(analyzer.sweep())
        assert ideal.ask("SENS2:SWE:POIN?") == "+201"
    assert ideal.state() == before
    assert ideal.ask("SYST:ERR?").startswith("+0,")


def test_correction_state_is_read(ideal):
    with connect(ideal.resource) as analyzer:
        analyzer.configure(SWEEP, (1, 2))
        assert analyzer.correction().on
        ideal.ask("SENS:CORR:STAT OFF")
        assert (analyzer.correction().on, analyzer.correction().partly_on) == (False, False)


def test_silent_settings_are_found_and_truly_said_to_reach_the_data_or_not(ideal):
    ideal.ask(
        "CALC:CORR:EDEL:TIME 2e-10;:CALC:CORR:OFFS:PHAS 30;:CALC:SMO ON;:CALC:FILT:TIME:STAT ON"
        ";:CALC:TRAN:TIME:STAT ON;:CALC:MATH:MEM;FUNC DIV"
    )
    converts = not ideal.is_before("A.12.70")
    ideal.try_asking("CALC:CONV ON" if ideal.is_ena else "CALC:MEAS1:CONV:FUNC INV")
    with connect(ideal.resource) as analyzer:
        analyzer.configure(SWEEP, (1, 2))
        assert is_the_device(analyzer.sweep())
        on_screen = analyzer.alterations()
        assert {each.name for each in on_screen if not each.reaches_data} == {
            *("electrical delay", "phase offset", "smoothing", "gating", "time domain", "trace math"),
            *["conversion"] * converts,
        }
        assert Alteration("electrical delay", "200 ps", False) in on_screen
        for name, switch, setting in (
            ("port extension", "SENS:CORR:EXT", "SENS:CORR:EXT:PORT1 1e-10"),
            ("fixturing", "CALC:FSIM:STAT", "CALC:FSIM:SEND:ZCON:STAT ON;PORT1:Z0 75"),
        ):
            ideal.ask(f"{switch} ON;:{setting}")
            analyzer.configure(SWEEP, (1, 2))
            assert not is_the_device(analyzer.sweep())
            assert set(analyzer.alterations()) - set(on_screen) == {Alteration(name, "on", True)}
            ideal.ask(f"{switch} OFF")
        ideal.ask("SENS:CORR:IMP:INP:MAGN 75")
        analyzer.configure(SWEEP, (1, 2))
        trace = analyzer.sweep()
        assert (trace.z0 == 75).all()
        trace.renormalize(50)
        assert is_the_device(trace)
        assert set(analyzer.alterations()) - set(on_screen) == {Alteration("system impedance", "75 Ω", True)}


def test_what_cannot_be_measured_is_refused_and_the_last_set_up_stands(ideal):
    band, points = LIMITS[ideal.model]
    with connect(ideal.resource) as analyzer:
        analyzer.configure(SWEEP, (1, 2))
        assert analyzer.alterations() == ()
        for change, ports, cause in (
            ({"stop_hz": 99e9}, (1,), band),
            ({"start_hz": 1}, (1,), band),
            ({"points": 10**6}, (1,), points),
            ({"stop_hz": 1e9}, (1,), "stops above its start"),
            ({"points": 11, "power_dbm": 60}, (1,), "-222|set the power to 10 dBm"),
            ({"if_bandwidth_hz": 1e9}, (1,), "-222|set the IF bandwidth to (15|1)00000 Hz"),
            ({}, (1, 3), "ports 1 to 2"),
            ({}, (1, 1), "at most once"),
        ):
            with pytest.raises(RequestError, match=cause):
                analyzer.configure(replace(SWEEP, **change), ports)
        assert is_the_device(analyzer.sweep())


def test_with_the_source_off_there_is_no_trace_and_it_stays_off(ideal):
    ideal.ask("OUTP OFF")
    with pytest.raises(InstrumentError, match="RF output is off"):
        ideal.measure()
    assert ideal.ask("OUTP?").endswith("0")


def test_nothing_is_measured_before_configuring(ideal):
    with connect(ideal.resource) as analyzer:
        for action in analyzer.sweep, analyzer.correction, analyzer.calibrator.kits:
            with pytest.raises(RequestError, match="Configure"):
                action()
