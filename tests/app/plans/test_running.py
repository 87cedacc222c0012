import json
import os
import time

import pytest
from command import codes, refusal, run, run_json
from filelock import FileLock
from operators import ScriptedOperator
from plans import SMALL_PLAN, outcome_of, run_with_kills
from synthetic import COTTON, STRIP
from wire import ask

from loomwave.app.bench.prompts import Choice
from loomwave.app.bench.solving import judge
from loomwave.app.errors import InputError
from loomwave.app.plans import plan_from_table, run_plan
from loomwave.simulators.vna import ECalModule, ModelledLine, OpenPorts, Simulator

LINES = {"name": "felt", "lengths": [100, 40], "widths": 6.65, "height": 2.3}


def plan_of(*steps, **more):
    return plan_from_table({"name": "plan", "step": list(steps)} | more)


def test_every_kind_of_step_finds_its_simulated_material(small_run):
    _, project, outcome = small_run
    verification, first, second, cap, *sweeps, fit = (result.summary.values for _, result in outcome.results)
    assert (outcome.passed, verification["passed"], len(sweeps)) == (True, True, 2)
    assert first["permittivity"]["value"] == pytest.approx(1.6041, rel=1e-3)
    assert second["loss_tangent"] == first["loss_tangent"]
    assert second["sheet_resistance_ohm"]["value"] == pytest.approx(0.3, rel=0.03)
    assert sweeps[0]["s11_min_hz"] == pytest.approx(cap["resonance_hz"]["value"], rel=2e-3)
    assert fit["loss_tangent"]["value"] == pytest.approx(0.0089, rel=0.05)
    assert {capture.sweep.calibration for capture in project.captures()} == {each.id for each in project.calibrations()}


@pytest.mark.parametrize(
    ("found", "outcome"),
    [
        ({"value": 1.5, "u": 0.2}, "pass"),
        ({"value": 1.9, "u": 0.1}, "inconclusive"),
        ({"value": 2.1, "u": 0.1}, "inconclusive"),
        ({"value": 0.7, "u": 0.1}, "fail"),
        (None, "inconclusive"),
        (2.0, "pass"),
        (2.1, "fail"),
    ],
)
def test_verdicts(found, outcome):
    assert judge({"x": found}, {"x": (1, 2)})[0].outcome == outcome


@pytest.mark.parametrize(("limit", "status"), [(0, 0), (-40, 1)])
def test_limits_set_the_exit_status_and_json_is_one_object(tmp_path, limit, status):
    (tmp_path / "plan.toml").write_text(
        f'name = "a"\n[[step]]\ndo = "sweep"\npoints = 51\nlimits.s11_min_db.max = {limit}'
    )
    done = run("run", tmp_path / "plan.toml", "--resource", "sim", "--project", tmp_path, "--json")
    assert (done.exit_code, json.loads(done.stdout)["passed"]) == (status, not status)


def test_killed_at_random_it_loses_nothing_and_ends_the_same(small_run, tmp_path):
    plan, project, _ = small_run
    saved, kills = run_with_kills(plan, tmp_path, kills=3, seed=1)  # the benchmark takes 50
    assert kills >= 2
    assert saved
    assert all((tmp_path / "captures" / name).exists() for name in saved)
    assert outcome_of(tmp_path) == outcome_of(project.folder)


def test_resuming_a_finished_run_measures_nothing_and_an_added_step_only_that(solved, tmp_path):
    before, plan = len(solved.captures()), tmp_path / "plan.toml"
    for more, added, warnings in (
        ("", 0, []),
        ('[[step]]\ndo = "sweep"\nsamples = "patch"\naverages = 2', 1, ["plan-changed"]),
    ):
        plan.write_text(SMALL_PLAN + more)
        assert codes(run_json("run", plan, "--resource", "sim", "--project", solved.folder, "--resume")) == warnings
        assert len(solved.captures()) == before + added


def test_a_drift_series_runs_unattended_on_an_instrument_and_keeps_its_interval(project):
    plan = plan_of({"do": "repeat", "every": 0.1, "duration": "0.3s", "step": [{"do": "sweep", "points": 11}]})
    with Simulator(time_scale=0) as simulator:
        outcome = run_plan(plan, project, simulator.resource)
    [began] = outcome.run.clocks.values()
    assert [
        capture.sweep.time.timestamp() >= began + 0.1 * number for number, capture in enumerate(project.captures())
    ] == [True] * 4


def test_a_wait_is_not_begun_anew_on_resuming(project):
    plan, operator = plan_of({"do": "wait", "time": "1h"}), ScriptedOperator()
    operator.cancel.set()
    stopped = run_plan(plan, project, operator=operator)
    assert (stopped.passed, [finding.code for finding in stopped.findings]) == (False, ["run-unfinished"])
    project.save_run(stopped.run.model_copy(update={"clocks": dict.fromkeys(stopped.run.clocks, time.time() - 3600)}))
    assert run_plan(plan, project, resume=True).passed


def test_attended_on_an_instrument_it_asks_for_hands_and_resumes_on_its_calibration(project):
    plan = plan_of(
        {"do": "calibrate", "points": 101}, {"do": "prompt", "text": "Dry the felt."}, {"do": "lines"}, sample=[LINES]
    )
    with Simulator(calibrated=False, time_scale=0) as simulator:

        def connect(device):
            return lambda _: simulator.attach(device)

        script = {
            "Calibrate": [connect(ECalModule())],
            "Lines: felt": [connect(ModelledLine(STRIP, 0.1, COTTON)), connect(OpenPorts()), Choice.QUIT],
        }
        first = ScriptedOperator(script)
        assert not run_plan(plan, project, simulator.resource, operator=first).run.finished
        assert first.prompts("Prompt")[0].text == "Dry the felt."
        assert first.codes("Lines: felt") == ["nothing-connected"]
        second = ScriptedOperator({"Lines: felt": [connect(ModelledLine(STRIP, 0.04, COTTON))]})
        outcome = run_plan(plan, project, simulator.resource, resume=True, operator=second)
    assert [step for step, _ in second.seen] == ["Lines: felt"]
    assert (len(project.calibrations()), len(project.captures())) == (1, 3)
    assert outcome.results[0][1].summary.values["permittivity"]["value"] == pytest.approx(COTTON.permittivity, rel=2e-3)


def test_raw_data_stop_an_unattended_run_unless_the_plan_allows_them(project):
    with Simulator(time_scale=0) as simulator:
        ask(simulator.resource, "SENS:CORR:STAT OFF")
        with pytest.raises(InputError, match="Correction is off"):
            run_plan(plan_of({"do": "sweep"}), project, simulator.resource)
        [(_, result)] = run_plan(plan_of({"do": "sweep"}, allow_uncorrected=True), project, simulator.resource).results
    assert "correction-off" in [finding.code for finding in result.summary.findings]


def test_a_second_run_in_one_project_is_refused(project):
    with FileLock(project.folder / ".run.lock"), pytest.raises(InputError, match="Another program"):
        run_plan(plan_of({"do": "wait", "time": 0}), project)


def test_on_a_full_disk_the_sweep_is_saved_elsewhere(tmp_path, monkeypatch):
    replace = os.replace

    def full(source, target):
        if "captures" in str(target):
            raise OSError(28, "No space left on device")
        replace(source, target)

    monkeypatch.setattr("pathlib.Path.replace", full)
    monkeypatch.setattr("loomwave.app.files.rescue.user_data_path", lambda *_, **__: tmp_path / "elsewhere")
    (tmp_path / "plan.toml").write_text('name = "a"\n[[step]]\ndo = "sweep"')
    message = refusal("run", tmp_path / "plan.toml", "--resource", "sim", "--project", tmp_path / "project")
    [copy] = (tmp_path / "elsewhere").iterdir()
    assert "No space left" in message
    assert str(copy) in message
