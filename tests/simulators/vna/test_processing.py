"""The settings that alter data silently, in both dialects."""

import numpy as np
import pytest
import skrf

GRID = np.linspace(1e9, 3e9, 201)


@pytest.fixture(params=["N5242A", "E5071C"])
def analyzer(request, start):
    """Shows S11. `matrix()` and `formatted()` read in its dialect."""
    vna = start(request.param, ideal=True)
    if request.param == "E5071C":
        vna.matrix, vna.formatted = vna.ena_s_matrix, lambda: vna.ena_values("CALC:PAR1:SEL;:CALC:DATA:FDAT?")[::2]
    else:
        vna.matrix, vna.formatted = vna.s_matrix, lambda: vna.values("CALC:DATA? FDATA")
    return vna


def test_port_extension_takes_its_delay_out_of_each_pass(analyzer, isolator):
    truth = isolator().s_parameters(GRID)
    analyzer.send("SENS:CORR:EXT:PORT2 100ps")
    np.testing.assert_allclose(analyzer.matrix(), truth, atol=1e-7)
    assert analyzer.query("SENS:CORR:EXT?;EXT ON;EXT?") == "0;1"
    turn = np.exp(2j * np.pi * GRID * 100e-12)[:, None, None]
    np.testing.assert_allclose(analyzer.matrix(), truth * turn ** np.array([[0, 1], [1, 2]]), atol=1e-7)


def test_the_fixture_converts_port_impedances_as_scikit_rf_does(analyzer, isolator):
    network = skrf.Network(f=GRID, f_unit="Hz", s=isolator().s_parameters(GRID), z0=50)
    analyzer.send("CALC:FSIM:SEND:ZCON:STAT ON;PORT1:Z0 75;:CALC:FSIM:SEND:ZCON:PORT2:Z0 20")
    np.testing.assert_allclose(analyzer.matrix(), network.s, atol=1e-7)
    assert analyzer.query("CALC:FSIM:STAT?;STAT ON;STAT?") == "0;1"
    network.renormalize([75, 20])
    np.testing.assert_allclose(analyzer.matrix(), network.s, atol=1e-7)
    analyzer.send("CALC:FSIM:STAT OFF", "SENS:CORR:IMP:INP:MAGN 75")
    network.renormalize(75)
    np.testing.assert_allclose(analyzer.matrix(), network.s, atol=1e-7)


@pytest.mark.parametrize(
    ("header", "value", "before", "after", "real_part"),
    [
        ("CORR:EDEL:TIME", "0.25ns", "+0.00000000000E+000", "+2.50000000000E-010", -0.1),
        ("CORR:OFFS:PHAS", "60", "+0.00000000000E+000", "+6.00000000000E+001", 0.05),
        ("SMO", "ON", "0", "1", 0.1 * (1 + 2 * np.cos(np.pi / 50)) / 3),
        ("MATH:FUNC", "DIV", "NORM", "DIV", 1),
        ("FILT:TIME:STAT", "ON", "0", "1", 0.1),
        ("TRAN:TIME:STAT", "ON", "0", "1", 0.1),
    ],
)
def test_a_trace_setting_reads_back_and_spares_the_complex_data(
    analyzer, isolator, header, value, before, after, real_part
):
    analyzer.send("CALC:FORM REAL", "CALC:MATH:MEM")
    assert analyzer.query(f"CALC:{header}?;:CALC:{header} {value};:CALC:{header}?") == f"{before};{after}"
    assert analyzer.formatted()[100] == pytest.approx(real_part, rel=1e-5)
    np.testing.assert_allclose(analyzer.matrix(), isolator().s_parameters(GRID), atol=1e-7)


def test_conversion_has_a_spelling_in_each_family(start):
    ena, pna = start("E5071C", ideal=True), start("N5222B", ideal=True)
    ena.send("CALC:FORM REAL;CONV ON")
    pna.send("CALC:FORM REAL;MEAS1:CONV:FUNC ZREF")
    ohms = ena.ena_values("CALC:DATA:FDAT?")[200], pna.values("CALC:DATA? FDATA")[100]
    assert ohms == pytest.approx([50 * 1.1 / 0.9] * 2, rel=1e-5)
