import contextlib
import os
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from skrf.network import z2s
from synthetic import network, noise

from loomwave.app.errors import InputError
from loomwave.app.files import is_simulated, is_uncorrected, read_trace, write_trace
from loomwave.app.files.atomic import write_atomically
from loomwave.app.files.formats.number_rows import TraceText
from loomwave.app.files.formats.touchstone import touchstone_data
from loomwave.app.files.formats.touchstone_writer import format_touchstone
from loomwave.app.files.marks import SIMULATED_MARK
from loomwave.app.files.traces import network_of

GOOD = "! 23 °C\n# GHz S RI R 50\n1 0.1 0 0.2 0 0.3 0 0.4 0\n2 0.1 0 0.2 0 0.3 0 0.4 0\n"


@given(ports=st.integers(1, 5), seed=st.integers(0, 99), comment=st.text() | st.just("Port Impedance 1 0\n# GHz"))
def test_round_trip_is_exact_whatever_the_comment(ports, seed, comment):
    random = np.random.default_rng(seed)
    written = network(np.cumsum(random.uniform(1, 1e9, 3)), noise(random, (3, ports, ports), 1))
    read = touchstone_data(TraceText([format_touchstone(written, [comment])]), f"a.s{ports}p").network()
    assert (read.f.tolist(), read.s.tolist(), read.z0.tolist()) == (
        written.f.tolist(),
        written.s.tolist(),
        written.z0.tolist(),
    )


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "latin-1"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_s21_comes_second_in_any_encoding(tmp_path, encoding, line_end):
    path = tmp_path / "a.S2P"
    path.write_bytes(GOOD.replace("\n", line_end).encode(encoding))
    assert read_trace(path).s[1].tolist() == [[0.1, 0.3], [0.2, 0.4]]


@pytest.mark.parametrize(
    "text", ["", GOOD[:-9], GOOD.replace("#", "!"), GOOD.replace("0.4", "nan"), "# GHz S RI R 50\n"]
)
def test_a_broken_file_is_refused_by_name(tmp_path, text):
    (tmp_path / "broken.s2p").write_text(text)
    with pytest.raises(InputError, match=r"broken\.s2p"):
        read_trace(tmp_path / "broken.s2p")


@given(st.text("0123456789 .\n!#-eGHzSRIMA[]", max_size=60))
def test_any_text_gives_a_trace_or_a_clear_error(text):
    with contextlib.suppress(InputError):
        assert np.isfinite(touchstone_data(TraceText(["# Hz S RI\n" + text]), "a.s1p").network().s).all()


@pytest.mark.parametrize("protocol", [0, 5])
def test_a_pickle_is_never_loaded(tmp_path, protocol):
    class Telltale:
        def __reduce__(self):
            return os.mkdir, (str(tmp_path / "loaded"),)

    (tmp_path / "a.s2p").write_bytes(pickle.dumps(Telltale(), protocol))
    with pytest.raises(InputError):
        read_trace(tmp_path / "a.s2p")
    assert not (tmp_path / "loaded").exists()


def test_the_name_must_fit_the_ports(tmp_path):
    with pytest.raises(InputError, match=r"\.s1p"):
        write_trace(tmp_path / "a.s2p", network([1e9], [0.5]))


def test_a_failed_write_leaves_the_old_content_and_no_litter(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    write_atomically(tmp_path / "a", "old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match="No space"):
        write_atomically(tmp_path / "a", "new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_ports_are_chosen_by_argument_or_by_the_names_ending(tmp_path):
    s = noise(np.random.default_rng(0), (2, 4, 4), 1)
    write_trace(tmp_path / "a.s4p", network([1e9, 2e9], s))
    assert np.array_equal(read_trace(tmp_path / "a.s4p", [3, 1]).s, s[:, [2, 0]][:, :, [2, 0]])
    assert np.array_equal(read_trace(tmp_path / "a.s4p:1,3").s, s[:, ::2, ::2])
    assert np.array_equal(read_trace(tmp_path / "a.s4p:2").s[:, 0, 0], s[:, 1, 1])


@pytest.mark.parametrize(
    ("ending", "ports", "cause"),
    [(":3", None, "no port 3, only 1, 2"), (":0", None, "no port 0"), ("", [1, 1], "different"), (":1", [2], "twice")],
)
def test_a_wrong_choice_of_ports_is_refused(tmp_path, ending, ports, cause):
    (tmp_path / "a.s2p").write_text(GOOD, "utf-8")
    with pytest.raises(InputError, match=cause):
        read_trace(tmp_path / f"a.s2p{ending}", ports)


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such names")
def test_a_file_whose_name_ends_like_ports_is_read_whole(tmp_path):
    (tmp_path / "at 12:1").write_text(GOOD, "utf-8")
    assert read_trace(tmp_path / "at 12:1").nports == 2


@pytest.mark.parametrize("reference", [[50, 75], [50 + 20j, 50 + 20j], [[40, 40], [60, 60], [70, 70]]])
def test_a_reference_that_one_r_cannot_state_is_renormalised_on_writing(tmp_path, reference):
    z = np.tile([[70 + 5j, 20], [20, 30 - 9j]], (3, 1, 1))
    z0 = np.broadcast_to(reference, (3, 2)).copy()
    write_trace(tmp_path / "a.s2p", network_of(np.array([1e9, 2e9, 3e9]), z2s(z, z0), z0))
    read = read_trace(tmp_path / "a.s2p")
    assert (read.z0 == 50).all()
    assert read.z == pytest.approx(z)


@pytest.mark.parametrize(
    ("comment", "simulated", "uncorrected"),
    [
        (f"!: {SIMULATED_MARK}", True, False),
        ("!: Correction: OFF", False, True),
        ("!: RAW: before the correction in software", False, True),
        ("!Correction: S11(Off) ", False, True),
        ("!Correction: S11(Full 1 Port)\n!S21(Off)", False, True),
        ("!Correction: S11(Full 2 Port(1,2))", False, False),
        ("!: Correction: on (S11(Off))", False, False),
    ],
)
def test_marks_are_read_and_survive_writing(tmp_path, comment, simulated, uncorrected):
    (tmp_path / "a.s2p").write_text(f"{comment}\n{GOOD}", "utf-8")
    write_trace(tmp_path / "b.s2p", read_trace(tmp_path / "a.s2p"))
    for read in (read_trace(tmp_path / "a.s2p"), read_trace(tmp_path / "b.s2p")):
        assert (is_simulated(read), is_uncorrected(read)) == (simulated, uncorrected)


@pytest.mark.parametrize("marks", [[], [SIMULATED_MARK, "Correction: OFF"]])
@pytest.mark.parametrize("lead", ["", "\n", "\r! ", "\u2028!: ", "\x00\udc80"])
def test_a_samples_name_neither_fakes_nor_hides_a_mark_or_keyword(tmp_path, marks, lead):
    names = [SIMULATED_MARK, "Correction: OFF", "Correction: on", "S11(Off)", "CITIFILE A.01.00", "[End]", "# GHz Z"]
    write_trace(tmp_path / "a.s1p", network([1e9], [0.5]), [*marks, *(f"Sample: {lead}{name}" for name in names)])
    read = read_trace(tmp_path / "a.s1p")
    assert is_simulated(read) == is_uncorrected(read) == bool(marks)
    assert (read.f.item(), read.s.item()) == (1e9, 0.5)


def test_a_file_above_the_size_limit_is_refused(tmp_path):
    with (tmp_path / "a.s2p").open("wb") as file:
        file.truncate(200 * 2**20 + 1)
    with pytest.raises(InputError, match="200 MB"):
        read_trace(tmp_path / "a.s2p")


def test_a_workbook_is_named_as_one(tmp_path):
    (tmp_path / "a.csv").write_bytes(b"PK\x03\x04\x14\x00\x06\x00")
    with pytest.raises(InputError, match="workbook"):
        read_trace(tmp_path / "a.csv")
