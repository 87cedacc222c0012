import threading

import pytest
from synthetic import COTTON, STRIP
from wire import relay

from loomwave.app.bench.prompts import Choice
from loomwave.app.methods.catalog import demo_presets
from loomwave.app.methods.lines import solver as solving
from loomwave.simulators.vna import ECalModule, ModelledLine, Simulator


def start_lines(hands):
    hands.try_simulator()
    hands.go("Measure")
    hands.click("Measure lines")


def test_slips_and_going_back_lose_nothing(hands):
    start_lines(hands)
    hands.key("Return")
    hands.type({"name": "<b>cotton</b>", "height": ""})
    hands.key("Return")
    assert "a value is needed" in hands.text
    hands.type({"height": "2,3"})
    hands.go_on_to("Short line")
    hands.type({"simulated short line": "long line"})
    hands.press(Choice.MEASURE)
    assert "same line" in hands.text
    hands.press(Choice.RETAKE, Choice.MEASURE)
    hands.key("Alt+Left")
    assert hands.step == "Long line"
    hands.go_on_to("Result")
    project = hands.session.project.project
    values = project.results()[0].summary.values
    assert values["permittivity"]["value"] == pytest.approx(1.6041, rel=2e-3)
    assert values["loss_tangent"]["value"] == pytest.approx(0.0089, rel=0.05)
    assert f"{values['permittivity']['value']:.3f} ±" in hands.text
    assert hands.prompts.page.mark.text() == "SIMULATED"
    hands.finish()
    assert len(project.captures()) == 3
    hands.go("Project")
    hands.choose("<b>cotton</b>")
    assert "<b>cotton</b>" in hands.text


@pytest.fixture
def in_slow_sweep(window_opened):
    with window_opened(time_scale=1) as hands:
        start_lines(hands)
        hands.go_on_to("Sweep")
        hands.type({"if_bandwidth_hz": "1"})
        hands.go_on_to("Long line")
        hands.key("F9", wait=False)
        hands.until(hands.prompts.cancel_button.isVisible)
        yield hands


def test_escape_breaks_off_a_sweep_and_returns_to_the_same_page(in_slow_sweep):
    in_slow_sweep.key("Esc")
    assert (in_slow_sweep.step, in_slow_sweep.session.project.project.captures()) == ("Long line", [])
    assert in_slow_sweep.prompts.buttons[Choice.MEASURE].isEnabled()


def test_closing_in_mid_sweep_ends_cleanly(in_slow_sweep):
    in_slow_sweep.close()
    assert in_slow_sweep.session.bench.status.origin is None


def test_a_wizard_keeps_the_bench_to_itself(hands):
    start_lines(hands)
    hands.go("Live")
    assert "this trace is not live" in hands.text
    assert not hands.window.live.capture_button.isEnabled()
    hands.go("Start")
    hands.click("Try the simulator")
    assert "'Lines' is still open" in hands.text
    hands.go("Measure")
    hands.click("Leave the wizard")
    hands.go("Live")
    hands.sweeps()


def test_an_unexpected_error_can_be_tried_again_with_the_same_captures(window_opened, monkeypatch):
    with window_opened(unexpected=1) as hands:
        start_lines(hands)
        hands.go_on_to("Material")
        with monkeypatch.context() as broken:
            broken.setattr(solving, "solve_lines", lambda *_, **__: 1 / 0)
            hands.key("F9")
        assert "An unexpected error occurred (ZeroDivisionError" in hands.text
        hands.press(Choice.RETRY)
        hands.finish()
        project = hands.session.project.project
        assert (len(project.captures()), len(project.results())) == (2, 1)


def test_connecting_in_the_wizard_and_reconnecting_after_a_dead_link(window_opened, project):
    dead = threading.Event()
    with (
        Simulator("E5071C", calibrated=False, time_scale=0) as simulator,
        relay(simulator.resource, lambda _: b"garbage\n" if dead.is_set() else None) as resource,
        window_opened() as hands,
    ):
        hands.session.open_project(project)
        presets = {"analyzer": "Real analyzer", "resource": resource, "stop_hz": "4 GHz"}
        hands.session.wizards.measure("lines", demo_presets()["lines"] | presets)
        hands.settle()
        hands.go_on_to("Calibration")
        assert "Correction is off" in hands.text
        simulator.attach(ECalModule())
        hands.press(Choice.CALIBRATE, Choice.NEXT, Choice.MEASURE, Choice.NEXT)
        simulator.attach(ModelledLine(STRIP, 0.10768, COTTON))
        hands.press(Choice.MEASURE, Choice.NEXT)
        dead.set()
        hands.press(Choice.MEASURE)
        assert hands.status.endswith("✕ Analyzer fault")
        dead.clear()
        simulator.attach(ModelledLine(STRIP, 0.04178, COTTON))
        hands.press(Choice.RECONNECT)
        assert hands.step == "Short line"
        hands.finish()
        assert hands.status == "Agilent E5071C | SIMULATED | ✓ Calibrated: two-port, ECal"
    assert [capture.sweep.calibration for capture in project.captures()] == [project.calibrations()[0].id] * 2
    assert project.results()[0].summary.values["permittivity"]["value"] == pytest.approx(COTTON.permittivity, rel=2e-3)
