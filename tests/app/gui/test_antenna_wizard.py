import pytest
from clicking import PATIENCE_MS, Hands
from reference import fullwave_patch

from loomwave.app.gui.wizard import Wizard
from loomwave.app.procedures import AntennaProcedure
from loomwave.app.procedures.prompts import Choice
from loomwave.simulators.vna import RecordedDevice, Simulator


def test_from_connection_to_materials_on_openems_s_fabric_patch(qtbot, project):
    truth = fullwave_patch("cotton_flectron_finite")[2]
    with Simulator(time_scale=0) as simulator:

        def place(state):
            simulator.attach(RecordedDevice(fullwave_patch(f"cotton_flectron_{state}")[0], state))

        def measure(state):
            place(state)
            qtbot.waitUntil(lambda: len(hands.wizard.page.plots.views) == 2, timeout=PATIENCE_MS)
            hands.press(Choice.MEASURE)

        hands = Hands(qtbot, Wizard(AntennaProcedure(), project, {}))
        hands.type({"resource": simulator.resource})
        hands.press(Choice.NEXT)
        hands.type(
            {"name": "Flectron 1", "plate": "Yes"} | {key: str(size) for key, size in truth["geometry_mm"].items()}
        )
        for _ in ("antenna", "sweep", "calibration"):
            hands.press(Choice.NEXT)
        for state in ("finite", "plate"):
            measure(state)
            hands.press(Choice.NEXT)
        assert "has no mode near" in hands.text
        measure("plate")
        assert "Was the cap on?" in hands.text
        hands.press(Choice.RETAKE)
        measure("cap180")
        hands.press(Choice.NEXT)
        assert "TM110" in hands.text
        measure("cap150")
        hands.press(Choice.NEXT)

        assert (hands.step, len(hands.wizard.page.plots.views)) == ("Efficiency", 4)
        hands.press(Choice.NEXT)
        hands.type({"known": "Step 2: known loss tangent", "loss_tangent": "0.0089", "conductor": "sheet"})
        hands.press(Choice.FIT)
        assert "Sheet resistance" in hands.text
        hands.press(Choice.FINISH)

    assert hands.wizard.completed
    efficiency, materials = (result.summary.values for result in project.results())
    assert efficiency["efficiency"]["value"] == pytest.approx(truth["efficiency_at_dip"], abs=0.02)
    assert materials["permittivity"]["value"] == pytest.approx(truth["permittivity"], rel=0.012)
    assert materials["sheet_resistance_ohm"]["value"] == pytest.approx(truth["sheet_resistance_ohm"], rel=0.25)
