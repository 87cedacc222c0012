from contextlib import ExitStack
from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest
from operators import ScriptedOperator
from synthetic import network, one_way_device
from wire import ask

from loomwave.app.bench import acquire
from loomwave.app.bench.calibrating.verifying import verify_calibration
from loomwave.app.bench.calibrating.ways import calibrate
from loomwave.app.bench.prompts import Choice
from loomwave.app.errors import InputError
from loomwave.app.files import read_trace
from loomwave.app.procedures import Bench, CalibrationProcedure, run_procedure
from loomwave.drivers import SweepSettings
from loomwave.simulators.vna import RecordedDevice, Simulator

SWEEP = SweepSettings(1e9, 3e9, 51, 1e3, -5, 1)
DEVICE = one_way_device(np.linspace(1e9, 3e9, 51))
WAYS = ["ECal", "Mechanical kit", "In software"]
both_dialects = pytest.mark.parametrize("model", ["N5242A", "E5071C"])


@pytest.fixture
def bench_on(project):
    """A bench on a noiseless, uncalibrated simulator, whose devices the procedure may swap."""
    with ExitStack() as stack:

        def make(model="N5242A", way="ECal", ports=(1, 2), simulator=None, script=()):
            simulator = simulator or stack.enter_context(Simulator(model, noise=False, calibrated=False, time_scale=0))
            bench = Bench(project, ScriptedOperator({None: script}), {"calibration_method": way})
            stack.callback(bench.close)
            bench.connect(simulator.resource)
            bench.simulator = simulator
            bench.configure(SWEEP, ports)
            return bench

        yield make


def measure(bench):
    bench.simulator.attach(RecordedDevice(DEVICE, "device"))
    return bench.capture(bench.project.save_sample("device", "lines", {}), "device")


def codes(take):
    return [finding.code for finding in acquire.sweep_findings(take.capture.sweep)]


def swap(wrong):
    """A script that connects `wrong[role]` in place of each such role."""
    return [
        lambda prompt: {key: wrong.get(text, text) for key, text in prompt.typed.items() if key.startswith("simulated")}
    ] * 12


@both_dialects
@pytest.mark.parametrize("way", WAYS)
def test_a_wrong_trace_comes_right_after_each_way_and_says_what_it_stands_on(bench_on, project, model, way):
    bench = bench_on(model, way)
    raw = measure(bench)
    assert np.abs(raw.network.s - DEVICE.s).max() > 0.1
    assert codes(raw) == ["correction-off"]
    calibrate(bench)
    take = measure(bench)
    assert np.abs(project.trace(take.capture).s - DEVICE.s).max() < 1e-5
    assert (codes(take), take.capture.sweep.calibration) == ([], project.calibrations()[0].id)
    assert verify_calibration(bench).summary.values["passed"]
    assert measure(bench).capture.sweep.verified


@both_dialects
@pytest.mark.parametrize("way", WAYS)
def test_one_port_and_its_recall_by_a_later_connection(bench_on, model, way):
    first = bench_on(model, way, ports=(2,))
    calibrate(first)
    simulator = first.simulator
    first.close()
    later = bench_on(way="Recall a stored one", ports=(2,), simulator=simulator)
    assert codes(measure(later)) == ["correction-off"]
    calibrate(later)
    take = measure(later)
    # Port 1's own match ends the device, so only a one-port is known exactly.
    later.simulator.attach(RecordedDevice(network(DEVICE.f, DEVICE.s * np.eye(2)), "two one-ports"))
    assert np.abs(later.look().s[:, 0, 0] - DEVICE.s[:, 1, 1]).max() < 1e-5
    assert take.capture.sweep.calibration == later.project.calibrations()[0].id


@pytest.mark.parametrize("way", WAYS[1:])
@pytest.mark.parametrize(
    "wrong",
    [
        {"open on port 1": "short on port 1", "short on port 1": "open on port 1"},
        {"load on port 2": "open on port 2", "open on port 2": "load on port 2"},
        {"open on port 1": "nothing"},
        {"short on port 2": "nothing"},
    ],
    ids=["open and short swapped", "load and open swapped", "no open", "no short"],
)
def test_a_wrong_standard_fails_verification_and_taints_later_captures(bench_on, way, wrong):
    bench = bench_on(way=way, script=swap(wrong)[:9])
    calibrate(bench)
    assert not verify_calibration(bench).summary.values["passed"]
    assert "verification-failed" in codes(measure(bench))


def test_software_keeps_the_raw_sweep_and_never_corrects_twice(bench_on, project):
    bench = bench_on(way="In software")
    raw = measure(bench).network.s
    calibrate(bench)
    capture = measure(bench).capture
    assert np.array_equal(read_trace(project.trace_path(capture).with_name(capture.raw_file_name)).s, raw)

    software = bench.calibration
    bench.dialogue.held["calibration_method"] = "ECal"
    calibrate(bench)
    bench.calibration = software
    take = measure(bench)
    assert not take.capture.sweep.in_software
    assert np.abs(take.network.s - DEVICE.s).max() < 1e-5
    bench.dialogue.held["calibration_method"] = "In software"
    with pytest.raises(InputError, match="corrected twice"):
        calibrate(bench)


@pytest.mark.parametrize(
    ("way", "change", "code"),
    [
        ("ECal", {"points": 41}, "correction-interpolated"),
        ("ECal", {"power_dbm": -10}, "correction-changed"),
        ("In software", {"points": 41}, "correction-off"),
        ("In software", {"power_dbm": -10}, "correction-changed"),
    ],
)
def test_a_changed_sweep_is_told(bench_on, way, change, code):
    bench = bench_on(way=way)
    calibrate(bench)
    bench.configure(replace(SWEEP, **change), (1, 2))
    assert codes(measure(bench)) == [code]


def test_an_old_calibration_is_told(bench_on):
    bench = bench_on()
    calibrate(bench)
    sweep = bench.state()
    later = sweep.model_copy(update={"time": sweep.time + timedelta(days=3)})
    assert [finding.code for finding in acquire.sweep_findings(later)] == ["correction-old"]


def test_the_procedure_shows_the_module_and_waits_until_it_is_connected(project):
    operator = ScriptedOperator({"Calibration": [None, None, {"simulated ECal module": "nothing"}]})
    presets = {"analyzer": "Simulated analyzer", "calibrated": "No", "model": "P5004B"}
    assert run_procedure(CalibrationProcedure(), Bench(project, operator, presets, time_scale=0))
    before, _, first, again, after = operator.prompts("Calibration")
    assert (before.choices[0], after.choices[0]) == (Choice.CALIBRATE, Choice.FINISH)
    assert "not told" not in dict(first.tables[0].rows).values()
    assert "does not find the module on port 1" in again.error


def test_port_extension_is_reported_and_left_alone(project):
    with Simulator(time_scale=0) as simulator:
        ask(simulator.resource, "SENS1:CORR:EXT ON")
        operator = ScriptedOperator({"Calibration": [Choice.ACCEPT]})
        run_procedure(CalibrationProcedure(), Bench(project, operator, {"resource": simulator.resource}))
        assert operator.codes("Calibration") == ["data-altered"]
        assert int(ask(simulator.resource, "SENS1:CORR:EXT?"))


def test_a_search_happens_only_when_asked(project, monkeypatch):
    searches = []
    with Simulator(time_scale=0) as simulator:
        monkeypatch.setattr(
            "loomwave.app.bench.setup_steps.find_instruments", lambda: searches.append(1) or [simulator.resource]
        )
        for presets, expected in (({"resource": simulator.resource}, []), ({"analyzer": "Search for analyzers"}, [1])):
            assert run_procedure(CalibrationProcedure(), Bench(project, ScriptedOperator(), presets))
            assert searches == expected


@pytest.mark.parametrize("passed", [True, False])
def test_a_pass_holds_only_for_what_was_verified_and_no_verdict_for_another_calibration(bench_on, passed):
    bench = bench_on()
    calibrate(bench)
    other = bench.state().correction.name
    calibrate(bench)
    bench.configure(SWEEP, (1,))
    bench.note_verification(passed)
    beyond = None if passed else False
    for settings, ports, verdict in (
        (replace(SWEEP, stop_hz=2e9), (1,), passed),
        (replace(SWEEP, stop_hz=4e9), (1,), beyond),
        (SWEEP, (1, 2), beyond),
    ):
        bench.configure(settings, ports)
        assert bench.state().verified is verdict
    bench.configure(SWEEP, (1,))
    bench.analyzer.calibrator.recall(other)  # as at the front panel: the bench is not told
    assert bench.state().verified is None
