import json
import re
import shutil

import pytest
from command import codes, refusal, run, run_json
from operators import ScriptedOperator
from reference import FULLWAVE, ROOT, write_geometry

from loomwave.app.methods.catalog import demo_presets, new_procedure
from loomwave.app.plans import replay
from loomwave.app.plans.replaying import practice_on
from loomwave.app.procedures import Bench, run_procedure
from loomwave.app.project import Project


def contents(project):
    return {path: path.read_bytes() for path in project.folder.rglob("*") if path.is_file()}


def test_a_replay_gives_the_stored_results_is_marked_and_changes_nothing(solved, tmp_path):
    before = contents(solved)
    answer = run_json("replay", solved.folder, "--into", tmp_path / "replay")
    assert [each["difference"] for each in answer["results"]] == pytest.approx([0] * 7, abs=1e-9)
    assert contents(solved) == before
    kept = Project(tmp_path / "replay")
    assert all(capture.sweep.replayed and capture.sweep.simulated for capture in kept.captures())
    assert all(result.replayed and "replay" in codes(result.summary.as_json()) for result in kept.results())
    assert "another project" in refusal("replay", solved.folder, "--into", solved.folder)


def test_the_demo_replays(tmp_path):
    run("demo", "--headless", "--project", tmp_path)
    assert [each.cause for each in replay(Project(tmp_path)).results] == [None] * 3


def test_a_software_calibrated_capture_replays(project):
    operator = ScriptedOperator()
    presets = demo_presets()["lines"] | {"calibrated": "No", "calibration_method": "In software", "points": "101"}
    run_procedure(new_procedure("lines"), Bench(project, operator, presets, time_scale=0))
    assert project.captures()[-1].sweep.in_software
    assert [each.cause for each in replay(project).results] == [None]


@pytest.mark.parametrize(
    ("harm", "cause"),
    [
        (lambda path: path.write_text(path.read_text().replace("0.", "1.", 9)), "changed or cut"),
        (lambda path: path.write_bytes(path.read_bytes()[:-500]), "changed or cut"),
        (lambda path: path.unlink(), "is missing"),
        (lambda path: path.with_suffix(".json").unlink(), "is missing"),
    ],
)
def test_an_altered_capture_is_named_and_the_rest_replay(solved, harm, cause):
    capture = next(each for each in solved.captures() if each.role == "short line")
    harm(solved.trace_path(capture))
    done = run("replay", solved.folder, "--json")
    [different] = [each for each in json.loads(done.stdout)["results"] if not each["same"]]
    assert (done.exit_code, different["sample"]) == (1, "copper lines")
    assert cause in different["cause"]
    assert capture.id in different["cause"]


def test_an_edited_result_is_found(solved):
    path = solved.folder / "results" / f"{solved.results()[1].id}.json"
    stored = json.loads(path.read_text())
    stored["summary"]["values"]["permittivity"]["value"] *= 1 + 1e-8
    path.write_text(json.dumps(stored))
    assert "'permittivity.value' differs" in replay(Project(solved.folder)).results[1].cause


@pytest.mark.parametrize(("kind", "key"), [("lines", "permittivity"), ("antenna", "efficiency")])
def test_a_wizard_runs_on_a_replay(solved, project, kind, key):
    name = "copper lines" if kind == "lines" else None
    wizard, presets, recording = practice_on(solved, kind, name)
    run_procedure(wizard, Bench(project, ScriptedOperator(), presets, time_scale=0, recording=recording))
    stored = next(result for result in solved.results() if key in result.summary.values)
    assert project.results()[0].replayed
    assert project.results()[0].summary.values[key] == pytest.approx(stored.summary.values[key], rel=1e-6)


def test_solving_again_keeps_the_old_result_and_its_limits(solved):
    old = solved.results()[1]
    done = run("solve", solved.folder, "copper lines", "--lengths", "112,42", "--json")
    new = solved.results()[-1]
    assert (done.exit_code, new.verdicts[0].outcome, new.supersedes) == (1, "fail", old.id)
    effective = [result.summary.values["effective_permittivity"]["value"] for result in (old, new)]
    assert effective[1] == pytest.approx(effective[0] * (66 / 70) ** 2)
    assert Project(solved.folder).results()[1].summary.values == old.summary.values
    assert replay(solved).same
    assert "Is it 'copper lines'" in refusal("solve", solved.folder, "coper lines")
    assert "do not belong" in refusal("solve", solved.folder, "patch", "--lengths", "1,2")


def test_imported_files_can_be_solved_listed_and_replayed(tmp_path):
    folder = tmp_path / "project"
    run(
        "import",
        folder,
        *(FULLWAVE / f"line_cotton_copper_{which}.s2p" for which in ("long", "short")),
        "--sample",
        "a",
    )
    run(
        "import",
        folder,
        *(FULLWAVE / f"patch_cotton_copper_{state}.s1p" for state in ("finite", "cap180")),
        "--sample",
        "b",
    )
    lines = run_json("solve", folder, "a", "--lengths", "107.68,41.78", "--widths", 6.65, "--height", 2.3)
    assert lines["permittivity"]["value"] == pytest.approx(1.4836, rel=5e-3)
    assert run_json("solve", folder, "b")["efficiency"]["value"] == pytest.approx(0.763, abs=0.02)
    patch = run_json("solve", folder, "b", "--geometry", write_geometry("cotton_copper_finite", tmp_path))
    assert patch["permittivity"]["value"] == pytest.approx(1.6041, rel=0.012)
    assert len(run_json("list", folder)["captures"]) == 4
    assert run_json("replay", folder)["same"]


def test_a_project_of_format_1_opens_whole(tmp_path):
    """Every later release must pass this, with the folder unchanged."""
    project = Project(shutil.copytree(ROOT / "tests" / "data" / "project-format-1", tmp_path / "old"))
    assert [result.method for result in project.results()] == [
        "verification",
        "lines",
        "efficiency",
        "sweep",
        "patch fit",
    ]
    assert [len(records) for records in (project.samples(), project.calibrations(), project.runs())] == [4, 2, 1]
    assert project.damage() == []
    assert all(len(project.trace(capture).f) == capture.sweep.settings.points for capture in project.captures())
    assert project.results()[1].summary.values["permittivity"]["value"] == pytest.approx(1.6041, rel=1e-3)
    assert [result.summary.trust for result in project.results()] == ["good"] * 5
    for each in replay(project).results:
        # Another machine's libraries may round differently, so this asks less than a replay does.
        assert each.cause is None if each.method_changed else each.difference < 1e-2
    assert run("report", project.folder, "-o", tmp_path / "report.html").exit_code == 0


def test_a_method_that_has_changed_gives_old_and_new_values_and_must_agree(tmp_path):
    project = Project(shutil.copytree(ROOT / "tests" / "data" / "project-format-1", tmp_path / "old"))
    stored = project.results()[2]

    def replayed():
        return json.loads(run("replay", project.folder, "--json").stdout)["results"][2]

    found = replayed()
    old, new, agree = found["values"]["efficiency"].values()
    assert (found["same"], agree, old) == (True, True, stored.summary.values["efficiency"])
    assert 0 < abs(new["value"] - old["value"]) < old["u"]
    assert "ripple" in found["method_changed"]
    assert re.search(r"efficiency +0\.7\d+ ± \S+ +0\.7\d+ ± \S+ +yes", run("replay", project.folder).stdout)

    path = project.folder / "results" / f"{stored.id}.json"
    wrong = json.loads(path.read_text())
    wrong["summary"]["values"]["efficiency"]["value"] = 0.62
    path.write_text(json.dumps(wrong))
    assert "'efficiency' no longer agrees" in replayed()["cause"]
    assert run("replay", project.folder).exit_code == 1
