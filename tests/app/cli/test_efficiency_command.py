import pytest
from command import codes, refusal, run, run_json, served
from reference import FULLWAVE, write_geometry

from loomwave.app.files import read_trace, write_trace

FREE, BIG, SMALL = (FULLWAVE / f"patch_cotton_flectron_{state}.s1p" for state in ("finite", "cap180", "cap150"))
SIZES = ["--cap", "180x40", "--cap", "150x40"]


def test_json_has_the_value_every_form_and_the_curve():
    answer = run_json("efficiency", FREE, BIG, SMALL, *SIZES)
    assert answer["efficiency"]["value"] == pytest.approx(0.653, abs=0.02)
    assert answer["total_efficiency"]["value"] < answer["efficiency"]["value"]
    assert answer["resonance_hz"]["value"] == pytest.approx(2.386e9, rel=1e-3)
    assert {method["name"] for method in answer["methods"]} == {
        "resonator",
        "series",
        "parallel",
        "rotated",
        "q-ratio",
        "reflection",
        "generalized",
    }
    assert answer["curve"]["frequency_hz"][0] == answer["band_hz"][0]
    assert codes(answer) == ["cap-mode"]
    assert "Does it apply?" in run("efficiency", FREE, BIG, "--details").stdout


def test_a_file_that_says_it_is_raw_is_warned_of_and_another_reference_changes_nothing(tmp_path):
    trace = read_trace(BIG)
    trace.renormalize(75)
    write_trace(tmp_path / "a.s1p", trace, ["Correction: OFF"])
    answer = run_json("efficiency", FREE, tmp_path / "a.s1p")
    assert codes(answer) == ["correction-off"]
    assert answer["efficiency"] == pytest.approx(run_json("efficiency", FREE, BIG)["efficiency"], rel=1e-4)


def test_a_forgotten_cap_gives_null():
    answer = run_json("efficiency", FREE, FULLWAVE / "patch_cotton_flectron_plate.s1p")
    assert (answer["efficiency"], answer["curve"], codes(answer)) == (None, None, ["no-cap-effect"])


@pytest.mark.parametrize("capped", [["--capped", BIG, SMALL], ["--capped", BIG, "--capped", SMALL]])
def test_patch_fit_takes_its_efficiency_from_the_caps(tmp_path, capped):
    geometry = write_geometry("cotton_flectron_finite", tmp_path)
    answer = run_json(
        "patch",
        "fit",
        FREE,
        "--geometry",
        geometry,
        *capped,
        *SIZES,
        "--loss-tangent",
        0.0089,
        "--conductor",
        "sheet",
        "--exact",
    )
    assert answer["sheet_resistance_ohm"]["value"] == pytest.approx(0.12, rel=0.2)
    assert codes(answer) == ["cap-mode"]


def test_sim_serves_a_capped_patch(tmp_path):
    patch, files = ["--dut", write_geometry("cotton_copper_finite", tmp_path), "--time-scale", 0], []
    for options in ([], ["--cap", "150x40", "--no-cap-modes"]):
        files.append(tmp_path / f"{len(files)}.s1p")
        with served(*patch, *options) as (resource, _):
            run_json("sweep", resource, "--start", "2GHz", "--stop", "3GHz", "--points", 401, "-o", files[-1])
    answer = run_json("efficiency", *files)
    assert (answer["efficiency"]["value"], codes(answer)) == (pytest.approx(0.765, abs=0.01), ["simulated"])


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([BIG, FREE], "swapped"),
        ([FREE, FREE], "same file twice"),
        ([FREE, BIG, "--cap", "180"], "not a cap's size"),
        ([FREE, BIG, *SIZES], "cap size for each"),
        ([FREE, FULLWAVE / "line_cotton_copper_long.s2p"], "2 ports"),
    ],
)
def test_bad_input_is_status_2(arguments, cause):
    assert cause in refusal("efficiency", *arguments)
