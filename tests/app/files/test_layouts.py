"""Makers' layouts, and one trace in each of them, saved again in the usual ways."""

import io
import re

import numpy as np
import openpyxl
import pytest
from command import codes, refusal, run, run_json
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import CASES, FULLWAVE
from synthetic import network

from loomwave.app.files import read_trace, write_trace
from loomwave.app.project import Project

FIRST = 0.139396 + 0.862980j
COTTON = ("--lengths", "107.68,41.78", "--widths", "6.65", "--height", "2.3", "--sheet-resistance", "0.0131")
FREE, CAPPED = (FULLWAVE / f"patch_cotton_copper_{name}.s1p" for name in ("plate", "cap180"))


@pytest.mark.parametrize(
    ("name", "told"),
    [
        ("pna_smith_ohms.csv", ["left-out"]),
        ("two_traces_in_s1p.s1p", ["left-out"]),
        *((name, []) for name in ("rs_matlab.dat", "complex_column.csv", "cst_re_im.txt")),
        *((name, []) for name in ("anritsu_logmag_phase.csv", "siglent_blocks.csv")),
        *((name, ["no-phase"]) for name in ("fieldfox_db_only.csv", "cst_db_only.txt", "rs_db_only.csv")),
    ],
)
def test_each_makers_file_gives_its_value(tmp_path, name, told):
    assert codes(run_json("convert", CASES / name, tmp_path / "a.s1p")) == told
    trace = read_trace(tmp_path / "a.s1p")
    assert (len(trace.f), trace.f[0]) == (31, 2.3e9)
    assert trace.s[0].item() == pytest.approx(abs(FIRST) if told == ["no-phase"] else FIRST, abs=1e-4)


def test_columns_that_are_stated_are_checked_used_and_stored(tmp_path):
    importing = ("import", tmp_path / "p", CASES / "ena_formatted.csv", "--sample", "a")
    assert "--columns" in refusal(*importing)
    assert "3 columns, but 2" in refusal(*importing, "--columns", "Hz,re")
    assert "'volts' is no kind" in refusal(*importing, "--columns", "Hz,re,volts")
    assert not (tmp_path / "p").exists()
    assert run(*importing, "--columns", "Hz,re,im").exit_code == 0
    [capture] = (project := Project(tmp_path / "p")).captures()
    assert capture.sweep.columns == ("Hz", "re", "im")
    assert project.trace(capture).s[0].item() == pytest.approx(FIRST, abs=1e-6)


def test_stated_columns_that_contradict_the_titles_or_do_nothing_are_remarked(tmp_path):
    def told(source, columns):
        return codes(run_json("convert", source, tmp_path / "a.s1p", "--columns", columns))

    assert told(CASES / "rs_matlab.dat", "Hz,dB,deg") == []
    assert told(CASES / "rs_matlab.dat", "Hz,dB,rad") == ["columns-overridden"]
    assert told(CASES / "edge.s1p", "Hz,re,im") == ["simulated", "no-effect"]


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("Freq(MHz),SWR,R,X\n100,1,75,0\n", "columns-disagree"),
        ("Freq(GHz),S11 dB,S11 deg\n1,.8,10\n2,.3,20\n3,.8,30\n", "columns-disagree"),
        ("Freq(GHz),S11 dB,S11 deg\n1,-3,3.1\n2,-3,-3.1\n", "columns-disagree"),
        ("!S1P File: Measurement: S21:\n# GHz S RI\n1 .9 .1\n", "columns-disagree"),
        ("Freq(Hz),re,im\n2.4,.1,.1\n", "frequency-unit"),
        ("! Zref = 75\nFreq(GHz),re,im\n1,.1,.1\n", "renormalised"),
        ("! CORRECTION1 OFF\nFreq(GHz),re,im\n1,.1,.1\n", "correction-off"),
    ],
)
def test_what_is_odd_in_a_file_is_told(tmp_path, text, code):
    (tmp_path / "a.csv").write_text(text)
    assert codes(run_json("convert", tmp_path / "a.csv", tmp_path / "a.s1p"))[0] == code


def test_sheets_may_be_named_after_their_parameters(tmp_path):
    book = openpyxl.Workbook()
    for name, real in (("S21", 0.9), ("S11", 0.1)):
        for row in (["Freq (GHz)", "Real", "Imag"], [1, real, 0.2]):
            (book[name] if name in book else book.create_sheet(name)).append(row)
    book.save(tmp_path / "a.xlsx")
    assert read_trace(tmp_path / "a.xlsx").s[0, :, 0].tolist() == [0.1 + 0.2j, 0.9 + 0.2j]


def test_both_switch_terms_may_come_in_one_file_and_zeros_are_questioned():
    lines, terms = (CASES / "raw_long.s2p", CASES / "raw_short.s2p"), CASES / "switch_terms.s2p"
    for arguments in ((*lines, "--switch-terms", terms), ("--switch-terms", terms, *lines)):
        answer = run_json("lines", *arguments, *COTTON)
        assert answer["attenuation_db_per_m"]["value"] == pytest.approx(1.82, abs=0.01)
    zeros = run_json("lines", *lines, "--switch-terms", f"{terms}:1", f"{terms}:2", *COTTON)
    assert "switch-terms-doubtful" in codes(zeros)


@pytest.mark.parametrize(("port", "filler"), [(0, 0), (0, 1), (0, 1e-10), (1, 0), (1, 0.02j)])
def test_an_antenna_saved_as_a_two_port_just_works(tmp_path, port, filler):
    paths = [tmp_path / "free.s2p", tmp_path / "cap.s2p"]
    for source, path in zip(map(read_trace, (FREE, CAPPED)), paths, strict=True):
        s = np.full((len(source.f), 2, 2), filler, complex)
        s[:, port, port] = source.s[:, 0, 0]
        write_trace(path, network(source.f, s))
    right = run_json("efficiency", FREE, CAPPED)["efficiency"]
    assert run_json("efficiency", *paths)["efficiency"] == right
    run("import", tmp_path / "p", *paths, "--sample", "a")
    assert run_json("solve", tmp_path / "p", "a")["efficiency"] == right


def test_a_method_says_what_a_trace_lacks(tmp_path):
    assert "no phase" in refusal("efficiency", CASES / "rs_db_only.csv", CAPPED)
    line = read_trace(FULLWAVE / "line_cotton_copper_long.s2p")
    assert "joined" in refusal("efficiency", FULLWAVE / "line_cotton_copper_long.s2p", CAPPED)
    one_way = line.s * [1, 0]
    for s, cause in (
        (np.abs(line.s), "no phase"),
        (one_way * [[0], [1]], "no measurement of S11"),
        (one_way * [[0], [1]] + np.array([0, 1]), "no measurement of S11"),
    ):
        write_trace(tmp_path / "a.s2p", network(line.f, s))
        assert cause in refusal("lines", tmp_path / "a.s2p", FULLWAVE / "line_cotton_copper_short.s2p", *COTTON)


def test_a_trace_without_its_phase_is_not_renormalised(tmp_path):
    (tmp_path / "a.csv").write_text("Z0 = 75\nFreq(GHz),S11 dB\n1,-3\n2,-4\n")
    assert "renormalising needs" in refusal("convert", tmp_path / "a.csv", tmp_path / "a.s1p")


def parts(s):
    z = 50 * (1 + s) / (1 - s)
    found = {"re": s.real, "im": s.imag, "lin": abs(s), "db": 20 * np.log10(abs(s)), "r": z.real, "x": z.imag}
    return found | {"deg": np.angle(s, deg=True), "rad": np.angle(s)}


# For each block: the lines above its rows, a row, and the lines below. `|` is the separator.
LAYOUTS = {
    "touchstone": [("# Hz S RI R 50", "{hz}|{re}|{im}", "")],
    "touchstone in dB": [("# GHz S DB R 50", "{ghz}|{db}|{deg}", "")],
    "touchstone 2": [("[Version] 2.0\n# Hz S MA\n[Number of Ports] 1\n[Network Data]", "{hz}|{lin}|{deg}", "[End]")],
    "two traces in s1p": [("# GHz S MA R 50", "{ghz}|{lin}|{deg}|{re}|{im}", "")],
    "citifile": [
        ("CITIFILE A.01.00\nVAR FREQ MAG 7\nDATA S11 RI\nVAR_LIST_BEGIN", "{hz}", "VAR_LIST_END"),
        ("BEGIN", "{re}|{im}", "END"),
    ],
    "pna": [("!CSV A.01.01\nBEGIN CH1_DATA\nFreq(Hz)|S11(DB)|S11(DEG)", "{hz}|{db}|{deg}", "END")],
    "pna smith": [("BEGIN CH1_DATA\nFreq(Hz)|S11 SMITH Real(Ohm)|S11 SMITH Imag(Ohm)", "{hz}|{r}|{x}", "END")],
    "pna channels": [
        ("BEGIN CH1_DATA\nFreq(Hz)|S11 Log Mag(dB)", "{hz}|{db}", "END"),
        ("BEGIN CH2_DATA\nFreq(Hz)|S11 Phase(°)", "{hz}|{deg}", "END"),
    ],
    "fieldfox": [("! DATA Freq|S11 Real|S11 Imag\n! FREQ UNIT GHz\nBEGIN", "{ghz}|{re}|{im}", "END")],
    "rohde": [("% Version 1.00\n%freq[Hz];db:Trc1_S11;ang:Trc1_S11;", "{hz}|{db}|{deg}|", "")],
    "pandas": [("|Frequency|S11", "{n}|{hz}|({re}{im:+}j)", "")],
    "matlab": [("f_GHz|S11", "{ghz}|{re}{im:+}i", "")],
    "cst": [('#"Frequency / GHz"|"S1,1 (1) [Re]"|"S1,1 (1) [Im]"|"Ref.Imp. [Re]"\n#-----', "{ghz}|{re}|{im}|50", "")],
    "hfss": [('"Freq [GHz]"|"mag(S(1,1)) []"|"ang_rad(S(1,1)) [rad]"', "{ghz}|{lin}|{rad}", "")],
    "anritsu": [("!PARAMETER:|S11\nPNT|FREQ1.GHZ|LOGMAG1|PHASE1.DEG", "{n}|{ghz}|{db}|{deg}", "")],
    "siglent": [
        ("Meas Type|S11\nFormat|Log Mag\nFrequency|Value", "{hz}|{db}", ""),
        ("Meas Type|S11\nFormat|Phase\nFrequency|Value", "{hz}|{deg}", ""),
    ],
    "units below": [("Frequency|Real|Imag\nGHz||", "{ghz}|{re}|{im}", "")],
    "ena": [('"# Channel 1"\nFrequency|Formatted Data|Formatted Data', "{hz}|{re}|{im}", "")],
    "bare": [("", "{hz}|{re}|{im}", "")],
}


def as_workbook(text):
    book = openpyxl.Workbook()
    for line in text.split("\n"):
        book.active.append([float(cell) if re.fullmatch(r"-?[0-9.]+", cell) else cell for cell in line.split("|")])
    book.save(file := io.BytesIO())
    return file.getvalue()


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("layouts")


@pytest.mark.parametrize("layout", LAYOUTS)
@settings(max_examples=30)
@given(
    seed=st.integers(0, 99),
    marks=st.sampled_from([",.", ";.", ";,", "\t.", "\t,", "|."]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    line_end=st.sampled_from(["\n", "\r\n", "\r"]),
    title=st.sampled_from(["", "Cotton at 23 °C\n\n", "Lab 4|2024-05-01\n||\n", "Frequency sweep\nPoints|7\n"]),
)
def test_every_layout_gives_the_same_numbers_however_it_was_saved(
    folder, layout, seed, marks, encoding, line_end, title
):
    random = np.random.default_rng(seed)
    hertz = 2.3e9 + 12.5e6 * np.arange(7)
    s = random.uniform(0.1, 0.9, 7) * np.exp(1j * np.radians(random.uniform(-30, 30) + 50 * np.arange(7)))
    text = title
    for above, row, below in LAYOUTS[layout]:
        points = ({key: float(each[n]) for key, each in parts(s).items()} for n in range(7))
        rows = "\n".join(row.format(n=n, hz=int(hertz[n]), ghz=hertz[n] / 1e9, **each) for n, each in enumerate(points))
        text += f"{above}\n{rows.replace('.', marks[1])}\n{below}\n"
    path = folder / ("a.s1p" if layout == "two traces in s1p" else "a.txt")
    is_workbook = marks[0] == "|"
    path.write_bytes(
        as_workbook(text) if is_workbook else text.replace("|", marks[0]).replace("\n", line_end).encode(encoding)
    )
    trace = read_trace(path, columns=["Hz", "re", "im"] if layout in ("ena", "bare") else None)
    assert trace.f.tolist() == hertz.tolist()
    assert trace.s[:, 0, 0] == pytest.approx(s, abs=1e-12)
