import threading

import pytest
from clicking import PATIENCE_MS, Hands
from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QPushButton
from synthetic import COTTON, STRIP
from wire import relay

from loomwave.app.gui.launcher import Launcher
from loomwave.app.gui.wizard import Wizard
from loomwave.app.plans import plan_from_table
from loomwave.app.plans.running import started
from loomwave.app.procedures import LineProcedure
from loomwave.app.procedures.catalog import DEMO_PRESETS
from loomwave.app.procedures.prompts import Choice
from loomwave.simulators.vna import ECalModule, ModelledLine, Simulator


def test_clicking_through_gives_the_simulated_cotton(qtbot, project):
    hands = Hands(qtbot, Wizard(LineProcedure(), project, {}, time_scale=0))
    assert hands.wizard.simulated_badge.isHidden()
    hands.type({"analyzer": "Simulated analyzer"})
    hands.press(Choice.NEXT)
    assert hands.wizard.simulated_badge.isVisible()
    hands.type({"name": "<b>cotton</b>", "long_length": "107,68", "short_length": "41.78", "long_width": "6.65"})
    hands.press(Choice.NEXT)
    assert "a value is needed" in hands.text
    hands.type({"short_width": "6.65", "height": "2.3"})
    qtbot.keyClick(hands.wizard.page.form.editors["height"], Qt.Key.Key_Return)
    hands.wait()
    for step in ("Sweep", "Calibration"):
        assert hands.step == step
        hands.press(Choice.NEXT)
    qtbot.waitUntil(lambda: len(hands.wizard.page.plots.views) == 1, timeout=PATIENCE_MS)
    hands.press(Choice.MEASURE)
    hands.press(Choice.NEXT)
    hands.type({"simulated short line": "long line"})
    hands.press(Choice.MEASURE)
    assert "same line" in hands.text
    for choice in (Choice.RETAKE, Choice.MEASURE, Choice.BACK, Choice.NEXT, Choice.NEXT, Choice.NEXT):
        hands.press(choice)

    assert hands.step == "Result"
    values = project.results()[0].summary.values
    assert values["permittivity"]["value"] == pytest.approx(1.4836, rel=2e-3)
    assert values["loss_tangent"]["value"] == pytest.approx(0.0082, rel=0.05)
    assert f"{values['permittivity']['value']:.3f} ±" in hands.text
    assert "simulated data" in hands.text
    hands.press(Choice.FINISH)
    assert hands.wizard.completed
    assert len(project.captures()) == 3


@pytest.fixture
def in_slow_sweep(qtbot, project):
    hands = Hands(qtbot, Wizard(LineProcedure(), project, DEMO_PRESETS["lines"] | {"if_bandwidth_hz": "1"}))
    while hands.step != "Long line":
        hands.press(Choice.NEXT)
    hands.press(Choice.MEASURE, wait=False)
    qtbot.waitUntil(hands.wizard.cancel_button.isVisible, timeout=PATIENCE_MS)
    return hands


def test_cancel_returns_to_the_same_page(qtbot, project, in_slow_sweep):
    qtbot.mouseClick(in_slow_sweep.wizard.cancel_button, Qt.MouseButton.LeftButton)
    in_slow_sweep.wait()
    assert (in_slow_sweep.step, project.captures()) == ("Long line", [])
    assert in_slow_sweep.wizard.buttons[Choice.MEASURE].isEnabled()


def test_closing_in_mid_sweep_ends_cleanly(in_slow_sweep):
    in_slow_sweep.close()
    assert not in_slow_sweep.wizard.completed


def test_the_launcher_starts_a_wizard_in_the_chosen_folder(qtbot, tmp_path):
    launcher = Launcher()
    qtbot.addWidget(launcher)
    launcher.folder.setText(str(tmp_path))
    next(button for button in launcher.findChildren(QPushButton) if "simulator" in button.text()).click()
    assert Hands(qtbot, launcher.wizard).step == "Connect"
    assert (tmp_path / "loomwave-project.json").exists()


def test_a_plan_s_prompts_come_to_the_window(qtbot, project):
    plan = plan_from_table({"name": "a", "step": [{"do": "prompt", "text": "Wet the <b>felt</b>."}, {"do": "sweep"}]})
    with (
        Simulator(time_scale=0) as simulator,
        started(plan, project, simulator.resource, resume=False, attended=True) as procedure,
    ):
        hands = Hands(qtbot, Wizard(procedure, project, {}))
        assert "Wet the <b>felt</b>." in hands.text
        hands.press(Choice.NEXT)
        assert procedure.outcome().passed


def test_calibrating_in_the_wizard_and_reconnecting_after_a_dead_link(qtbot, project):
    dead = threading.Event()
    with (
        Simulator("E5071C", calibrated=False, time_scale=0) as simulator,
        relay(simulator.resource, lambda _: b"garbage\n" if dead.is_set() else None) as resource,
    ):
        hands = Hands(
            qtbot,
            Wizard(
                LineProcedure(),
                project,
                DEMO_PRESETS["lines"] | {"analyzer": "Real analyzer", "resource": resource, "stop_hz": "4 GHz"},
            ),
        )
        while hands.step != "Calibration":
            hands.press(Choice.NEXT)
        assert "Correction is off" in hands.text
        simulator.attach(ECalModule())
        for choice in (Choice.CALIBRATE, Choice.NEXT, Choice.MEASURE, Choice.NEXT):
            hands.press(choice)
        simulator.attach(ModelledLine(STRIP, 0.10768, COTTON))
        hands.press(Choice.MEASURE)
        hands.press(Choice.NEXT)
        dead.set()
        hands.press(Choice.MEASURE)
        dead.clear()
        simulator.attach(ModelledLine(STRIP, 0.04178, COTTON))
        hands.press(Choice.RECONNECT)
        assert hands.step == "Short line"
        for choice in (Choice.MEASURE, Choice.NEXT, Choice.NEXT, Choice.FINISH):
            hands.press(choice)
    assert [capture.sweep.calibration for capture in project.captures()] == [project.calibrations()[0].id] * 2
    assert project.results()[0].summary.values["permittivity"]["value"] == pytest.approx(COTTON.permittivity, rel=2e-3)
