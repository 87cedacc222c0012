"""γ of a line pair with 10,000 points, beside scikit-rf's TUGMultilineTRL."""

import timing  # isort: skip

import warnings

import numpy as np
from reference import SHARED
from skrf.calibration import TUGMultilineTRL
from synthetic import line_traces

from loomwave.app.files import read_trace
from loomwave.calibration.lines import propagation_constant
from loomwave.simulators.em import Dielectric

LENGTHS = (0.1, 0.2)
folder = SHARED / "measured" / "fr4-pair"
if folder.exists():
    source, lines = "measured FR-4", [read_trace(folder / f"MSL{length}.s2p") for length in (100, 200)]
else:
    frequency = np.linspace(1e6, 10e9, 10_000)
    source, lines = "modelled", line_traces(frequency, LENGTHS, substrate=Dielectric(4.0, 0.02), level=1e-4)

warnings.filterwarnings("ignore", module="skrf")
theirs, their_gamma = timing.best_of(2, lambda: TUGMultilineTRL(lines, [0, 0.1], er_est=3.3).gamma)
ours, found = timing.best_of(20, lambda: propagation_constant(lines, LENGTHS))
print(f"γ, {source} pair, {len(found.gamma)} points; differs by {np.median(abs(found.gamma / their_gamma - 1)):.1e}")
print(f"Loomwave {ours * 1e3:.2f} ms, TUGMultilineTRL {theirs:.2f} s: {theirs / ours:.0f} times faster")
