import pytest
from operators import ScriptedOperator

from loomwave.app.procedures import AntennaProcedure, Bench, run_procedure
from loomwave.app.procedures.catalog import DEMO_PRESETS
from loomwave.app.procedures.prompts import Choice

BIG, SMALL = "Cap 1, 180 × 40 mm", "Cap 2, 150 × 40 mm"
# Of the simulated patch, from the field solver's own account of the power.
EFFICIENCY = 0.767


def run(project, script=None, **presets):
    operator = ScriptedOperator({"Materials": [Choice.SKIP]} | (script or {}))
    run_procedure(AntennaProcedure(), Bench(project, operator, DEMO_PRESETS["antenna"] | presets, time_scale=0))
    return operator


def value(project, key):
    return project.results()[-1].summary.values[key]["value"]


def test_step_one_then_step_two_with_its_loss_tangent(project):
    operator = run(project, {"Materials": []}, plate="Yes")
    efficiency, materials = (result.summary.values for result in project.results())
    assert efficiency["efficiency"]["value"] == pytest.approx(EFFICIENCY, abs=0.01)
    assert efficiency["efficiency_on_plate"]["value"] == pytest.approx(EFFICIENCY, abs=0.01)
    assert value(project, "permittivity") == pytest.approx(1.6041, rel=2e-3)
    assert value(project, "loss_tangent") == pytest.approx(0.0089, rel=0.05)
    assert materials["efficiency"] == efficiency["efficiency"]
    assert operator.codes("Free space") == operator.codes("On the plate") == []

    def take_step_one(prompt):
        return {"known": prompt.fields[0].options[-1]}

    run(project, {"Materials": [take_step_one]})
    assert project.results()[-1].summary.values["step"] == 2
    assert project.results()[-1].summary.values["loss_tangent"] == materials["loss_tangent"]


def test_a_mode_is_announced_before_measuring_and_needs_no_retake(project):
    operator = run(project, caps="120x40; 143x40; 200x150x30", kind="Another kind (efficiency only)")
    assert operator.codes("Cap 1, 120 × 40 mm") == []
    before, after = operator.prompts("Cap 2, 143 × 40 mm")
    assert "TM110" in before.findings[0].message
    assert ([finding.code for finding in after.findings], after.choices[0]) == (["cap-mode"], Choice.NEXT)
    assert operator.step == "Efficiency"
    assert value(project, "efficiency") == pytest.approx(EFFICIENCY, abs=0.01)


@pytest.mark.parametrize(
    ("step", "connected", "code"),
    [
        ("Free space", "nothing", "no-antenna"),
        (BIG, "nothing", "no-antenna"),
        (BIG, "no cap", "no-cap-effect"),
        (BIG, "poor contact", "cap-leak"),
        (SMALL, "poor contact", "cap-leak"),
    ],
)
def test_a_slip_is_caught_and_retaken(project, step, connected, code):
    operator = run(project, {step: [{f"simulated {step.lower()}": connected}]})
    assert code in operator.codes(step)
    assert len(project.captures()) == 4
    assert value(project, "efficiency") == pytest.approx(EFFICIENCY, abs=0.01)


@pytest.mark.parametrize(("band", "side"), [({"stop_hz": "2.45 GHz"}, "above"), ({"start_hz": "2.6 GHz"}, "below")])
def test_a_resonance_outside_the_sweep(project, band, side):
    review = run(project, {"Free space": [None, Choice.QUIT]}, **band).prompts("Free space")[1]
    assert (review.findings[0].code, review.choices[0]) == ("resonance-outside", Choice.RETAKE)
    assert side in review.findings[0].message


def test_a_cancelled_fit_returns_to_its_form_and_stores_nothing(project):
    operator = ScriptedOperator({"Materials": [lambda _: operator.cancel.set(), Choice.SKIP]})
    assert run_procedure(AntennaProcedure(), Bench(project, operator, DEMO_PRESETS["antenna"], time_scale=0))
    assert len(operator.prompts("Materials")) == 2
    assert [result.method for result in project.results()] == ["efficiency"]
