"""Other programs' files, against scikit-rf's parser where it is right and against plain readings elsewhere."""

import re

import numpy as np
import pytest
from reference import shared
from skrf.io.touchstone import Touchstone

from loomwave.app.errors import InputError
from loomwave.app.files import is_uncorrected, read_trace


@pytest.mark.parametrize(
    "name",
    [
        "formats/scikit-rf/Agilent_E5071B.s4p",
        "formats/scikit-rf/BFU520_05V0_010mA_NF_SP.s2p",
        "formats/scikit-rf/RS_ZVR_1.20_beta_f.s2p",
        "formats/scikit-rf/ansys.ts",
        "formats/scikit-rf/double_option_line.s2p",
        "formats/scikit-rf/ex_17.ts",
        "formats/scikit-rf/hfss_twoport.s2p",
        "formats/scikit-rf/test_encoding_ISO-8859-1.s2p",
        "formats/scikit-rf/test_encoding_UTF-8-SIG.s2p",
        "measured/fr4-five-lines/line_2_5mm.s2p",
        "measured/fr4-pair/MSL100.s2p",
    ],
)
def test_touchstone_s_parameters_agree_with_scikit_rf(name):
    ours, theirs = read_trace(shared(name)), Touchstone(shared(name))
    np.testing.assert_allclose(ours.f, theirs.f, rtol=1e-15)
    np.testing.assert_allclose(ours.s, theirs.s, rtol=1e-12)
    assert np.array_equal(ours.z0, theirs.z0)
    assert ours.s_def == (theirs.s_def or "power")


def test_version_1_impedances_are_normalised():
    path = shared("formats/scikit-rf/ex_9.s1p")
    megahertz, size, angle = np.loadtxt(path, comments=["!", "#"]).T
    trace = read_trace(path)
    assert trace.f == pytest.approx(megahertz * 1e6)
    assert trace.z[:, 0, 0] == pytest.approx(75 * size * np.exp(1j * np.radians(angle)))


def test_hybrid_parameters():
    path = shared("formats/scikit-rf/ex_12.ts")
    values = np.loadtxt(path, comments=["!", "#", "["])
    h11, h21, h12, h22 = values[1::2] * np.exp(1j * np.radians(values[2::2]))
    s = [[(h11 - 1) * (h22 + 1) - h12 * h21, 2 * h12], [-2 * h21, (1 + h11) * (1 - h22) + h12 * h21]]
    trace = read_trace(path)
    assert trace.s[0] == pytest.approx(np.array(s) / ((h11 + 1) * (h22 + 1) - h12 * h21))
    assert (trace.f.item(), trace.z0.tolist()) == (2e3, [[1, 1]])


@pytest.mark.parametrize(
    ("name", "blocks", "band_hz"),
    [
        ("hftools/dd_test_seg.citi", [[0, 2], [1, 3]], [50e6, 40.05e9]),
        ("hftools/seg_sweep.citi", [[0]], [1e9, 21e9]),
        ("hftools/flush_thru.cti", [[3, 2], [1, 0]], [220e9, 325e9]),
        ("scikit-rf/test_1p_citi_2_ri.cti", [[0]], [1, 5]),
        ("scikit-rf/test_2p_only_freq_VAR.cti", [[0, 1], [2, 3]], [1e4, 1e11]),
    ],
)
def test_each_citifile_block_lands_in_its_place(name, blocks, band_hz):
    path = shared(f"formats/{name}")
    texts = re.findall(r"(?ms)^BEGIN\s+(.*?)^END", path.read_text())
    arrays = np.array([np.loadtxt(text.splitlines(), delimiter=",") @ [1, 1j] for text in texts])
    trace = read_trace(path)
    assert np.array_equal(trace.s, arrays[np.array(blocks)].transpose(2, 0, 1))
    assert trace.f[[0, -1]].tolist() == band_hz
    assert (trace.z0 == 50).all()


def test_receiver_readings_are_refused_by_name():
    with pytest.raises(InputError, match=r"A,1.*R1,1.*receiver"):
        read_trace(shared("formats/scikit-rf/pna_csv_reim.csv"))


def test_an_analyzers_own_word_on_correction():
    assert is_uncorrected(read_trace(shared("measured/short-pair-raw/thru.s2p")))
    assert not is_uncorrected(read_trace(shared("formats/scikit-rf/Agilent_E5071B.s4p")))
