import numpy as np
import pytest
from command import codes, refusal, run, run_json
from synthetic import network, noise

from loomwave.app.files import is_simulated, is_uncorrected, read_trace, write_trace
from loomwave.app.files.marks import SIMULATED_MARK

S = noise(np.random.default_rng(1), (3, 4, 4), 0.2)


@pytest.fixture
def board(tmp_path):
    write_trace(tmp_path / "board.s4p", network([1e9, 2e9, 3e9], S), [SIMULATED_MARK, "Correction: OFF"])
    return tmp_path / "board.s4p"


def test_chosen_ports_are_written_exactly_and_stay_marked(board, tmp_path):
    answer = run_json("convert", board, tmp_path / "a.s2p", "--ports", "1,3")
    assert (answer["ports"], answer["points"], answer["renormalised"]) == ([1, 3], 3, False)
    assert codes(answer) == ["simulated", "correction-off"]
    written = read_trace(tmp_path / "a.s2p")
    assert np.array_equal(written.s, S[:, ::2, ::2])
    assert is_simulated(written)
    assert is_uncorrected(written)


def test_a_port_mismatch_says_what_the_file_holds_and_how_to_choose(board, tmp_path):
    message = refusal("convert", board, tmp_path / "a.s2p")
    assert "4-port" in message
    assert "--ports 1,2" in message
    assert "a.s1p" in refusal("convert", f"{board}:2", tmp_path / "a.s2p")
    assert ".s2p" in refusal("convert", board, tmp_path / "a.csv")
    assert list(tmp_path.iterdir()) == [board]


@pytest.mark.parametrize("ending", ["", ":4,3,2,1"])
def test_the_input_is_never_overwritten(board, ending):
    before = board.read_bytes()
    assert "overwritten" in refusal("convert", f"{board}{ending}", board)
    assert board.read_bytes() == before


def test_another_reference_is_renormalised_and_said(tmp_path):
    (tmp_path / "a.s1p").write_text("# MHz S MA R 75\n100 0 0\n")
    assert "from 75 ohm" in run("convert", tmp_path / "a.s1p", tmp_path / "b.s1p").stdout
    assert "# Hz S RI R 50\n" in (tmp_path / "b.s1p").read_text()
    assert read_trace(tmp_path / "b.s1p").s.item() == pytest.approx(0.2)


def test_a_through_between_unequal_references_becomes_a_plain_through(tmp_path):
    through = 2 * (50 * 75) ** 0.5 / 125
    (tmp_path / "a.s2p").write_text(f"# GHz S RI R 50 75\n1 0.2 0 {through} 0 {through} 0 -0.2 0\n")
    assert codes(run_json("convert", tmp_path / "a.s2p", tmp_path / "b.s2p")) == ["renormalised"]
    assert read_trace(tmp_path / "b.s2p").s[0] == pytest.approx(np.eye(2)[::-1], abs=1e-6)
    assert "50, 75 ohm" in refusal("convert", tmp_path / "a.s2p", tmp_path / "c.s2p", "--keep-reference")


def test_a_solvers_port_impedances_are_the_reference(tmp_path):
    (tmp_path / "a.s1p").write_text("# GHz S RI\n1 0 0\n! Port Impedance 30 40\n2 0 0\n! Port Impedance75 0\n")
    assert run_json("convert", tmp_path / "a.s1p", tmp_path / "b.s1p")["renormalised"]
    assert read_trace(tmp_path / "b.s1p").s[:, 0, 0] == pytest.approx([0.5j, 0.2])


def test_raw_ratios_labelled_one_ohm_are_questioned_and_can_be_kept(tmp_path):
    (tmp_path / "a.s1p").write_text("# HZ S RI R 1.00\n1e9 0.1 0.2\n")
    assert "reference-doubtful" in codes(run_json("convert", tmp_path / "a.s1p", tmp_path / "b.s1p"))
    assert run_json("convert", tmp_path / "a.s1p", tmp_path / "b.s1p", "--keep-reference")["reference_ohm"] == 1
    assert read_trace(tmp_path / "b.s1p").s.item() == 0.1 + 0.2j


def test_what_is_left_out_is_named(tmp_path):
    (tmp_path / "a.csv").write_text("Freq(MHz),SWR,R,X\n100,1.5,75,0\n")
    [warning] = run_json("convert", tmp_path / "a.csv", tmp_path / "a.s1p")["warnings"]
    assert "SWR" in warning["message"]
