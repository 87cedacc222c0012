"""A probe-fed patch, a trace in dB and the advice on trimming, through each front."""

import re

import pytest
from command import codes, refusal, run, run_json
from operators import ScriptedOperator
from reference import fullwave_patch, write_geometry

from loomwave.app.plans import plan_from_table, replay, run_plan
from loomwave.app.procedures import AntennaProcedure, Bench, run_procedure
from loomwave.app.project import Project
from loomwave.app.report import write_report
from loomwave.simulators.em import InputError

TRACE, _, TRUTH = fullwave_patch("probe_felt_finite")
SIZES = TRUTH["geometry_mm"]
STEPS = [{"do": "cap", "points": 301, "caps": ["165x40"]}, {"do": "patch fit", "trim_to": "2.45GHz"}]


def test_a_table_in_db_is_fitted_stored_and_replayed(tmp_path):
    table, geometry = tmp_path / "read off.csv", write_geometry("probe_felt_finite", tmp_path)
    rows = zip(TRACE.f[::20] / 1e9, TRACE.s_db[::20, 0, 0], strict=True)
    table.write_text("Frequency (GHz),S11 (dB)\n" + "".join(f"{ghz:.3f},{db:.1f}\n" for ghz, db in rows))
    options = "--geometry", geometry, "--efficiency", 0.7, "--trim-to", "2.45GHz"
    answer = run_json("patch", "fit", table, *options)
    assert (answer["trust"], "no-phase" in codes(answer)) == ("good", True)
    assert answer["permittivity"]["value"] == pytest.approx(1.36, rel=0.012)
    assert answer["trim"]["cut_mm"] == pytest.approx(1.2, abs=0.1)
    far = run_json("patch", "fit", table, *options[:-1], "2.8GHz")["trim"]
    assert (far["s11_db"] > -10, "better design a new patch" in far["advice"]) == (True, True)
    assert "Give its unit" in refusal("patch", "fit", table, *options[:-1], "2.45")
    run("import", tmp_path / "project", table, "--sample", "felt")
    assert "Next: To move the dip" in run("solve", tmp_path / "project", "felt", *options).stdout
    assert replay(Project(tmp_path / "project")).same
    geometry.write_text(geometry.read_text() + "feed_width = 6\n")
    assert "'feed_width' is unknown" in refusal("patch", "fit", table, *options)


def test_the_design_marks_the_pin_and_the_wizard_measures_it(tmp_path, project):
    material = "--permittivity", 1.6041, "--loss-tangent", 0.0089, "--height", 2.3
    assert codes(run_json("design", "patch", *material, "--probe-diameter", 1)) == ["no-effect"]
    sizes = run_json("design", "patch", *material, "--feed", "probe", "-o", tmp_path / "a.toml")["geometry_mm"]
    pattern = (tmp_path / "a.svg").read_text()
    near_edge = max(float(y) for y in re.findall(r"[\d.]+,([\d.]+)", re.search('points="(.*?)"', pattern)[1]))
    assert near_edge - float(re.search(r'cy="([\d.]+)"', pattern)[1]) == pytest.approx(sizes["probe_inset"], abs=2e-3)
    typed = {key: str(size) for key, size in sizes.items()} | {"name": "a", "kind": "Probe-fed patch", "points": "301"}
    run_procedure(
        AntennaProcedure(),
        Bench(project, ScriptedOperator({}), typed | {"analyzer": "Simulated analyzer", "bench": "lab"}, time_scale=0),
    )
    found = project.results()[-1].summary
    assert (found.trust, project.samples()[0].dimensions["geometry"].keys()) == ("good", sizes.keys())
    for key, true in (("permittivity", 1.6041), ("loss_tangent", 0.0089)):
        assert abs(found.values[key]["value"] - true) < 2 * found.values[key]["u"]


def test_a_plan_measures_it_and_the_report_shows_it(project, tmp_path):
    sample = {"name": "felt", "simulated_permittivity": 1.36, **SIZES}
    run_plan(plan_from_table({"name": "Pins", "sample": [sample], "step": STEPS}), project)
    assert project.results()[-1].summary.values["permittivity"]["value"] == pytest.approx(1.36, rel=2e-3)
    write_report(project, tmp_path / "report.html")
    assert all(told in (tmp_path / "report.html").read_text("utf-8") for told in ("Probe inset", "To move the dip"))
    with pytest.raises(InputError, match="'Probe-fed patch', which has no 'feed_width'"):
        plan_from_table({"name": "Pins", "sample": [sample | {"feed_width": 6}], "step": STEPS})
