import re
import threading
from dataclasses import replace

import numpy as np
import pytest
from wire import DEVICE, LINKS, SWEEP, calibrate_by_ecal, is_the_device, measure_standards

from loomwave.drivers import Cancelled, InstrumentError, RequestError, StandardStep, connect
from loomwave.drivers.pna.calibrator import read_step
from loomwave.simulators.vna import ECalModule, RecordedDevice, Standard


def calibrate(rig, analyzer, way, name, ports=(1, 2)):
    if way == "ecal":
        calibrate_by_ecal(rig.simulator, analyzer, name, ports)
    else:
        assert len(measure_standards(rig.simulator, analyzer.calibrator)) == {1: 3, 2: 7}[len(ports)]
        analyzer.calibrator.finish(name)


@pytest.mark.parametrize("way", ["ecal", "kit"])
def test_one_port_is_calibrated_and_does_not_pass_for_two(uncalibrated, way):
    antenna = DEVICE.copy()
    antenna.s = DEVICE.s * np.eye(2)
    with connect(uncalibrated.resource) as analyzer:
        analyzer.configure(SWEEP, (2,))
        calibrate(uncalibrated, analyzer, way, "PORT2", (2,))
        uncalibrated.simulator.attach(RecordedDevice(antenna, "antenna"))
        assert analyzer.sweep().s[:, 0, 0] == pytest.approx(DEVICE.s[:, 1, 1], abs=1e-5)
        analyzer.configure(SWEEP, (1, 2))
        assert (analyzer.correction().on, analyzer.correction().partly_on) == (False, True)
        with pytest.raises(RequestError, match="does not cover"):
            analyzer.calibrator.recall("PORT2")


# A wrong standard is tried on each firmware in test_firmware.py.
@pytest.mark.parametrize("uncalibrated", LINKS[:2], ids="-".join, indirect=True)
def test_a_wrong_standard_shows_and_a_repeat_mends_it(uncalibrated):
    with connect(uncalibrated.resource) as analyzer:
        analyzer.configure(SWEEP, (1, 2))
        calibrator, swap = analyzer.calibrator, {"open": "short", "short": "open"}
        measure_standards(uncalibrated.simulator, calibrator, swap)
        calibrator.finish("WRONG")
        assert np.abs(analyzer.sweep().s - DEVICE.s).max() > 0.1
        for index, step in enumerate(measure_standards(uncalibrated.simulator, calibrator, swap)):
            if step.standard in swap:
                uncalibrated.simulator.attach(Standard(step.standard, *step.ports))
                calibrator.measure(index)
        calibrator.finish("MENDED")
        uncalibrated.simulator.attach(RecordedDevice(DEVICE, "device"))
        assert is_the_device(analyzer.sweep())


def test_a_later_connection_recalls_it_in_another_channel(uncalibrated):
    rig = uncalibrated
    with connect(rig.resource) as analyzer:
        for name, settings in ("NARROW", replace(SWEEP, stop_hz=2e9)), ("WIDE", SWEEP):
            analyzer.configure(settings, (1, 2))
            calibrate_by_ecal(rig.simulator, analyzer, name)
    rig.occupy()
    before = rig.state()
    with connect(rig.resource) as analyzer:
        analyzer.configure(SWEEP, (1, 2))
        calibrator = analyzer.calibrator
        assert not analyzer.correction().on
        calibrator.recall("WIDE")
        assert sorted(calibrator.stored()) == ["NARROW", "WIDE"]
        for name, cause in ("NARROW", "does not cover 1 GHz to 3 GHz"), ('WIDE";*RST', "no stored calibration"):
            with pytest.raises(RequestError, match=cause):
                calibrator.recall(name)
        state = analyzer.correction()
        assert (analyzer.settings(), state.name, state.interpolated, state.changed) == (SWEEP, "WIDE", False, False)
        assert is_the_device(analyzer.sweep())
        analyzer.configure(replace(SWEEP, stop_hz=1.5e9, points=51, power_dbm=-15), (1, 2))
        calibrator.recall("NARROW")
        state = analyzer.correction()
        assert (analyzer.settings().points, state.interpolated, state.changed) == (51, True, True)
    assert (rig.state(), rig.stored()) == (before, {"NARROW", "WIDE"})


def test_a_module_is_described_and_found_on_its_ports(uncalibrated):
    with connect(uncalibrated.resource) as analyzer:
        analyzer.configure(SWEEP, (1, 2))
        calibrator = analyzer.calibrator
        (module,) = calibrator.ecal_modules()
        assert bool(module.model) == bool(module.serial) == (uncalibrated.model != "E5071B")
        assert (module.max_hz is None) == uncalibrated.is_ena
        assert (module.temperature_c is not None) == (module.condition == "nominal") == (uncalibrated.model == "P5004B")
        for ports, sides in ((2, 1), ["B", "A"]), ((2,), [None, "A"]):
            uncalibrated.simulator.attach(ECalModule(ports))
            told = ["unknown"] * 2 if uncalibrated.is_before("A.08.50") else sides
            assert [calibrator.ecal_orientation(module, port) for port in (1, 2)] == told
        with pytest.raises(InstrumentError, match="Check the ECal module"):
            calibrator.run_ecal(module, "LOOSE")
        with pytest.raises(RequestError, match="covers 1 GHz to 2 GHz only"):
            calibrator.run_ecal(replace(module, min_hz=1e9, max_hz=2e9), "SHORT_OF_RANGE")
        uncalibrated.simulator.inject("missing-ecal")
        assert [each for each in calibrator.ecal_modules() if calibrator.ecal_orientation(each, 2)] == []
        assert not analyzer.correction().on
    assert uncalibrated.stored() == set()


def test_requests_out_of_order_and_bad_names_are_refused(uncalibrated):
    with connect(uncalibrated.resource) as analyzer:
        analyzer.configure(SWEEP, (1,))
        calibrator = analyzer.calibrator
        calibrate_by_ecal(uncalibrated.simulator, analyzer, "TAKEN", (1,))
        with pytest.raises(RequestError, match="has been begun"):
            calibrator.measure(0)
        with pytest.raises(RequestError, match="has no kit"):
            calibrator.begin('85052B";*RST')
        calibrator.begin(calibrator.kits()[0])
        with pytest.raises(RequestError, match="steps 0 to 2"):
            calibrator.measure(-1)
        with pytest.raises(RequestError, match="not been measured"):
            calibrator.finish("EARLY")
        measure_standards(uncalibrated.simulator, calibrator)
        for name in "", "a b", 'a";*RST', "a\n", "..\\a", "é", "x" * 65, "AutoRec", "CH1_CALREG", "taken":
            with pytest.raises(RequestError, match=r"cannot name|already has"):
                calibrator.finish(name)
        analyzer.configure(replace(SWEEP, points=11), (1,))
        with pytest.raises(RequestError, match="Begin it again"):
            calibrator.finish("MOVED")
    assert uncalibrated.stored() == {"TAKEN"}


def test_a_calibration_whose_sweep_was_changed_under_it_is_not_stored(uncalibrated, caplog):
    def turn_a_knob(record):
        if match := re.match(r"> (SENS\d+):CORR:COLL:(ACQ ECAL|ECAL:SOLT)", record.getMessage()):
            uncalibrated.ask(f"{match[1]}:SWE:POIN 11")
        return True

    caplog.set_level("DEBUG", "loomwave.scpi")
    with caplog.filtering(turn_a_knob), connect(uncalibrated.resource) as analyzer:
        analyzer.configure(SWEEP, (1, 2))
        with pytest.raises(InstrumentError, match="changed during the calibration"):
            calibrate_by_ecal(uncalibrated.simulator, analyzer, "SPOILT")
    assert uncalibrated.stored() == set()


def test_a_slow_ecal_can_be_cancelled_and_leaves_nothing(real_time, caplog):
    cancel = threading.Event()
    real_time.simulator.attach(ECalModule())
    real_time.occupy()
    before, stored = real_time.state(), real_time.stored()

    def cancel_once_started(record):
        if "ECAL1,CHAR0" in record.getMessage() or "ECAL:SOLT2" in record.getMessage():
            cancel.set()
        return True

    caplog.set_level("DEBUG", "loomwave.scpi")
    with caplog.filtering(cancel_once_started), connect(real_time.resource, cancel=cancel) as analyzer:
        analyzer.configure(replace(SWEEP, if_bandwidth_hz=10), (1, 2))
        with pytest.raises(Cancelled):
            analyzer.calibrator.run_ecal(analyzer.calibrator.ecal_modules()[0], "SLOW")
        analyzer.calibrator.abandon()
    assert (real_time.state(), real_time.stored()) == (before, stored)


@pytest.mark.parametrize(
    ("prompt", "standard", "ports"),
    [
        ("Connect APC 3.5 male OPEN to port 1", "open", (1,)),
        ("Connect Type N (50) female Broadband Load to port2", "load", (2,)),
        ("Connect port 1 to port 2", "thru", (1, 2)),
        ("Connect 2-7 GHz LINE between port 1 and port 2", None, (1, 2)),
        ("Connect the standard", None, ()),
    ],
)
def test_prompts_are_read_as_far_as_they_tell(prompt, standard, ports):
    assert read_step(prompt) == StandardStep(prompt, standard, ports)
