import numpy as np
import pytest

from loomwave.calibration.verification import verified_ripple, verify
from loomwave.drivers import SweepSettings, connect
from loomwave.simulators.em import InputError
from loomwave.simulators.vna import ECalModule, Simulator, Standard, Thru
from loomwave.simulators.vna.bench_errors import BENCHES
from loomwave.simulators.vna.devices.pigtail import BehindPigtail

SWEEP = SweepSettings(1e9, 9e9, 401, 1e3)


def sweeps(devices, ecal=False, **options):
    with Simulator(time_scale=0, **options) as simulator, connect(simulator.resource) as analyzer:
        analyzer.configure(SWEEP, (1, 2))
        if ecal:
            simulator.attach(ECalModule())
            analyzer.calibrator.run_ecal(analyzer.calibrator.ecal_modules()[0], "new")
        found = []
        for device in devices:
            simulator.attach(device)
            found.append(analyzer.sweep())
        return found


def rms(values):
    return np.sqrt(np.mean(np.abs(values) ** 2))


@pytest.mark.parametrize("ecal", [False, True])
@pytest.mark.parametrize("grade", BENCHES)
def test_a_load_shows_the_grade_s_directivity_after_any_calibration(grade, ecal):
    [load] = sweeps([Standard("load", 1)], ecal, bench=grade)
    assert rms(load.s[:, 0, 0]) == pytest.approx(BENCHES[grade].directivity, rel=0.35)


def test_the_errors_stay_while_a_sample_does_and_drift_when_it_is_connected_again():
    same = Standard("load", 1)
    first, again, reconnected = (each.s[:, 0, 0] for each in sweeps([same, same, Standard("load", 1)], bench="worn"))
    assert rms(again - first) < 0.0025
    assert 0.0025 < rms(reconnected - first) < 0.6 * rms(first)


def test_a_sample_lies_behind_an_adapter_and_a_standard_does_not():
    def delay(trace):
        return -np.polyfit(trace.f, np.unwrap(np.angle(trace.s[:, 0, 0])), 1)[0] / (2 * np.pi)

    devices = [BehindPigtail(), Standard("open", 1)]
    added = [
        delay(a) - delay(b) for a, b in zip(sweeps(devices, bench="lab"), sweeps(devices, ideal=True), strict=True)
    ]
    assert added == pytest.approx([BENCHES["lab"].adapter_delay, 0], abs=3e-12)


@pytest.mark.parametrize("seed", range(4))
def test_a_lab_passes_its_verification_and_a_hobby_bench_does_not(seed):
    connections = [("open", 0), ("short", 1), ("load", 0), ("thru", None)]
    devices = [Standard("open", 1), Standard("short", 2), Standard("load", 1), Thru()]
    for grade, passes in (("lab", True), ("hobby", False)):
        traces = sweeps(devices, bench=grade, seed=seed)
        assert all(check.passed for pair in zip(connections, traces, strict=True) for check in verify(*pair)) == passes
        true = np.linalg.norm([BENCHES[grade].directivity, BENCHES[grade].match, BENCHES[grade].tracking])
        assert verified_ripple(connections, traces) == pytest.approx(true, rel=0.45)


@pytest.mark.parametrize("options", [{"bench": "garage"}, {"bench": "lab", "ideal": True}])
def test_an_unknown_bench_and_one_that_is_ideal_are_refused(options):
    with pytest.raises(InputError, match="bench"):
        Simulator(**options)
