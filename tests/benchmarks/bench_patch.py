"""The field solver and the direct fit, one thread each, beside openEMS (Debian package `openems`) if it is installed.

Given a folder that holds an earlier version's `python`, that version is timed too, turn by turn with this one.
"""

import timing  # isort: skip

import json
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

FULLWAVE = Path(__file__).resolve().parents[1] / "data" / "fullwave"
# Of the public names alone, so that any version can run it.
TIMED = """
import json, resource, sys, time
from loomwave.app.files import read_trace
from loomwave.calibration.antenna import fit_patch
from loomwave.simulators import em

known, trace = json.load(open(sys.argv[1] + ".json")), read_trace(sys.argv[1] + ".s1p")
kind = em.ProbePatchGeometry if "probe_inset" in known["geometry_mm"] else em.PatchGeometry
patch = kind(**{key: size * 1e-3 for key, size in known["geometry_mm"].items()})
cloth = em.Dielectric(known["permittivity"], known["loss_tangent"])

def seconds(work):
    started = time.process_time()
    work()
    return time.process_time() - started

def swept():
    return em.simulate_patch(patch, cloth, em.COPPER, (2e9, 3e9)).fields.efficiency

sweep = min(seconds(swept) for _ in range(30))
fit = min(seconds(lambda: fit_patch(trace, patch, known["efficiency_at_dip"])) for _ in range(3))
print(json.dumps([sweep, fit, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024]))
"""

cases = {"inset": (sys.executable, "patch_cotton_copper_finite"), "probe": (sys.executable, "probe_felt_finite")}
if sys.argv[1:]:
    cases["inset, earlier version"] = Path(sys.argv[1], "python"), cases["inset"][1]
turns = [
    {
        name: json.loads(subprocess.check_output([python, "-c", TIMED, FULLWAVE / stem]))
        for name, (python, stem) in cases.items()
    }
    for _ in range(3)
]
best = {name: [min(column) for column in zip(*(turn[name] for turn in turns), strict=True)] for name in cases}
theirs = None
if shutil.which("openEMS"):
    with tempfile.TemporaryDirectory() as scratch:
        command = ["openEMS", FULLWAVE / "openems_cotton_copper.xml", "--numThreads=1"]
        theirs, _ = timing.best_of(1, lambda: subprocess.run(command, cwd=scratch, check=True, capture_output=True))
    print(f"openEMS, one run of the inset patch: {theirs:.1f} s")
for name, (*times, megabytes) in best.items():
    for work, seconds, inset in zip(
        ("a sweep of 1,001 points", "a fit with its budget"), times, best["inset"], strict=False
    ):
        faster = f", {theirs / seconds:.0f} times faster than openEMS" if theirs else ""
        print(f"{name}, {work}: {seconds * 1e3:.0f} ms, {seconds / inset:.2f} of the inset patch's{faster}")
    print(f"{name}, peak memory: {megabytes:.0f} MB")
