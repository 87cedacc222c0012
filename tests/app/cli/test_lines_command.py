import json

import pytest
from command import codes, refusal, run, run_json, served
from reference import FULLWAVE, shared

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
    shown = run("lines", *COTTON, *LENGTHS, "--widths", 6.65, "--height", 2.3).stdout
    assert all(words in shown for words in ("Permittivity εr", "1.48", "Uncertainty budget", "lengths"))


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
        ([COTTON[0], FULLWAVE / "patch_cotton_copper_finite.s1p", *LENGTHS], "one-port"),
        ([COTTON[0], "missing.s2p", *LENGTHS], "missing.s2p: No such file"),
    ],
)
def test_bad_input_is_status_2_with_its_cause(arguments, cause):
    assert cause in refusal("lines", *arguments)


def test_with_json_an_error_is_still_one_object():
    assert "equal" in json.loads(run("lines", *COTTON, "--lengths", "1,1", "--json").stdout)["error"]
