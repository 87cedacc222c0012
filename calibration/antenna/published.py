"""The thesis's error function (5.14), to the letter."""

import numpy as np

from .problem import PatchProblem

_MOST_POINTS = 401


def published_error(problem: PatchProblem, weights: tuple[float, float], permittivity: float, loss: float) -> float:
    """a1·mean((|S11| in dB, model − measured)²) + a2·|η, model − measured|, with every point weighted 1.

    It takes the trace to a quarter either side of the resonance. The depth of the dip rules it, and so the launch.
    """
    trace = problem.trace.within(0.75 * problem.dip.hz, 1.25 * problem.dip.hz)
    every = -(-len(trace.s11) // _MOST_POINTS)
    frequency, measured = trace.frequency_hz[::every], trace.s11[::every]
    response = problem.response(permittivity, loss, trace.band_hz)
    modelled = np.abs(response.reflection(frequency))
    error = weights[0] * np.mean((20 * np.log10(modelled / np.maximum(np.abs(measured), 1e-6))) ** 2)
    if problem.efficiency:
        error += weights[1] * abs(response.efficiency(np.array([problem.dip.hz]))[0] - problem.efficiency.value)
    return float(error)
