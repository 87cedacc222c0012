"""Superseding a result, and updating those that rest on it."""

import shutil

import pytest
from command import codes, refusal, run_json
from operators import ScriptedOperator

from loomwave.app.files.geometry import geometry_mm
from loomwave.app.methods.antenna.procedure import COTTON_PATCH
from loomwave.app.methods.catalog import demo_presets, new_procedure
from loomwave.app.plans import plan_from_table, run_plan, solve_again
from loomwave.app.procedures import Bench, Choice, run_procedure
from loomwave.app.project import Project
from loomwave.app.project.records import standing
from loomwave.simulators.em import Cap

LINES = {"material": "cotton", "lengths": [108, 42], "widths": 6.65, "height": 2.3}
FABRIC = {"conductor": "fabric", "simulated_sheet_resistance": 0.3}
PLAN = {
    "name": "Two steps",
    "sample": [
        {"name": "copper", "conductor": "copper", **LINES},
        {"name": "fabric", **FABRIC, **LINES},
        {"name": "patch", "material": "cotton", **FABRIC, **geometry_mm(COTTON_PATCH)},
    ],
    "step": [
        {"do": "lines", "id": "first", "conductor": "copper", "points": 201},
        {"do": "lines", "conductor": "fabric", "loss_tangent_from": "first", "points": 201}
        | {"limits": {"permittivity": {"max": 2}}},
        {"do": "cap", "caps": "165x40", "points": 301},
        {"do": "patch fit", "loss_tangent_from": "first", "conductor_model": "sheet"},
    ],
}


@pytest.fixture(scope="module")
def measured(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("study"), create=True)
    assert run_plan(plan_from_table(PLAN), project).passed
    return project.folder


@pytest.fixture
def study(measured, tmp_path):
    return Project(shutil.copytree(measured, tmp_path / "study"))


def test_step_one_solved_again_names_what_rests_on_it_or_updates_it(study):
    old = study.results()
    answer = run_json("solve", study.folder, "copper", "--conductivity", "1e7", "--update")
    new = study.results()[4:]
    assert [each.supersedes for each in new] == [old[number].id for number in (0, 1, 3)]
    assert [each.summary.values["loss_tangent"] for each in new] == [answer["loss_tangent"]] * 3
    assert answer["loss_tangent"]["value"] < 0.95 * old[0].summary.values["loss_tangent"]["value"]
    assert ([each.outcome for each in new[1].verdicts], new[2].inputs["options"]["known"]["conductor"]) == (
        ["pass"],
        "sheet",
    )
    assert codes(answer) == ["captures-used", "dependents-updated", "simulated"]

    [_, told, _] = run_json("solve", study.folder, "copper", "--conductivity", "5.8e7")["warnings"]
    assert (told["code"], len(study.results())) == ("dependents-outdated", 8)
    assert "'fabric' (lines), 'patch' (patch fit)" in told["message"]


def test_what_was_left_behind_is_told_and_can_be_updated_later(study):
    first = run_json("solve", study.folder, "copper", "--conductivity", "1e7")
    assert "dependents-outdated" in codes(run_json("summary", study.folder))
    assert run_json("solve", study.folder, "fabric")["trust"] == "check"
    assert "dependents-updated" in codes(run_json("solve", study.folder, "copper", "--update"))
    assert study.results()[-1].summary.values["loss_tangent"] == first["loss_tangent"]
    assert "dependents-outdated" not in codes(run_json("summary", study.folder))


def test_a_resumed_run_takes_the_corrected_step_one(study):
    (study.folder / "results" / f"{study.results()[1].id}.json").unlink()
    first = run_json("solve", study.folder, "copper", "--conductivity", "1e7")
    assert run_plan(plan_from_table(PLAN), study, resume=True).passed
    assert study.results()[-1].summary.values["loss_tangent"] == first["loss_tangent"]


def test_a_sample_is_not_its_own_step_one(study):
    assert "own result" in refusal("solve", study.folder, "copper", "--loss-tangent-from", "copper")


def test_a_fit_takes_wide_tolerances_from_its_efficiency_and_goes_back_to_the_caps(study):
    cap = run_json("solve", study.folder, "patch", "--find", "efficiency", "--tolerance", "connector=0.02", "--update")
    assert study.results()[-1].summary.values["efficiency"]["u"] >= cap["efficiency"]["u"]
    assert run_json("solve", study.folder, "patch", "--efficiency", "0.5")["efficiency"]["value"] == 0.5
    assert (
        run_json("solve", study.folder, "patch", "--cap", "165x40")["efficiency"]["value"] == cap["efficiency"]["value"]
    )


def test_a_patch_fit_follows_its_efficiency(study):
    run_json("solve", study.folder, "patch", "--find", "efficiency", "--cap", "166x40", "--update")
    assert [each.inputs["caps"][0]["across"] for each in standing(study.results())[2:]] == [[0.166]] * 2
    assert solve_again(study, "patch", caps=[Cap((0.165,), 0.04)]).method == "patch fit"


def test_an_update_that_fails_stores_nothing(study):
    study.trace_path(study.captures()[2]).write_text("")
    assert "changed or cut" in refusal("solve", study.folder, "copper", "--height", "2.2", "--update")
    assert len(study.results()) == 4


def test_solve_can_turn_a_step_one_into_a_step_two_and_back(study):
    second = run_json("solve", study.folder, "fabric", "--sheet-resistance", "0.3")
    assert (second["step"], second["conductor"]) == (1, "sheet")
    again = run_json("solve", study.folder, "fabric", "--loss-tangent-from", "copper")
    assert again["sheet_resistance_ohm"] == pytest.approx(study.results()[1].summary.values["sheet_resistance_ohm"])
    assert "do not belong" in refusal("solve", study.folder, "fabric", "--cap", "180x40")


@pytest.mark.parametrize(
    ("name", "script", "methods"),
    [
        ("lines", {"Result": [Choice.BACK]}, ["lines"]),
        (
            "antenna",
            {"Efficiency": [Choice.BACK], "Materials": [None, Choice.BACK, Choice.BACK]},
            ["efficiency", "patch fit"],
        ),
    ],
)
def test_back_and_on_again_stores_no_twin(project, name, script, methods):
    presets = demo_presets()[name] | {"points": "301", "caps": "165x40"}
    run_procedure(new_procedure(name), Bench(project, ScriptedOperator(script), presets, time_scale=0))
    assert [result.method for result in project.results()] == methods


def test_back_and_a_change_supersedes(project):
    operator = ScriptedOperator({"Result": [Choice.BACK], "Material": [None, {"at_hz": "3 GHz"}]})
    run_procedure(new_procedure("lines"), Bench(project, operator, demo_presets()["lines"], time_scale=0))
    first, second = project.results()
    assert (second.supersedes, second.summary.values["at_hz"]) == (first.id, 3e9)
