import tomllib
from xml.etree import ElementTree

import numpy as np
import pytest
from command import codes, refusal, run, run_json, served
from reference import FULLWAVE, write_geometry

from loomwave.app.files import read_trace

COTTON = ["--permittivity", 1.6041, "--loss-tangent", 0.0089]


@pytest.fixture
def geometry(tmp_path):
    return write_geometry("cotton_copper_finite", tmp_path)


def test_simulate_writes_a_marked_trace_and_reports_its_dip(geometry, tmp_path):
    answer = run_json("patch", "simulate", geometry, *COTTON, "--sheet-resistance", 0, "-o", tmp_path / "a.s1p")
    trace = read_trace(tmp_path / "a.s1p")
    assert answer["dip_hz"] == pytest.approx(2.516e9, rel=4e-3)
    assert answer["dip_db"] == pytest.approx(trace.s_db.min(), abs=0.01)
    assert answer["efficiency_at_dip"] == pytest.approx(0.772, abs=0.02)
    assert "SIMULATED" in trace.comments
    assert "surface wave" in run("patch", "simulate", geometry, *COTTON).stdout


def test_the_solver_as_the_simulator_s_device_is_fitted_back(geometry, tmp_path):
    with served("--dut", geometry, *COTTON, "--time-scale", 0) as (resource, _):
        run_json("sweep", resource, "--start", "2GHz", "--stop", "3GHz", "--points", 401, "-o", tmp_path / "a.s1p")
    answer = run_json("patch", "fit", tmp_path / "a.s1p", "--geometry", geometry, "--efficiency", 0.767)
    assert answer["permittivity"]["value"] == pytest.approx(1.6041, rel=2e-3)
    assert answer["loss_tangent"]["value"] == pytest.approx(0.0089, rel=0.05)
    assert answer["evaluations"] < 70
    assert codes(answer) == ["simulated"]


@pytest.mark.parametrize(
    ("permittivity", "loss_tangent", "height", "frequency"),
    [(1.6041, 0.0089, 2.3, 2.45e9), (1.0738, 0.0076, 3.4, 2.45e9), (4.4, 0.02, 1.6, 2.45e9), (10, 0.002, 1.27, 0.9e9)],
)
def test_a_designed_patch_is_matched_and_its_pattern_is_to_scale(
    tmp_path, permittivity, loss_tangent, height, frequency
):
    material, file = ["--permittivity", permittivity, "--loss-tangent", loss_tangent], tmp_path / "patch.toml"
    run_json("design", "patch", *material, "--height", height, "--frequency", frequency, "-o", file)
    run_json("patch", "simulate", file, *material, "-o", tmp_path / "a.s1p")
    trace = read_trace(tmp_path / "a.s1p")
    assert np.interp(frequency, trace.f, trace.s_db[:, 0, 0]) < -15

    sizes, drawing = tomllib.loads(file.read_text()), ElementTree.parse(tmp_path / "patch.svg").getroot()
    assert [drawing.get("width"), drawing.get("height")] == [f"{size}mm" for size in drawing.get("viewBox").split()[2:]]
    x, y = np.array([point.split(",") for point in drawing.find(".//*[@id='patch']").get("points").split()], float).T
    area = abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2
    slots = 2 * sizes["inset_depth"] * sizes["inset_gap"]
    assert area == pytest.approx(
        sizes["length"] * sizes["width"] + sizes["feed_length"] * sizes["feed_width"] - slots, rel=1e-4
    )


def test_design_line_both_ways():
    substrate = ["--permittivity", 1.48, "--height", 2.3]
    width = run_json("design", "line", *substrate)["width_mm"]
    assert run_json("design", "line", *substrate, "--width", width)["impedance_ohm"] == pytest.approx(50, abs=0.05)
    assert run_json("design", "line", *substrate, "--width", 6.65)["effective_permittivity"] == pytest.approx(
        1.36, abs=0.01
    )


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("height = 2.3\n", "", "'height' is missing"),
        ("feed_width", "feedwidth", "Is it 'feed_width'"),
        ("44.79", '"44.79 mm"', "not a number"),
        ("44.79", "44 79", "not valid TOML"),
        ("5.88", "58.8", "deeper than the patch"),
    ],
)
def test_a_bad_geometry_file_is_status_2(geometry, old, new, cause):
    geometry.write_text(geometry.read_text().replace(old, new))
    assert cause in refusal("patch", "simulate", geometry, *COTTON)


def test_bad_options_are_status_2(geometry):
    fit = ["patch", "fit", FULLWAVE / "patch_cotton_copper_finite.s1p", "--geometry", geometry]
    assert "names are length" in refusal(*fit, "--tolerance", "size=1")
    assert "kriging" in refusal(*fit, "--objective", "published")
    assert "permittivity" in refusal("patch", "simulate", geometry, "--permittivity", 0.5, "--loss-tangent", 0)
