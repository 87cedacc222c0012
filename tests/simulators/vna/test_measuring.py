import re

import numpy as np
import pytest

from loomwave.simulators.vna import OpenPorts

GRID = np.linspace(1e9, 3e9, 201)


@pytest.mark.parametrize(("bits", "order", "dtype"), [(32, "NORM", ">f4"), (32, "SWAP", "<f4"), (64, "NORM", ">f8")])
def test_the_longest_trace_arrives_as_exact_float32(vna, isolator, bits, order, dtype):
    vna.send("SENS:SWE:POIN 100001", "CALC:PAR:MOD S21", f"FORM REAL,{bits}", f"FORM:BORD {order}")
    vna.sweep()
    expected = isolator().s_parameters(np.linspace(1e9, 3e9, 100001))[:, 1, 0].astype(np.complex64)
    np.testing.assert_array_equal(np.frombuffer(vna.block("CALC:DATA? SDATA"), dtype), expected.view("f4"))


def test_text_data_carry_the_same_float32_values(vna):
    text = np.array(vna.query("CALC:MEAS1:DATA:SDATA?").split(","), dtype=float)
    np.testing.assert_array_equal(text.astype("f4"), vna.trace().view(float))


@pytest.mark.parametrize("query", ["SENS:X?", "CALC:X?", "CALC:MEAS1:X:VAL?"])
def test_frequencies_keep_64_bits_and_follow_the_sweep_type(vna, query):
    vna.send("SENS:FREQ:STAR 2GHz;STOP 2000000200")
    np.testing.assert_array_equal(vna.values(query), 2e9 + np.arange(201))
    vna.send("SENS:FREQ:STAR 10MHz;STOP 10GHz", "SENS:SWE:TYPE LOG;POIN 4")
    np.testing.assert_allclose(vna.values(query), [1e7, 1e8, 1e9, 1e10], rtol=1e-14)


@pytest.mark.parametrize(
    ("name", "last"),
    [
        ("MLOG", [20 * np.log10(0.2)]),
        ("MLIN", [0.2]),
        ("PHAS", [90]),
        ("UPH", [90 - 720]),
        ("GDEL", [1e-9]),
        ("SWR", [1.5]),
        ("REAL", [0]),
        ("IMAG", [0.2]),
        ("POLAR", [0, 0.2]),
        ("SMIT", [0, 0.2]),
    ],
)
def test_formatted_data(vna, name, last):
    vna.send("CALC:PAR:MOD S22", f"CALC:FORM {name}")
    np.testing.assert_allclose(vna.values("CALC:DATA? FDATA").reshape(201, -1)[-1], last, rtol=1e-5, atol=1e-14)


@pytest.mark.parametrize(
    ("setting", "last"),
    [
        ("MMEM:STOR:TRAC:FORM:SNP RI", [0.1, 0, 0.8, 0, 0.05, 0, 0, 0.2]),
        ("MMEM:STOR:TRAC:FORM:SNP MA", [0.1, 0, 0.8, 0, 0.05, 0, 0.2, 90]),
        ("CALC:FORM MLIN", [0.1, 0, 0.8, 0, 0.05, 0, 0.2, 90]),
        ("CALC:FORM MLOG", [-20, 0, -1.9382, 0, -26.0206, 0, -13.9794, 90]),
    ],
)
def test_snp_columns_are_in_touchstone_order_and_the_chosen_format(vna, setting, last):
    vna.send(setting)
    columns = vna.values('CALC:DATA:SNP:PORTS? "1,2"').reshape(9, 201)
    np.testing.assert_array_equal(columns[0], GRID)
    np.testing.assert_allclose(columns[1:, -1], last, atol=1e-4)


def test_uncorrected_sweeps_drive_only_the_ports_that_measurements_need(vna):
    vna.send("SENS:CORR OFF")
    vna.sweep()
    np.testing.assert_allclose(np.abs(vna.s_matrix()[0]), [[0.1, 0], [0.8, 0]], rtol=1e-6)
    vna.write("CALC:PAR:MOD S22", "CALC:DATA? SDATA", "CALC:PAR:MOD S11", "SENS:CORR ON", "CALC:DATA? SDATA")
    assert vna.errors() == [-230, -230]


def test_correction_leaves_small_errors_and_raw_data_are_visibly_wrong(start, isolator):
    vna = start()
    vna.send("SENS:BWID 1")
    vna.sweep()
    truth = isolator().s_parameters(GRID)
    assert vna.query("SENS:CORR:STAT?;:CALC:CORR:IND?") == "1;MAST"
    assert 3e-4 < np.abs(vna.s_matrix() - truth).max() < 5e-3
    assert vna.query("SENS:CORR:STAT OFF;STAT?;:CALC:CORR:IND?") == "0;NONE"
    assert np.abs(vna.s_matrix() - truth).max(axis=0).min() > 0.05


def test_the_stored_calibration_has_a_name_and_a_guid(vna):
    assert vna.query("SENS:CORR:CSET:ACT? NAME") == '"Simulated_2port"'
    assert re.fullmatch(r'"\{[0-9A-F-]{36}\}"', vna.query("SENS:CORR:CSET:ACT?"))


def noise_rms(vna, *settings, mode="SING"):
    vna.send("SENS:SWE:POIN 4001", *settings)
    traces = []
    for _ in range(2):
        vna.send("SENS:AVER:CLE")
        vna.sweep(mode)
        traces.append(vna.trace())
    return np.std(traces[0] - traces[1]) / np.sqrt(2)


@pytest.mark.parametrize(
    ("settings", "mode", "ratio"),
    [
        (["SENS:BWID 1kHz"], "SING", 0.1),
        (["SOUR:POW -20"], "SING", 10),
        (["SENS:AVER:STAT ON;COUN 16;MODE POIN"], "SING", 0.25),
        (["SENS:AVER:STAT ON;COUN 16", "SENS:SWE:GRO:COUN 16"], "GRO", 0.25),
        (["SENS:AVER:STAT ON;COUN 16", "SENS:SWE:GRO:COUN 4"], "GRO", 0.5),
        (["SENS:AVER:STAT ON;COUN 16"], "SING", 1),
        (["SENS:AVER:STAT OFF;COUN 16", "SENS:SWE:GRO:COUN 16"], "GRO", 1),
        (["SENS:AVER:STAT ON;COUN 13", "SENS:SWE:GRO:COUN MAX"], "GRO", 0.2),
    ],
)
def test_noise_follows_bandwidth_power_and_the_sweeps_really_averaged(start, settings, mode, ratio):
    vna = start()
    plain = noise_rms(vna)
    assert noise_rms(vna, *settings, mode=mode) / plain == pytest.approx(ratio, rel=0.05)


def test_noise_enters_before_correction_so_cable_loss_magnifies_it(start):
    vna = start(device=OpenPorts())
    raw = noise_rms(vna, "SENS:FREQ:STAR 20GHz", "SENS:CORR OFF")
    assert raw == pytest.approx(10 ** ((-124 + 50) / 20), rel=0.05)
    assert noise_rms(vna, "SENS:CORR ON") > 1.5 * raw


def test_with_the_source_off_there_is_only_noise(start):
    assert noise_rms(start(), "OUTP OFF", "SENS:CORR OFF") == pytest.approx(1, rel=0.05)


def test_a_script_repeats_exactly_however_long_the_analyzer_ran_free(start, clock):
    def script(seed, idle_s, peeks):
        vna = start(seed=seed, time_scale=1)
        vna.send("SENS:AVER:STAT ON;COUN 4")
        traces = []
        for _ in range(2):
            vna.send("SENS:SWE:MODE CONT")
            for _ in range(peeks):
                clock.now += idle_s
                vna.trace()
            traces.append(vna.trace())
            vna.send("SENS:SWE:MODE SING")
            clock.now += 1 + idle_s
            traces.append(vna.trace())
        return np.array(traces)

    first = script(5, 0, 0)
    np.testing.assert_array_equal(script(5, 1000, 3), first)
    assert len(np.unique(first[:, 0])) == 4
    assert np.all(script(6, 0, 0) != first)


def test_a_new_device_shows_only_in_later_sweeps_and_an_uncleared_average_mixes_both(vna, isolator):
    vna.send("CALC:PAR:MOD S21", "SENS:AVER:STAT ON;COUN 2")
    vna.sweep()
    vna.simulator.attach(isolator(0.4))
    assert abs(vna.trace()[0]) == pytest.approx(0.8)
    vna.sweep()
    assert abs(vna.trace()[0]) == pytest.approx(0.6)
    vna.send("SENS:AVER:CLE")
    vna.sweep()
    assert abs(vna.trace()[0]) == pytest.approx(0.4)


def test_a_free_running_channel_follows_the_device_and_a_held_one_does_not(vna):
    vna.send("CALC2:PAR:EXT 'held',S11;SEL 'held'", "SENS2:FREQ:STAR 1GHz;STOP 2GHz", "SENS2:SWE:MODE HOLD")
    assert abs(vna.trace(1)[0]) == pytest.approx(0.1)
    vna.simulator.attach(OpenPorts())
    assert (abs(vna.trace(1)[0]), abs(vna.trace(2)[0])) == pytest.approx((1, 0.1))


@pytest.mark.parametrize("ideal", [True, False])
def test_points_outside_the_band_are_not_a_number_and_reading_them_queues_the_band(start, ideal):
    vna = start(ideal=ideal)
    vna.send("SENS:FREQ:STAR 0.5GHz;STOP 3.5GHz", "SENS:SWE:POIN 7;MODE SING")
    pairs = vna.values("CALC:DATA? SDATA").reshape(7, 2)
    assert np.all(pairs[[0, -1]] == 9.91e37)
    np.testing.assert_allclose(np.hypot(*pairs[1:-1].T), 0.1, atol=0.01)
    assert vna.query("SYST:ERR?") == (
        '-221,"Settings conflict; the device has data only from 1 to 3 GHz (isolator), so sweep within that"'
    )
    assert vna.errors() == []


@pytest.mark.parametrize(
    ("band_hz", "sweep_hz"),
    [((0, 5e9), [10e6, 5e9]), ((2e9, 40e9), [2e9, 26.5e9]), ((75e9, 110e9), [10e6, 26.5e9])],
)
def test_the_first_sweep_covers_what_it_can_of_the_band(start, isolator, band_hz, sweep_hz):
    assert list(start(device=isolator(band_hz=band_hz)).values("SENS:X?")[[0, -1]]) == sweep_hz


def test_a_device_that_fails_gives_an_error_and_no_old_trace(vna, isolator):
    vna.sweep()
    vna.simulator.attach(isolator(forward="not a number"))
    vna.sweep()
    vna.write("CALC:DATA? SDATA")
    assert vna.errors() == [-310, -230]
    vna.simulator.attach(isolator())
    vna.sweep()
    assert abs(vna.trace()[0]) == pytest.approx(0.1)
