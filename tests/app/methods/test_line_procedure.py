import pytest
from operators import ScriptedOperator
from reference import fullwave_lines
from wire import ask, relay

from loomwave.app.bench.prompts import Choice, Trouble
from loomwave.app.methods.catalog import demo_presets
from loomwave.app.procedures import Bench, LineProcedure, run_procedure
from loomwave.simulators.vna import RecordedDevice, Simulator


def run(project, script=None, **presets):
    operator = ScriptedOperator(script)
    operator.completed = run_procedure(
        LineProcedure(), Bench(project, operator, demo_presets()["lines"] | {"bench": "clean"} | presets, time_scale=0)
    )
    return operator


def assert_cotton(project, permittivity=1.6041, loss_tangent=0.0089):
    values = project.results()[-1].summary.values
    assert values["permittivity"]["value"] == pytest.approx(permittivity, rel=3e-3)
    assert values["loss_tangent"]["value"] == pytest.approx(loss_tangent, rel=0.12)


@pytest.fixture
def external():
    """An analyzer that the procedure knows only by its address, and the hands that swap its lines."""
    traces, _, _ = fullwave_lines("cotton_copper")
    with Simulator(time_scale=0) as simulator:
        yield (
            simulator,
            {
                step: [lambda _, trace=trace: simulator.attach(RecordedDevice(trace, "line"))]
                for step, trace in zip(("Long line", "Short line"), traces, strict=True)
            },
        )


def test_the_simulated_run_finds_its_material_and_says_that_it_is_simulated(project):
    operator = run(project, temperature="21,5")
    assert_cotton(project)
    assert operator.codes("Result") == ["simulated"]
    assert project.results()[0].captures == tuple(capture.id for capture in project.captures())
    for capture in project.captures():
        assert (capture.sweep.simulated, capture.conditions.temperature_c) == (True, 21.5)
        assert "SIMULATED" in project.trace_path(capture).read_text().splitlines()[0]


def test_fullwave_lines_by_address_with_correction_off(project, external):
    simulator, hands = external
    ask(simulator.resource, "SENS:CORR:STAT OFF")
    operator = run(
        project,
        hands | {"Calibration": [Choice.ACCEPT]},
        analyzer="Real analyzer",
        resource=simulator.resource,
    )
    assert operator.codes("Calibration") == ["correction-off"]
    assert {"simulated", "correction-off"} <= set(operator.codes("Result"))
    assert not project.captures()[0].sweep.correction.on


@pytest.mark.parametrize(
    ("step", "connected", "code"),
    [
        ("Long line", "nothing", "nothing-connected"),
        ("Long line", "short line", "line-too-short"),
        ("Short line", "nothing", "nothing-connected"),
        ("Short line", "long line", "same-line"),
    ],
)
def test_a_slip_is_caught_and_the_retake_keeps_both_sweeps(project, step, connected, code):
    operator = run(project, {step: [{f"simulated {step.lower()}": connected}]})
    assert operator.codes(step) == [code]
    assert len(project.captures()) == 3
    assert_cotton(project)


def test_swapped_lines_can_be_swapped_back(project):
    script = {
        "Long line": [{"simulated long line": "short line"}, Choice.ACCEPT],
        "Short line": [{"simulated short line": "long line"}, Choice.SWAP],
    }
    assert run(project, script).codes("Short line") == ["lines-swapped"]
    assert_cotton(project)


def test_more_lines_then_step_two_with_tolerances_of_one_s_own(project):
    third = "Line 3, 70 mm"
    operator = run(project, {third: [{"simulated line 3, 70 mm": "short line"}]}, more_lines="70 x 6,9; 55x6.5")
    assert operator.codes(third) == ["same-line"]
    assert len(project.results()[0].captures) == 4
    assert_cotton(project)
    assert sorted(path.suffix for path in (project.folder / "exports").iterdir()) == [".csv", ".s2p"]

    def step_two(prompt):
        return {"known": prompt.fields[0].options[-1], "tolerances": "Enter my own", "tolerance_length": "0"}

    run(project, {"Material": [step_two]})
    first, second = (result.summary.values for result in project.results())
    assert (second["step"], second["loss_tangent"]) == (2, first["loss_tangent"])
    assert "lengths" in first["budgets"]["permittivity"].keys() - second["budgets"]["permittivity"].keys()
    # Copper's loss is too small to be told from the uncertainty of step 1.
    assert second["conductivity_s_per_m"] is None


def test_going_all_the_way_back_measures_nothing_twice(project):
    steps = ("Sample", "Sweep", "Calibration", "Material")
    script = {step: [None, Choice.BACK] for step in steps} | {"Result": [Choice.BACK]}
    script |= {step: [None, None, Choice.BACK] for step in ("Long line", "Short line")}
    script["Sample"][0] = {"notes": "ironed"}
    operator = run(project, script)
    assert operator.prompts("Sample")[-1].typed["notes"] == "ironed"
    assert (len(project.samples()), len(project.captures())) == (1, 2)
    assert_cotton(project)


def test_a_raw_line_is_not_paired_with_one_taken_after_calibrating(project):
    run(project, {"Calibration": [Choice.ACCEPT], "Long line": [None, Choice.BACK]}, calibrated="No")
    assert [capture.sweep.correction.on for capture in project.captures()] == [False, True, True]
    assert_cotton(project)


def test_a_changed_sweep_needs_new_captures(project):
    script = {
        "Long line": [None, Choice.BACK],
        "Calibration": [None, Choice.BACK],
        "Sweep": [None, {"points": "401"}],
    }
    run(project, script)
    assert [capture.sweep.settings.points for capture in project.captures()] == [801, 401, 401]
    assert_cotton(project)


@pytest.mark.parametrize(
    ("step", "typed", "cause"),
    [
        ("Sample", {"short_length": "107.68"}, "equal lengths"),
        ("Sample", {"short_length": "200"}, "must be the longer"),
        ("Sample", {"height": "thin"}, "Substrate height h: 'thin' is not a number"),
        ("Sweep", {"stop_hz": "90 GHz"}, "26.5 GHz"),
    ],
)
def test_a_bad_entry_is_asked_again_as_typed(project, step, typed, cause):
    again = run(project, {step: [typed, Choice.QUIT]}).prompts(step)[1]
    assert cause in again.error
    assert typed.items() <= again.typed.items()


def test_an_instrument_fault_keeps_earlier_captures_and_can_be_retried(project, external):
    simulator, hands = external
    mended = []
    hands["Short line"].append(mended.append)

    def garble(line):
        return b"garbage\n" if "DATA?" in line and len(project.captures()) == 1 and not mended else None

    with relay(simulator.resource, garble) as resource:
        operator = run(project, hands, analyzer="Real analyzer", resource=resource)
    assert sum(isinstance(prompt, Trouble) for prompt in operator.prompts("Short line")) == 1
    assert len(project.captures()) == 2
    assert_cotton(project, 1.4836, 0.0088)


def test_a_sweep_that_cannot_be_saved_is_kept_until_it_can(project):
    obstacle = project.folder / "captures"
    obstacle.touch()
    operator = run(project, {"Long line": [None, lambda _: obstacle.unlink()]})
    assert [type(prompt).__name__ for prompt in operator.prompts("Long line")] == [
        "Arrange",
        "Trouble",
        "Review",
    ]
    assert_cotton(project)
