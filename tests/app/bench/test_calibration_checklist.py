import numpy as np
import pytest
from operators import ScriptedOperator
from synthetic import one_way_device

from loomwave.app.bench.bench import SimulatedAnalyzer
from loomwave.app.bench.calibrating.procedure import calibration_step
from loomwave.app.bench.calibrating.ways import calibrate
from loomwave.app.bench.prompts import Arrange, Choice
from loomwave.app.bench.status import BenchStatus
from loomwave.app.bench.unattended import UnattendedOperator
from loomwave.app.cli.terminal import TerminalOperator
from loomwave.app.errors import InputError
from loomwave.app.procedures import Bench
from loomwave.drivers import SweepSettings
from loomwave.simulators.vna import RecordedDevice

SWEEP = SweepSettings(1e9, 3e9, 21, 1e3, -5, 1)
DEVICE = one_way_device(np.linspace(1e9, 3e9, 21))
TO_THE_FIRST_STANDARD = [None, None]
LEFT_ON = {"simulated short on port 2": "open on port 2"}


@pytest.fixture
def bench_for(project):
    benches = []

    def make(way, script=(), ports=(2,), model="N5242A", operator=None):
        operator = operator or ScriptedOperator({None: script})
        benches.append(bench := Bench(project, operator, {"calibration_method": way}, time_scale=0, repeatable=True))
        bench.connect(SimulatedAnalyzer(model, calibrated=False))
        bench.configure(SWEEP, ports)
        return bench

    yield make
    for bench in benches:
        bench.close()


@pytest.mark.parametrize(
    ("way", "model"), [("Mechanical kit", "N5242A"), ("Mechanical kit", "E5071C"), ("In software", "N5242A")]
)
def test_a_wrong_standard_shows_in_the_list_and_its_retake_mends_the_calibration(bench_for, way, model):
    slip = [None, None, {"simulated load on port 1": "nothing"}, *[None] * 4]
    retake = [Choice.RETAKE, {"retaken_standard": "Load on port 1"}]
    bench = bench_for(way, TO_THE_FIRST_STANDARD + slip + retake, (1, 2), model)
    calibrate(bench)
    *_, before, _, again, after = bench.operator.prompts(None)
    assert again.drawing == "standard:1"
    assert [row[1] for row in again.tables[0].rows] == ["✓ measured"] * 2 + ["→ now"] + ["✓ measured"] * 4
    assert [plot.curves[0].label for plot in after.plots] == ["S11"] * 3 + ["S22"] * 3 + ["S21"]
    assert np.median(after.plots[2].curves[0].y) < np.median(before.plots[2].curves[0].y) - 10
    bench.attach(RecordedDevice(DEVICE, "device"))
    assert np.abs(bench.look().s - DEVICE.s).max() < 1e-5


def test_standards_that_look_alike_cost_one_retake_and_every_sweep_is_kept(bench_for, project):
    script = [*TO_THE_FIRST_STANDARD, None, LEFT_ON, None, None, {"retaken_standard": "Short on port 2"}]
    calibrate(bench := bench_for("In software", script))
    refusal = bench.operator.prompts(None)[5]
    assert ("look alike" in refusal.error, refusal.choices) == (True, (Choice.RETAKE,))
    first, _, load, short = project.captures()
    assert project.calibrations()[0].captures == (first.id, short.id, load.id)


def test_with_nobody_there_such_standards_are_refused_and_not_recorded(bench_for, project):
    bench = bench_for("In software", operator=UnattendedOperator())
    bench.dialogue.held |= LEFT_ON
    with pytest.raises(InputError, match=r"open and the short look alike"):
        calibrate(bench)
    assert not project.calibrations()


def test_back_leads_to_the_standard_before_and_forgets_none(bench_for, project):
    script = [None, None, Choice.BACK, Choice.BACK, Choice.KEEP, None, Choice.RETAKE, Choice.BACK]
    calibrate(bench := bench_for("In software", TO_THE_FIRST_STANDARD + script))
    asked = [prompt.text[0] for prompt in bench.operator.prompts(None) if isinstance(prompt, Arrange)]
    assert ("".join(asked), len(project.captures())) == ("123213", 3)


def test_a_retake_in_the_terminal(bench_for, project, monkeypatch, capsys):
    answers = iter([""] * 10 + ["retake", "short"] + [""] * 4)
    monkeypatch.setattr("builtins.input", lambda _: next(answers))
    calibrate(bench_for("In software", operator=TerminalOperator()))
    assert [capture.role.split()[0] for capture in project.captures()] == ["open", "short", "load", "short"]
    assert "S22 −" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("way", "ports", "kind"),
    [
        ("ECal", (2,), "one-port on port 2, ECal"),
        ("Mechanical kit", (1,), "one-port on port 1, kit"),
        ("In software", (1, 2), "two-port, software"),
    ],
)
def test_the_step_and_the_status_name_the_kind(bench_for, way, ports, kind):
    calibration_step(bench := bench_for(way, ports=ports))
    last = bench.operator.prompts(None)[-1]
    assert (dict(last.tables[0].rows)["Kind"], last.drawing) == (kind, f"calibration:{','.join(map(str, ports))}")
    assert BenchStatus.of(bench).calibration.headline == f"Calibrated: {kind}"


def test_a_calibration_made_elsewhere_is_named_by_the_ports_that_it_is_known_to_cover(bench_for):
    calibrate(bench := bench_for("ECal", ports=(1, 2)))
    earlier = bench.state().correction.name
    bench.configure(SWEEP, (2,))
    calibrate(bench)
    bench.analyzer.calibrator.recall(earlier)  # as at the front panel
    bench.state()
    assert BenchStatus.of(bench).calibration.headline == "Calibrated on port 2"


def test_an_open_left_on_for_the_short_is_seen_before_the_analyzer_computes(bench_for):
    script = [*TO_THE_FIRST_STANDARD, None, LEFT_ON, None, None, {"retaken_standard": "Short on port 2"}]
    calibrate(bench := bench_for("Mechanical kit", script))
    doubted, *_, mended = bench.operator.prompts(None)[5:]
    assert ([each.code for each in doubted.findings], doubted.choices[0]) == (["same-standard"], Choice.RETAKE)
    assert (mended.findings, mended.choices[0]) == ((), Choice.NEXT)
