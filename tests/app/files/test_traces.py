import contextlib
import os
import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from synthetic import network, noise

from loomwave.app.errors import InputError
from loomwave.app.files import read_trace, write_trace
from loomwave.app.files.atomic import write_atomically
from loomwave.app.files.touchstone import format_touchstone, parse_touchstone

GOOD = "! 23 °C\n# GHz S RI R 50\n1 0.1 0 0.2 0 0.3 0 0.4 0\n2 0.1 0 0.2 0 0.3 0 0.4 0\n"


@given(ports=st.integers(1, 5), seed=st.integers(0, 99), comment=st.text() | st.just("Port Impedance 1 0\n# GHz"))
def test_round_trip_is_exact_whatever_the_comment(ports, seed, comment):
    random = np.random.default_rng(seed)
    written = network(np.cumsum(random.uniform(1, 1e9, 3)), noise(random, (3, ports, ports), 1))
    read = parse_touchstone(format_touchstone(written, [comment]), f"a.s{ports}p")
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
        assert np.isfinite(parse_touchstone("# Hz S RI\n" + text, "a.s1p").s).all()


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
