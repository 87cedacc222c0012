"""The field solver and the direct fit beside openEMS (Debian package `openems`), one thread each."""

import timing  # isort: skip

import resource
import shutil
import subprocess
import sys
import tempfile

from reference import FULLWAVE, fullwave_patch

from loomwave.calibration.antenna import fit_patch
from loomwave.simulators.em import PERFECT_CONDUCTOR, Dielectric, simulate_patch

if not shutil.which("openEMS"):
    sys.exit("This benchmark needs openEMS: sudo apt-get install openems")

_, geometry, truth = fullwave_patch("cotton_copper_infinite")
substrate = Dielectric(truth["permittivity"], truth["loss_tangent"])
trace, _, finite = fullwave_patch("cotton_copper_finite")
sweep, _ = timing.best_of(
    5, lambda: simulate_patch(geometry, substrate, PERFECT_CONDUCTOR, (2e9, 3e9)).fields.efficiency
)
fit, _ = timing.best_of(3, lambda: fit_patch(trace, geometry, finite["efficiency_at_dip"]))
with tempfile.TemporaryDirectory() as scratch:
    command = ["openEMS", FULLWAVE / "openems_cotton_copper.xml", "--numThreads=1"]
    theirs, _ = timing.best_of(1, lambda: subprocess.run(command, cwd=scratch, check=True, capture_output=True))

print(f"openEMS, one run: {theirs:.1f} s")
print(f"Sweep of 1,001 points, with meshing and efficiency: {sweep * 1e3:.0f} ms, {theirs / sweep:.0f} times faster")
print(f"Direct fit, with its whole budget: {fit:.2f} s, {theirs / fit:.0f} times faster")
print(f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")
