import subprocess
import sys
from contextlib import contextmanager

import numpy as np

COMMAND = [sys.executable, "-c", "from loomwave.app.cli.sim import sim, typer; typer.run(sim)", "--port", "0"]


@contextmanager
def running(*options):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    with subprocess.Popen([*COMMAND, "--time-scale", "0", *options], text=True, **pipes) as process:
        try:
            yield process
        finally:
            process.terminate()


def type_in(process, line):
    print(line, file=process.stdin, flush=True)
    return process.stdout.readline().strip().removeprefix("Connected: ")


def test_an_uncalibrated_ena_is_calibrated_over_vxi11_with_typed_standards(visa):
    with running("--model", "E5063A", "--vxi11-port", "0", "--uncalibrated") as process:
        socket_resource, vxi11_resource, _ = (process.stdout.readline().strip() for _ in range(3))
        assert socket_resource.endswith("::SOCKET")
        ena = visa(vxi11_resource)
        assert ena.query("SENS:CORR?;:SENS:FREQ:STAR 1GHz;STOP 2GHz;:SENS:CORR:COLL:METH:SOLT1 1") == "0"
        for kind in ("open", "short", "load"):
            assert type_in(process, f"{kind} 1") == f"{kind} on port 1"
            ena.query(f"SENS:CORR:COLL:{kind} 1;*OPC?")
        assert np.abs(ena.query_ascii_values("SENS:CORR:COLL:SAVE;:CALC:DATA:SDAT?")).max() < 0.01
        assert type_in(process, "ecal 2 1") == "ECal module on port 2 and port 1"
        assert ena.query("SENS:CORR:COLL:ECAL:PATH? 1") == "+2"
        ena.close()


def test_firmware_and_a_fault_are_chosen_and_a_bad_word_keeps_the_device(visa):
    with running("--fault", "missing-ecal", "--firmware", "A.09.80.20", "--hislip-port", "0") as process:
        _, resource, _ = (process.stdout.readline().strip() for _ in range(3))
        assert "hislip" in resource
        assert visa(resource).query("*IDN?;:SENS:CORR:CKIT:ECAL:LIST?").endswith(",A.09.80.20;+0")
        assert [type_in(process, line) for line in ("thru", "open", "load 3")] == ["thru"] * 3
        assert "Name one port" in process.stderr.readline()
        assert "ports 1 and 2" in process.stderr.readline()
