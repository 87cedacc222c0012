import pytest
from command import codes, refusal, run_json, served
from reference import FULLWAVE
from wire import ask, relay, unused_resource

from loomwave.app.files import read_trace
from loomwave.simulators.vna import Simulator

SWEEP = ["--start", "2GHz", "--stop", "3GHz", "--points", 101]


def test_sim_swaps_its_device_from_standard_input(tmp_path):
    antenna = FULLWAVE / "patch_cotton_copper_finite.s1p"
    with served("--ideal", "--model", "N5245A") as (resource, process):
        assert resource.startswith("TCPIP::127.0.0.1::")
        print("no such file", antenna, sep="\n", file=process.stdin, flush=True)
        assert antenna.name in [process.stdout.readline() for _ in range(3)][-1]
        answer = run_json("sweep", resource, *SWEEP, "-o", tmp_path / "a.s1p")
    assert process.returncode == 0
    assert (answer["instrument"]["model"], answer["simulated"]) == ("N5245A", True)
    assert read_trace(tmp_path / "a.s1p").s == pytest.approx(read_trace(antenna).s[::10], abs=1e-6)


def test_sweep_warns_of_raw_data(tmp_path):
    with Simulator(time_scale=0) as simulator:
        ask(simulator.resource, "SENS:CORR:STAT OFF")
        assert codes(run_json("sweep", simulator.resource, *SWEEP, "-o", tmp_path / "a.s2p")) == ["correction-off"]
    assert "Correction: OFF" in (tmp_path / "a.s2p").read_text()


def test_an_instrument_fault_is_status_3_and_the_old_file_stays(tmp_path):
    output = tmp_path / "a.s2p"
    output.write_text("earlier")
    assert "Cannot reach" in refusal("sweep", unused_resource(), *SWEEP, "-o", output, status=3)
    with Simulator(time_scale=0) as simulator, relay(simulator.resource, {"SENS1:X?": b""}.get) as resource:
        assert "did not answer" in refusal("sweep", resource, *SWEEP, "-o", output, "--timeout", 0.5, status=3)
    assert output.read_text() == "earlier"


def test_bad_requests_are_status_2_before_the_instrument_is_touched(tmp_path):
    assert "N5242A" in refusal("sim", "--model", "X1000", "--port", 0)
    assert "No such file" in refusal("sweep", unused_resource(), *SWEEP, "-o", tmp_path / "no" / "a.s2p")
    assert ".s1p" in refusal("sweep", unused_resource(), *SWEEP, "--ports", 1, "-o", tmp_path / "a.s2p")
