import pytest
from operators import ScriptedOperator

from loomwave.app.bench.prompts import Choice
from loomwave.app.methods.catalog import demo_presets
from loomwave.app.plans import replay, solve_again
from loomwave.app.procedures import AntennaProcedure, Bench, run_procedure
from loomwave.simulators.em import Cap

BIG, SMALL = "Cap 1, 180 × 40 mm", "Cap 2, 150 × 40 mm"
# Of the simulated patch, from the field solver's own account of the power.
EFFICIENCY = 0.767


def run(project, script=None, **presets):
    operator = ScriptedOperator({"Materials": [Choice.SKIP]} | (script or {}))
    run_procedure(
        AntennaProcedure(),
        Bench(project, operator, demo_presets()["antenna"] | {"bench": "clean"} | presets, time_scale=0),
    )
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
    assert run_procedure(AntennaProcedure(), Bench(project, operator, demo_presets()["antenna"], time_scale=0))
    assert len(operator.prompts("Materials")) == 2
    assert [result.method for result in project.results()] == ["efficiency"]


def test_an_adapter_is_measured_first_taken_off_and_replayed(project):
    script = {"Adapter": [{"simulated adapter": "antenna still on"}], "Materials": []}
    operator = run(project, script, adapter="Yes", caps="180x40")
    assert operator.codes("Adapter") == ["unusable-trace"]
    assert operator.codes("Free space") == []
    for result in project.results():
        assert project.captures_of(result)[-1].role == "adapter"
        assert (result.summary.values["efficiency"]["value"], result.summary.trust) == (
            pytest.approx(EFFICIENCY, abs=0.01),
            "good",
        )
    assert value(project, "loss_tangent") == pytest.approx(0.0089, rel=0.05)
    assert replay(project).same
    again = solve_again(project, demo_presets()["antenna"]["name"], caps=[Cap((0.181,), 0.04)])
    assert again.summary.values["loss_tangent"]["value"] == pytest.approx(value(project, "loss_tangent"))
    assert again.inputs["adapter"]


def test_the_verification_s_ripple_reaches_the_budget_and_its_failure_is_a_caution(project):
    run(project, {"Calibration": [Choice.VERIFY, *[None] * 5, Choice.ACCEPT]}, bench="hobby", caps="180x40")
    verification, efficiency = project.results()
    assert efficiency.inputs["ripple"] == verification.summary.values["ripple"] > 0.02
    assert efficiency.summary.values["budgets"]["efficiency"]["ripple"] > 0.005
    assert efficiency.summary.trust == "check"
    assert replay(project).same
