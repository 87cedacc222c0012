"""How well the field solver describes a measured patch, by measures that do not depend on the number of points."""

import math

import numpy as np

from .direct import Solution
from .problem import PatchProblem

POOR_STRAIN = 30.0
_POOR_LOCUS = 0.04  # RMS in S11, on a bench with no ripple; by itself it makes a poor fit


def locus_residual(problem: PatchProblem, solution: Solution) -> float:
    """The RMS distance between the measured and the fitted S11, less what noise explains."""
    miss, parts = problem.locus_miss(solution.response, solution.nuisance), 1 + problem.trace.has_phase
    return math.sqrt(max(np.mean(np.abs(miss) ** 2) - parts * problem.noise**2, 0))


def strain(problem: PatchProblem, solution: Solution) -> float:
    """χ² of the efficiency and the nuisances, plus the locus's distance against what ripple and the model allow."""
    allowed = math.hypot(_POOR_LOCUS, 2 * problem.plain_misfit)
    beside_the_locus = solution.misfit[problem.locus_rows :]
    return float(beside_the_locus @ beside_the_locus) + POOR_STRAIN * (locus_residual(problem, solution) / allowed) ** 2
