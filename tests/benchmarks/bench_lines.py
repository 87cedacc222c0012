"""A whole line solution at 100,000 points, beside the same at 10,000."""

import timing  # isort: skip

import tracemalloc
from functools import partial

import numpy as np
from synthetic import LENGTHS, STRIP, line_traces

from loomwave.calibration.lines import LineSet, solve_lines

costs = []
for points in (10_000, 100_000):
    traces = line_traces(np.linspace(1e9, 9e9, points), level=1e-3, spread=0.05)
    solve = partial(solve_lines, traces, LineSet(LENGTHS, (STRIP.width,), STRIP.height))
    seconds, _ = timing.best_of(3, solve)
    tracemalloc.start()
    solve()
    costs.append((seconds, tracemalloc.get_traced_memory()[1] / 2**20))
    tracemalloc.stop()
    print(f"{points} points: {seconds:.2f} s, {costs[-1][1]:.1f} MB")
print("Ratios: time {:.1f}, memory {:.1f}".format(*np.divide(costs[1], costs[0])))
