"""Solving two caps of 1,001 points, beside the time that scikit-rf takes to import."""

import timing  # isort: skip

import subprocess
import sys

from reference import fullwave_patch

from loomwave.calibration.efficiency import solve_efficiency
from loomwave.simulators.em import Cap

IMPORT = "import time; started = time.perf_counter(); import skrf; print(time.perf_counter() - started)"
importing = min(float(subprocess.check_output([sys.executable, "-c", IMPORT])) for _ in range(5))
for antenna in ("cotton_copper", "azurri_copper", "cotton_flectron"):
    free, *capped = (fullwave_patch(f"{antenna}_{state}")[0] for state in ("finite", "cap180", "cap150"))
    caps = [Cap((0.18,), 0.04), Cap((0.15,), 0.04)]
    solving, _ = timing.best_of(5, lambda: solve_efficiency(free, capped, caps))  # noqa: B023
    print(
        f"{antenna}: {solving * 1e3:.0f} ms, {solving / importing:.2f} of scikit-rf's import ({importing * 1e3:.0f} ms)"
    )
