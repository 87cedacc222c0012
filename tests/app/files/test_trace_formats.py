"""Each format against values worked out by hand, and the ways in which a file can mislead."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from loomwave.app.errors import InputError
from loomwave.app.files import read_trace, traces
from loomwave.app.files.formats import number_rows

RI = "# GHz S RI R 50\n"
V2 = "[Version] 2.0\n# GHz S RI R 50\n[Number of Ports] {}\n{}\n[Network Data]\n{}\n[End]\n"
CITI = "CITIFILE A.01.00\nNAME DATA\nVAR FREQ MAG 2\nDATA S[1,1] {}\nVAR_LIST_BEGIN\n1e9\n2.45e9\nVAR_LIST_END\n"
CITI_RI = CITI.format("RI") + "BEGIN\n0,0.5\n-0.1,0\nEND\n"
HEAD = "Freq(GHz),S11(REAL),S11(IMAG)\n"
HALF_DB = "-6.020599913279624"
NOT_S11 = ("dB10(S11)", "dB20normalize(S11)", "abs(S11)**2", "|S11|^2")
POINT = " 1 0 2 0 3 0 4 0\n"


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    folder = tmp_path_factory.mktemp("formats")

    def read(name, text, ports=None):
        (folder / name).write_text(text, "utf-8")
        return read_trace(folder / name, ports)

    return read


SAME_ONE_PORT = [
    ("a.s1p", RI + "1 0 0.5\n2.45 -0.1 0"),
    ("a.txt", "Cotton, sample 2\n\n  # r 50 ri mhz s ! note\n 2450 -0.1 0\n\n1000 0 .5 ! first\n1000 0 .5\n"),
    ("a.s1p", "#\n1 0.5 90\n2.45 0.1 180\n"),
    ("a.s1p", f"# kHz DB\n1e6 {HALF_DB} 90\n2.45E6 -20 -180\n"),
    ("a.s1p", "# GHz S RI R 50,0;;\n1;0;0,5\n;;\n2,45;\u22120,1;0\n"),
    ("a.s1p", RI + "1, 0, 0.5\n2.45, -0.1, 0\n"),
    ("a.ts", V2.format(1, "[Begin Information]\n[Any] 1\n[End Information]", "1 0\n0.5\n2.45 -0.1 0")),
    ("a.cti", CITI_RI),
    ("a.cti", CITI_RI.lower().replace("0,0.5", "0;0,5").replace("-0.1,0", "-0,1;0")),
    ("a.dat", CITI.format("MAGANGLE") + "BEGIN\n0.5, 90\n0.1, 180\nEND\n"),
    ("a.cti", CITI.format("DBANGLE") + f"BEGIN\n{HALF_DB},90\n-20,180\nEND\n"),
    ("a.csv", "!CSV A.01.01\n\nBEGIN CH1_DATA\n" + HEAD + "1,0,0.5\n2.45,-0.1,0\nEND\n"),
    ("a.csv", "# Version 1.00\n#\nfreq[Hz];re:Trc1_S11;im:Trc1_S11;\n1e9;0;0,5;\n2,45e9;-0,1;0;\n"),
    ("a.csv", f"Frequency,2 points\nS11 Phase(°),Frequency (MHz),S11 Log Mag(dB)\n180,2450,-20\n90,1000,{HALF_DB}\n"),
    ("a.csv", f"f_GHz\t|S11|\tS11 angle (rad)\n1\t0.5\t{np.pi / 2}\n2.45\t0.1\t{np.pi}\n"),
    ("a.csv", '"Freq [GHz]","re(S(1,1)) []","im(S(1,1)) []"\n"1","0","0,5"\n"2,45","-0,1","0"\n'),
    ("a.csv", "Frequency,Mag,Phase,Note\n1000000000,0.5,90,dry\n2450000000,0.1,180,\n"),
    ("a.csv", "Frequency,Real,Imag\nGHz,,\n1,0,0.5\n2.45,-0.1,0\n"),
    ("a.csv", f"Freq(MHz),R,X\n1000,30,40\n2450,{450 / 11},0\n"),
    ("a.csv", f"Freq(GHz),S11 Real (Ω),S11 Imag (Ω)\n1,30,40\n2.45,{450 / 11},0\n"),
    ("a.csv", f"Freq(GHz),|Z| (ohm),Phase (deg)\n1,50,{np.degrees(np.arctan2(4, 3))}\n2.45,{450 / 11},0\n"),
    ("a.csv", "Freq(GHz),S11 Cotton Real,S11 Cotton Imag\n1,0,0.5\n2.45,-0.1,0\nMeasured by day\n"),
    ("a.csv", "Frekans (GHz),S11 re,S11 im,S11 sim re,S11 sim im\n1,0,0.5,1,1\n2.45,-0.1,0,1,1\n"),
    ("a.csv", "freq[GHz];reMem2[Trc1]_S11;imMem2[Trc1]_S11;reTrc1_S11;imTrc1_S11;\n1;1;1;0;.5;\n2.45;1;1;-.1;0;\n"),
    ("a.csv", f"Start,1e9,Stop,2e9\nPoints,2\nFreq(GHz),S11 Magnitude,S11 Phase\n1,{HALF_DB},90\n2.45,-20,180\n"),
    ("a.csv", f'"Freq [GHz]","dB(St(pin,pin)) []","ang_deg(St(pin,pin)) [deg]"\n1,{HALF_DB},90\n2.45,-20,180\n'),
    ("a.csv", f"f (GHz), |S[1][1]| (dB), arg(S[1][1]) (deg.)\n1,{HALF_DB},90\n2.45,-20,180\n"),
    ("a.csv", f"Frecuencia (GHz);S₁₁ (dB);Fase S_{{11}} (grados)\n1;{HALF_DB};90;dry\n2.45;-20;180\n"),
    ("a.csv", "f (GHz),S11\n1,0+0.5i\n2.45,-0.1\n"),
    ("a.csv", "Run,f (GHz),S11\ndry,1,0.5j\ndry,2.45,-1e-1 + 0i\n"),
    ("a.txt", f"% freq (GHz)   ReZ11   ImZ11\n 1   30   40\n 2.45   {450 / 11}   0\n"),
]


@pytest.mark.parametrize(("name", "text"), SAME_ONE_PORT)
def test_every_spelling_gives_the_same_trace(read, name, text):
    trace = read(name, text)
    assert trace.f.tolist() == [1e9, 2.45e9]
    assert trace.s[:, 0, 0] == pytest.approx([0.5j, -0.1], abs=1e-12)
    assert (trace.z0 == 50).all()


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize("kind", "ZYHG")
def test_only_version_1_normalises_circuit_parameters(read, version, kind):
    z = np.array([[120.0, 30], [45, 90]])
    h = np.array([[np.linalg.det(z), z[0, 1]], [-z[1, 0], 1]]) / z[1, 1]
    matrix, normaliser = {
        "Z": (z, 1 / 75),
        "Y": (np.linalg.inv(z), 75),
        "H": (h, [[1 / 75, 1], [1, 75]]),
        "G": (np.linalg.inv(h), [[75, 1], [1, 1 / 75]]),
    }[kind]
    data = "1 " + " ".join(f"{value} 0" for value in (matrix * (normaliser if version == 1 else 1)).T.flat)
    text = RI + data if version == 1 else V2.format(2, "[Two-Port Data Order] 21_12", data)
    trace = read("a.s2p", text.replace("S RI R 50", f"{kind} RI R 75"))
    assert trace.s[0] == pytest.approx((z - 75 * np.eye(2)) @ np.linalg.inv(z + 75 * np.eye(2)))
    assert (trace.z0 == 75).all()


@pytest.mark.parametrize(
    ("ports", "keyword", "count", "matrix"),
    [
        (2, "[Two-Port Data Order] 12_21", 4, [[1, 2], [3, 4]]),
        (2, "[two-port data order] 21_12", 4, [[1, 3], [2, 4]]),
        (3, "[Matrix Format] Lower", 6, [[1, 2, 4], [2, 3, 5], [4, 5, 6]]),
        (3, "[Matrix Format] Upper", 6, [[1, 2, 3], [2, 4, 5], [3, 5, 6]]),
        (3, "", 9, [[1, 2, 3], [4, 5, 6], [7, 8, 9]]),
    ],
)
def test_version_2_matrix_layouts(read, ports, keyword, count, matrix):
    data = "1 " + " ".join(f"{value + 1} 0" for value in range(count))
    assert read("a.ts", V2.format(ports, keyword, data)).s[0].tolist() == matrix


def test_a_falling_frequency_is_noise_data_only_with_five_values(read):
    assert read("a.s2p", f"{RI}2{POINT}3{POINT}1{POINT}").f.tolist() == [1e9, 2e9, 3e9]
    assert read("a.s2p", f"{RI}2{POINT}3{POINT}1 .7 .6 69 .4\n").f.tolist() == [2e9, 3e9]


def test_a_zero_written_as_minus_infinite_db_is_zero(read):
    assert read("a.s1p", "# GHz DB\n1 -inf 0\n").s.item() == 0


def test_csv_keeps_port_numbers_and_a_stated_reference(read):
    titles = ",".join(f"{name}({part})" for name in ("S44", "S34", "S43", "S33") for part in ("REAL", "IMAG"))
    text = f"! Z0 = 75 ohm\nFreq(Hz),{titles}\n1,.1,0,.2,0,.3,0,.4,0\n"
    assert read("a.csv", text).s[0].tolist() == [[0.4, 0.2], [0.3, 0.1]]
    fourth = read("a.csv", text, [4])
    assert (fourth.s.item(), fourth.z0.item()) == (0.1, 75)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.csv", "Freq(GHz),S11 re,S11 im,S21 re,S21 im\n1,.1,.2,.3,.4\n2,.1,.2,.3,.4\n"),
        ("a.s2p", RI + "1 .1 .2 .3 .4\n2 .1 .2 .3 .4\n"),
        ("a.csv", "!PARAMETER:,S21,S11\nPNT,FREQ1.GHZ,REAL1,IMAG1,FREQ2.GHZ,REAL2,IMAG2\n1,1,.3,.4,1,.1,.2\n"),
    ],
)
def test_a_one_path_trace_has_zeros_for_the_other_way(read, name, text):
    assert read(name, text).s[0].tolist() == [[0.1 + 0.2j, 0], [0.3 + 0.4j, 0]]
    assert read(name, text, [1]).s[0].item() == 0.1 + 0.2j


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.s1p", f"# GHz DB\n1 {HALF_DB}\n2.45 -20\n"),
        ("a.cti", CITI.format("MAG") + "BEGIN\n0.5\n0.1\nEND\n"),
        ("a.csv", f"Freq(GHz),S11(DB),S11(DEG)\n1,{HALF_DB},0\n2.45,-20,0\n1,{HALF_DB},0\n"),
        ("a.csv", f"Freq(GHz),VSWR\n1,3\n2.45,{11 / 9}\n"),
        ("a.csv", f"Freq(GHz),Return Loss (dB)\n1,{HALF_DB[1:]}\n2.45,20\n"),
        ("a.csv", f"Freq(GHz),Return Loss (dB)\n1,{HALF_DB}\n2.45,-20\n"),
        ("a.csv", f"Freq(GHz),S11\n1,{HALF_DB}\n2.45,-20\n"),
    ],
)
def test_a_magnitude_alone_is_read_as_such(read, name, text):
    trace = read(name, text)
    assert trace.s[:, 0, 0] == pytest.approx([0.5, 0.1])
    assert "INCOMPLETE" in trace.comments


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.s1p", RI + "1 0 .5\n2 0 0\n1 0 .6\n", "lines 2 and 4 give different values.*1000000000 Hz"),
        ("a.s2p", f"{RI}1{POINT}2 1 0 2 0\n", "line 3 has 5 values where 9"),
        ("a.s2p", f"{RI}3{POINT}2{POINT}1 1 0 2 0\n", "line 4 has 5 values where 9"),
        ("a.s1p", RI + "".join(f"{n} 0.1000 0.1234\n" for n in range(9))[:-3], "cut short: line 10 ends in '0.12'"),
        ("a.s2p", RI + "1 0 0\n2 0 0\n3 0 0\n", r"rename it to end in \.s1p"),
        ("a.s1p", "# GHz MA\n1 -3 10\n", "line 2 has the magnitude -3"),
        ("a.s1p", "# S RI\n2450000000 0 0\n", "line 2.*unit"),
        ("a.s1p", "# GHz S IR\n1 0 0\n", "line 1.*'ir'"),
        ("a.s1p", "# GHz S RI R 0\n1 0 0\n", "'0' as a reference"),
        ("a.s1p", RI + "1 0 0\n# MHz S RI R 50\n2 0 0\n", "line 3.*second option line"),
        ("a.s1p", "# MHz RI\n1.234,5 0 0\n", "line 2 has '1.234,5'.*thousands"),
        ("a.s1p", "# MHz RI\n1,234 0.5 0\n", "'1,234'.*'0.5'.*decimal mark"),
        ("a.s1p", "# MHz RI\n1,234 0 0\n", "'1,234', which could be thousands"),
        ("a.s1p", RI + "1 1_0 0\n", "line 2 has '1_0'"),
        ("a.s1p", RI + "1 1e999 0\n", "line 2.*finite"),
        ("a.s1p", RI + "1 0 0\n! Port Impedance 40 0\n2 0 0\n", "do not cover"),
        ("a.ts", "[Version] 2.0\n#\n[Number of Ports] 2\n[Reference] 50", "no data"),
        ("a.ts", V2.format(3, "[Reference] 50 50", "1" + " 0" * 18), "2 impedances for 3 ports"),
        ("a.ts", V2.format(1, "[Number of Frequencies] 2", "1 0 0"), "announces 2 frequencies, but it holds 1"),
        ("a.ts", V2.format(2, "", "1" + POINT), "Data Order"),
        ("a.ts", V2.format(2, "[Mixed-Mode Order] D1,2 C1,2", "1" + POINT), "mixed-mode"),
        ("a.ts", V2.format(999999, "", "1 0 0"), "at most 64"),
        ("a.cti", CITI_RI[:-4], "line 9 has no end"),
        ("a.cti", CITI_RI.replace("0,0.5\n", ""), "1 points where VAR announces 2"),
        ("a.cti", CITI_RI.replace("S[1,1]", "a1/b1"), "holds A1/B1, and no S-parameters"),
        ("a.cti", CITI_RI.replace("FREQ", "TIME"), "sweep of TIME"),
        ("a.cti", CITI_RI.replace("MAG 2", "MAG 999999999"), "500,000 points"),
        ("a.cti", CITI_RI * 2, "second package"),
        ("a.csv", "Freq,S11(REAL),S11(IMAG)\n2450,0,0\n", "no unit, so '2450'"),
        ("a.csv", "Freq(Hz),S11(DB),S11 phase\n1,-3,1.5\n2,-3,1.2\n", "degrees or radians"),
        ("a.csv", "Freq(Hz),S11 lin mag,S11 deg\n1,-3,10\n", "magnitude -3"),
        ("a.csv", "Freq(Hz),Real,Imag\n1,48,3\n", "may be in ohms"),
        ("a.csv", "Trace S21\nFreq(Hz),Real,Imag\n1,.4,.3\n", "mentions S21"),
        ("a.csv", "Freq(Hz),R (kohm),X (kohm)\n1,.4,.3\n", "kohm"),
        ("a.csv", "Freq(Hz),a1/b1(REAL),a1/b1(IMAG)\n1,.4,.3\n", "a1/b1.*ratios"),
        ("a.csv", "Frequency, Formatted Data, Formatted Data\n1e9,-3,0\n", "Formatted Data"),
        ("a.csv", "1e9,0.1,0.2\n", "no row of column titles"),
        ("a.csv", HEAD + "1,0,5,0,2\n", "line 2.*5 values.*semicolons"),
        ("a.csv", HEAD + "1,0,0\n2,0\n", "line 3.*cut short"),
        ("a.csv", HEAD + "1,nan,0\n2,0,0\n", "line 2 has 'nan'"),
        ("a.csv", HEAD + "#DIV/0!,0,0\n2,0,0\n", "line 2 has '#DIV/0!'"),
        ("a.s1p", RI + "1 0 0\n#N/A 0 0\n", "line 3 has '#N/A'"),
        ("a.csv", "BEGIN\n" + HEAD + "1,0,0\n", "no END"),
        ("a.csv", HEAD + "1,0,0\n" + HEAD + "2,0,0\n", r"line 1.*line 3\) are two traces"),
        ("a.csv", HEAD + "1,0,0\nlost\n2,0,0\n", "line 3, 'lost'.*Correct"),
        ("a.csv", HEAD + "1,0\n2,0\n3,0\n", "line 2.*Give each title a column"),
        ("a.s1p", RI + "1 0 0 0\n2 0 0 0\n3 0 0 0\n", "4 values, which fits no number of ports"),
        ("a.s1p", RI + "1 0 0\n2 0\n3 0 0\n", "line 3 has 2 values where 3 belong. Correct"),
        ("a.s1p", RI + "1,0,5,0,2\n2,0,5,0,3\n3,0,5,0,4\n", "5 values"),
        ("a.csv", "Freq(GHz),Gain (dB),Phase (deg)\n1,-3,10\n", "neither a magnitude"),
        ("a.csv", "Freq(GHz),Glass 21 (dB)\n1,-3\n", "do not name"),
        ("a.csv", "Freq(GHz),S11 Admittance Real,S11 Admittance Imag\n1,.02,.01\n", "do not name"),
        *(("a.csv", f"Freq(GHz),{title}\n1,.3\n", "do not name") for title in NOT_S11),
        ("a.csv", "Freq(GHz),S11 free (dB),S11 cap (deg)\n1,-3,10\n", "of two traces"),
        ("a.txt", "freq\tS(1,1)\n2.0 GHz\t0.8 / -134\n", "line 2"),
        ("a.csv", "Freq(GHz),S11 Delay(s)\n1,-3\n", "do not name"),
        ("a.csv", "Freq(GHz),S11 dry dB,S11 wet dB\n1,-3,-4\n", "two traces"),
        ("a.csv", "Freq(GHz),S11\n1,0.3\n2,0.4\n", "does not say whether it is in dB"),
        ("a.csv", "Freq(GHz),S11 dB\n1,0.3\n2,14\n3,0.4\n", "return loss"),
        ("a.csv", "Freq(GHz),S11 Real(Ohm),S11 Imag(Ohm)\n1,.1,.2\n2,.2,.3\n3,.3,.4\n", "titled as ohms"),
        ("a.csv", "Freq(GHz),Real,Imag\n1,-.3,0\n2,-.9,0\n3,-.4,0\n", "all zero"),
        ("a.csv", "Freq(GHz),S11 dB\n1,-3\nFreq(GHz),S11 deg\n2,10\n", "not all on the same frequencies"),
    ],
)
def test_what_could_mislead_is_refused_with_its_cause(read, name, text, cause):
    with pytest.raises(InputError, match=cause):
        read(name, text)


@pytest.mark.parametrize(("name", "text"), [SAME_ONE_PORT[0], ("a.cti", CITI_RI), ("a.csv", HEAD + "1,0,0\n2,0,0\n")])
def test_every_format_keeps_the_limit_on_points(read, monkeypatch, name, text):
    monkeypatch.setattr(number_rows, "MOST_POINTS", 1)
    with pytest.raises(InputError, match="more than 1 points"):
        read(name, text)


@settings(max_examples=200)
@given(
    sample=st.sampled_from(SAME_ONE_PORT),
    place=st.integers(0, 200),
    lost=st.sampled_from([0, 1, 2, 5, 999]),
    added=st.text('019 .,;\t\n!#-e[]"SZ', max_size=4) | st.sampled_from(["1e999", "-inf"]),
)
def test_a_damaged_file_gives_a_sound_trace_or_a_message(read, sample, place, lost, added):
    name, text = sample
    place %= len(text)
    try:
        trace = read(name, text[:place] + added + text[place + lost :])
    except InputError as error:
        message = str(error)
    else:
        assert np.isfinite(trace.s).all()
        assert (np.diff(trace.f) > 0).all()
        return
    assert name in message


@pytest.mark.parametrize(("head", "row"), [(RI, "1 0 0\n"), (HEAD, "1,0,0\n"), (CITI_RI[:-4], "0,0\n")])
def test_reading_stops_soon_after_the_limit(monkeypatch, head, row):
    def endless():
        yield head
        yield from [row * 1000] * 60
        raise AssertionError("It read on.")

    monkeypatch.setattr(number_rows, "MOST_POINTS", 2000)
    with pytest.raises(InputError, match="more than 2,000 points"):
        traces._data_in(number_rows.TraceText(endless()), "a", None)


@pytest.mark.parametrize(
    ("titles", "row", "first_column"),
    [
        ("S21 dB,Phase (deg)", "-20,90", [0, 0.1j]),
        ("S11 dB,Phase (deg),S21 dB,Phase (deg)", "-20,180,-20,90", [-0.1, 0.1j]),
        ("S11 dB,S21 dB,Phase (deg)", "-20,-20,90", [0.1, 0.1]),
    ],
)
def test_a_bare_phase_goes_with_its_neighbour_or_with_none(read, titles, row, first_column):
    assert read("a.csv", f"Freq(GHz),{titles}\n1,{row}\n").s[0, :, 0] == pytest.approx(first_column)
