import csv
import json

import numpy as np
import pytest
from command import codes, refusal, run, run_json, served
from reference import FULLWAVE, shared
from synthetic import line_traces, network

from loomwave.app.files import read_trace, write_trace
from loomwave.calibration.lines import LineSet, solve_lines

COTTON = [FULLWAVE / f"line_cotton_copper_{which}.s2p" for which in ("long", "short")]
LENGTHS = ["--lengths", "107.68,41.78"]


def test_measured_fr4_from_the_wire_to_its_published_values(tmp_path):
    boards = [shared(f"measured/fr4-pair/MSL{length}.s2p") for length in (200, 100)]
    files = [tmp_path / board.name for board in boards]
    for board, file in zip(boards, files, strict=True):
        with served("--ideal", "--dut", board) as (resource, _):
            run_json(
                "sweep",
                resource,
                "--start",
                "0.2GHz",
                "--stop",
                "5GHz",
                "--points",
                801,
                "--ports",
                "1,2",
                "-o",
                file,
            )
    board = ["--lengths", "200,100", "--widths", 3, "--height", 1.55, "--thickness", 0.05]
    answer = run_json("lines", *files, *board, "--at", "1GHz")
    assert answer["permittivity"]["value"] == pytest.approx(4.421, rel=0.01)
    assert answer["loss_tangent"]["value"] == pytest.approx(0.0167, rel=0.1)
    assert "simulated" in codes(answer)


@pytest.mark.parametrize("lengths", [(200, 100), (100, 200)])
@pytest.mark.parametrize(("at", "expected"), [("1GHz", 3.327), ("2.45GHz", 3.327), ("5GHz", 3.380)])
def test_whole_fr4_files_in_either_order(lengths, at, expected):
    files = [shared(f"measured/fr4-pair/MSL{length}.s2p") for length in lengths]
    answer = run_json("lines", *files, "--lengths", "{},{}".format(*lengths), "--at", at)
    assert answer["effective_permittivity"]["value"] == pytest.approx(expected, rel=3e-3)
    assert "permittivity" not in answer


def test_the_table_shows_values_and_budget():
    command = "lines", *COTTON, *LENGTHS, "--widths", 6.65, "--height", 2.3
    shown, details = run(*command).stdout, run(*command, "--details").stdout
    assert all(words in shown and words in details for words in ("Permittivity εr", "1.48", "Good", "Next:"))
    assert ("Uncertainty budget" in shown, "Uncertainty budget" in details) == (False, True)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([*COTTON, "--lengths", "100,100"], "equal lengths"),
        ([*COTTON, "--lengths", "100,long"], "'long' is not a number"),
        ([*COTTON, *LENGTHS, "--widths", 6], "both the widths and the substrate height"),
        ([*COTTON, *LENGTHS, "--widths", "6,6,6", "--height", 2], "one for each"),
        ([*COTTON, *LENGTHS, "--widths", 6, "--height", 0], "substrate height"),
        ([*COTTON, *LENGTHS, "--at", "20GHz"], "outside"),
        ([*COTTON, *LENGTHS, "--band", "20GHz:30GHz"], "fewer than"),
        ([*COTTON, *LENGTHS, "--loss-tangent", 0.01, "--conductivity", 1e6], "one known value"),
        ([*COTTON, *LENGTHS, "--loss-tangent", 0.01], "only with the widths"),
        ([COTTON[0], FULLWAVE / "patch_cotton_copper_finite.s1p", *LENGTHS], "one-port"),
        ([COTTON[0], "missing.s2p", *LENGTHS], "missing.s2p: No such file"),
    ],
)
def test_bad_input_is_status_2_with_its_cause(arguments, cause):
    assert cause in refusal("lines", *arguments)


def test_with_json_an_error_is_still_one_object():
    assert "equal" in json.loads(run("lines", *COTTON, "--lengths", "1,1", "--json").stdout)["error"]


def test_curves_and_section_are_exported(tmp_path):
    sizes = ["--widths", 6.65, "--height", 2.3]
    answer = run_json("lines", *COTTON, *LENGTHS, *sizes, "--csv", tmp_path / "a.csv", "--section", tmp_path / "a.s2p")
    with (tmp_path / "a.csv").open(newline="") as file:
        rows = {float(row["frequency_hz"]): row for row in csv.DictReader(file)}
    assert len(rows) == 801
    assert float(rows[2.45e9]["permittivity"]) == pytest.approx(1.4836, rel=3e-3)
    assert float(rows[2.45e9]["permittivity_u"]) == pytest.approx(answer["permittivity"]["u"], rel=0.2)
    assert (rows[2.45e9]["left_out"], rows[9e9]["left_out"], rows[9e9]["permittivity_u"]) == ("", "radiation", "")
    assert answer["excluded"][-1]["reason"] == "radiation"

    section = read_trace(tmp_path / "a.s2p")
    assert section.z0[0, 0] == pytest.approx(61.5, abs=0.5)
    assert "characteristic impedance" in (tmp_path / "a.s2p").read_text()
    through = section.s[section.f == 2.45e9, 1, 0]
    assert -20 * np.log10(np.abs(through)) / 0.0659 == pytest.approx(float(rows[2.45e9]["attenuation_db_per_m"]))
    assert "would be overwritten" in refusal(
        "lines", tmp_path / "a.s2p", COTTON[1], *LENGTHS, "--section", tmp_path / "a.s2p"
    )


def test_uncorrected_lines_with_switch_terms():
    folder = shared("measured/short-pair-raw")
    terms = ["--switch-terms", folder / "sw_forward.s1p", folder / "sw_reverse.s1p"]
    answer = run_json("lines", folder / "line_15mm.s2p", folder / "thru.s2p", "--lengths", "15,0", *terms)
    assert answer["effective_permittivity"]["value"] == pytest.approx(2.622, rel=3e-3)
    assert "grids differ" in refusal("lines", *COTTON, *LENGTHS, *terms)


def test_each_switch_term_is_taken_off_its_own_direction(tmp_path):
    clean = line_traces()
    frequency, files = clean[0].f, [tmp_path / name for name in ("long.s2p", "short.s2p", "fwd.s1p", "rev.s1p")]
    forward, reverse = 0.3 * np.exp(-2j * np.pi * frequency * 1e-9), 0.1j * np.exp(-2j * np.pi * frequency * 3e-9)
    for line, file in zip(clean, files, strict=False):
        # Unlike ends, or the two directions could not be told apart.
        (s11, s12), (s21, s22) = (
            line ** network(frequency, np.tile([[0.3, 0.9], [0.9, -0.3]], (len(frequency), 1, 1)))
        ).s.transpose(1, 2, 0)
        b2, b1 = s21 / (1 - s22 * forward), s12 / (1 - s11 * reverse)
        raw = np.array([[s11 + s12 * forward * b2, b1], [b2, s22 + s21 * reverse * b1]]).transpose(2, 0, 1)
        write_trace(file, network(frequency, raw))
    for term, file in zip((forward, reverse), files[2:], strict=True):
        write_trace(file, network(frequency, term))
    found = run_json("lines", *files[:2], *LENGTHS, "--switch-terms", *files[2:])["attenuation_db_per_m"]
    true = solve_lines(clean, LineSet((0.10768, 0.04178))).attenuation_db_per_m
    assert found["value"] == pytest.approx(true.value, rel=2e-3)


def test_a_tolerance_can_be_entered():
    usual, own = (
        run_json("lines", *COTTON, *LENGTHS, *more)["budgets"]["effective_permittivity"]
        for more in ([], ["--tolerance", "length=0.1"])
    )
    assert own["lengths"] == pytest.approx(usual["lengths"] / 3)


def test_design_lines():
    answer = run_json(
        "design", "lines", "--permittivity", 1.5, "--loss-tangent", 0.008, "--height", 2.3, "--band", "1GHz:6GHz"
    )
    assert answer["lengths_mm"] == [150, 28]
    assert 0 < answer["loss_tangent"]["u"] < 0.001
    assert "or more" in refusal("design", "lines", "--permittivity", 1.1, "--loss-tangent", 0.008, "--height", 12)
