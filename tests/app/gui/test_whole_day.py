"""From connecting to replaying, in the window alone, on an analyzer that it knows only by its address."""

import pytest
from reference import fullwave_patch
from synthetic import COTTON, STRIP

from loomwave.app.bench.prompts import Choice
from loomwave.app.project import Project
from loomwave.simulators.vna import ECalModule, ModelledLine, RecordedDevice, Simulator

PLAN = """
name = "Wet <b>felt</b>"

[[step]]
do = "prompt"
text = "Wet the <b>felt</b>."

[[step]]
do = "sweep"
limits.s11_min_db.max = -10

[[step]]
do = "sweep"
limits.s11_min_db.max = -60
"""


def calibrate_by_ecal(hands, simulator, kind):
    hands.go_on_to("Calibration")
    simulator.attach(ECalModule())
    hands.press(Choice.CALIBRATE, Choice.NEXT, Choice.MEASURE)
    assert hands.status.endswith(f"✓ Calibrated: {kind}, ECal")


def measure_lines(hands, simulator):
    hands.click("Measure lines")
    hands.key("F9")
    sizes = {"long_length": "107,68", "short_length": "41,78", "long_width": "6.65", "short_width": "6.65"}
    hands.type({"name": "cotton lines", "height": "2,3", "thickness": "0"} | sizes)
    hands.key("Return")
    # The sweep that was just calibrated is the one offered.
    assert hands.prompts.page.form.typed()["stop_hz"] == "6 GHz"
    for step, length in (("Long line", 0.10768), ("Short line", 0.04178)):
        hands.go_on_to(step)
        simulator.attach(ModelledLine(STRIP, length, COTTON))
        hands.press(Choice.MEASURE)
    hands.go_on_to("Result")
    assert f"{COTTON.permittivity:.2f}" in hands.text
    hands.finish()


def measure_antenna(hands, simulator, truth):
    def measure(state):
        simulator.attach(RecordedDevice(fullwave_patch(f"cotton_flectron_{state}")[0], state))
        hands.until(lambda: len(hands.prompts.page.plots.plots) >= 2)
        hands.press(Choice.MEASURE)

    hands.click("Measure an antenna")
    hands.key("F9")
    hands.type({"name": "Flectron 1", "plate": "Yes"} | {key: str(size) for key, size in truth["geometry_mm"].items()})
    hands.go_on_to("Calibration")
    assert "interpolated" in hands.status
    calibrate_by_ecal(hands, simulator, "one-port on port 1")
    simulator.attach(RecordedDevice(fullwave_patch("cotton_flectron_finite")[0], "free"))
    hands.press(Choice.NEXT)
    for state in ("finite", "plate"):
        measure(state)
        hands.press(Choice.NEXT)
    hands.until(lambda: "Is the cap on?" in hands.prompts.page.reading.text())
    measure("plate")
    assert "Was the cap on?" in hands.text
    hands.press(Choice.RETAKE)
    for state in ("cap180", "cap150"):
        measure(state)
        hands.press(Choice.NEXT)
    hands.go_on_to("Materials")
    hands.type({"known": "Step 2: known", "loss_tangent": "0,0089", "conductor": "sheet", "method": "kriging"})
    surfaces = []
    hands.session.bench.operator.plotted.connect(lambda plots: surfaces.append(plots[0]))
    hands.press(Choice.FIT)
    counts = [len(plot.curves[0].x) for plot in surfaces]
    assert len(set(counts)) > 3
    assert counts == sorted(counts)
    assert surfaces[-1].image is not None
    assert "Sheet resistance" in hands.text
    hands.finish()


def run_plan(hands, simulator, picks, path):
    path.write_text(PLAN)
    picks.append(path)
    simulator.attach(RecordedDevice(fullwave_patch("cotton_flectron_finite")[0], "free"))
    hands.key("Ctrl+P")
    hands.click("Run")
    assert "Wet the <b>felt</b>." in hands.text
    hands.click("Pause")
    hands.key("F9")
    assert "Paused: 1 of 3" in hands.text
    hands.click("Resume")
    assert [row[1] for row in hands.window.plans.tasks.rows] == ["✓ done", "✓ pass", "✕ fail"]
    assert "Finished, not passed" in hands.text


def test_a_whole_day(window_opened, picks, tmp_path):
    folder, truth = tmp_path / "day", fullwave_patch("cotton_flectron_finite")[2]
    with Simulator(calibrated=False, time_scale=0) as simulator, window_opened() as hands:
        hands.connect(simulator.resource, folder)
        hands.sweeps()
        assert hands.status == "Agilent N5242A | SIMULATED | ✕ Not calibrated"
        hands.go("Measure")
        hands.click("Calibrate")
        hands.type({"operator": "Tester", "temperature": "21,5"})
        hands.key("Return")
        hands.type({"start_hz": "1GHz", "stop_hz": "6 GHz", "points": "401", "if_bandwidth_hz": "1k"})
        calibrate_by_ecal(hands, simulator, "two-port")
        hands.finish()
        measure_lines(hands, simulator)
        measure_antenna(hands, simulator, truth)
        run_plan(hands, simulator, picks, tmp_path / "plan.toml")
        picks.append(tmp_path / "report.html")
        hands.key("Ctrl+R")
        hands.click("Write the report")
        assert "Flectron 1" in (tmp_path / "report.html").read_text(encoding="utf-8")
        hands.window.set_theme("dark")
        resource = simulator.resource

    project = Project(folder)
    lines, efficiency, patch = (result.summary.values for result in project.results()[:3])
    assert lines["permittivity"]["value"] == pytest.approx(COTTON.permittivity, rel=2e-3)
    assert efficiency["efficiency"]["value"] == pytest.approx(truth["efficiency_at_dip"], abs=0.02)
    assert patch["permittivity"]["value"] == pytest.approx(truth["permittivity"], rel=0.012)
    assert patch["sheet_resistance_ohm"]["value"] == pytest.approx(truth["sheet_resistance_ohm"], rel=0.25)
    assert {capture.conditions.temperature_c for capture in project.captures() if not capture.run_key} == {21.5}
    assert {capture.sweep.calibration for capture in project.captures()} == {each.id for each in project.calibrations()}
    stored = {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}

    with window_opened() as hands:
        start = hands.window.start
        assert start.analyzer_form.typed()["resource"] == resource
        assert (hands.session.preferences.theme, hands.session.bench.conditions["operator"]) == ("dark", "Tester")
        start.projects.setFocus()
        hands.key("Return")
        hands.choose("cotton lines")
        assert "Permittivity εr" in hands.text
        hands.go("Start")
        start.replays.setFocus()
        hands.key("Return")
        assert "✓ All 5 as stored" in hands.text
        assert "REPLAY" in hands.status
        hands.window.replay.results.select(0)
        hands.click("Show in the live view")
        hands.sweeps()
        assert (hands.session.live.sweep.network.s == project.trace(project.captures()[0]).s.astype("complex64")).all()
        hands.go("Replay")
        hands.click("Practise in the wizard")
        hands.finish()
        (practised,) = hands.session.project.project.results()
        assert practised.replayed
        assert practised.summary.values["permittivity"] == pytest.approx(lines["permittivity"], rel=1e-9)
    assert stored == {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}
