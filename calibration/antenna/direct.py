"""The direct method: least squares on the materials and the nuisances together."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import least_squares

from ...simulators.em.arrays import Reals
from ...simulators.em.microstrip import FREE_SPACE_IMPEDANCE, wavenumber
from ...simulators.em.planar.response import BandResponse
from ..kriging import Trial, Watcher
from ..uncertainty import least_squares_gain
from .nuisance import Nuisance
from .problem import PERMITTIVITY_LIMITS, PatchProblem


@dataclass(frozen=True)
class Solution:
    permittivity: float
    loss: float
    nuisance: Nuisance
    response: BandResponse
    misfit: Reals
    gain: Reals  # how permittivity and loss answer a change in each row of the misfit
    trials: tuple[Trial, ...]
    on_bound: tuple[bool, bool]
    converged: bool
    rival: "Solution | None" = None  # with no phase: the best on the other side of a perfect match

    @property
    def chi_squared(self) -> float:
        return float(self.misfit @ self.misfit)


def loss_per_inverse_q(problem: PatchProblem) -> float:
    """The loss tangent or sheet resistance that adds 1 to 1/Q, in a parallel-plate cavity."""
    if problem.known.step == 1:
        return 1.0
    return float(wavenumber(problem.dip.hz)) * FREE_SPACE_IMPEDANCE * problem.geometry.height / 2


def _inside_limits(permittivity: float) -> float:
    return min(max(permittivity, PERMITTIVITY_LIMITS[0] + 0.01), PERMITTIVITY_LIMITS[1] - 0.01)


def solve_direct(problem: PatchProblem, watch: Watcher | None = None) -> Solution:
    if problem.trace.has_phase:
        return _least_squares(problem, _start(problem), watch)
    guessed = (_least_squares(guess, _start(guess), None) for guess in problem.with_phases)
    both = (_least_squares(problem, np.r_[each.permittivity, each.loss, each.nuisance], watch) for each in guessed)
    best, rival = sorted(both, key=lambda each: each.chi_squared)
    return replace(best, rival=rival)


def _loss_scale(problem: PatchProblem) -> float:
    """That which alone would give a matched antenna its bandwidth."""
    return problem.dip.width_hz / problem.dip.hz / 2 * loss_per_inverse_q(problem)


def _start(problem: PatchProblem) -> Reals:
    loss = _loss_scale(problem) * (max(1 - problem.efficiency.value, 0.01) if problem.efficiency else 0.4) * 0.7
    permittivity, nuisance = _inside_limits(problem.textbook_permittivity), Nuisance()
    # First bring the resonances together: until the loci overlap, least squares cannot tell which way to go.
    for _ in range(2):
        nuisance = problem.align(problem.nearby_response(permittivity, loss, problem.band(0, 0.06)))
        # A little over the square, since part of the field is in air.
        permittivity = _inside_limits(permittivity * (1 + nuisance.detuning) ** 2.1)
    return np.r_[permittivity, loss, nuisance._replace(detuning=0)]


def _least_squares(problem: PatchProblem, start: Reals, watch: Watcher | None) -> Solution:
    band, trials, loss_scale = problem.band(0, 0.02), [], _loss_scale(problem)
    scales = np.r_[0.005 * start[0], 0.1 * loss_scale, problem.nuisance_scales]

    def misfit(values: Reals) -> Reals:
        return problem.misfit(problem.nearby_response(values[0], values[1], band), Nuisance(*values[2:]))

    def recorded(values: Reals) -> Reals:
        rows = misfit(values)
        trials.append(Trial((float(values[0]), float(values[1])), float(rows @ rows)))
        if watch:
            watch(trials[-1])
        return rows

    def jacobian(values: Reals) -> Reals:
        here = misfit(values)
        return np.transpose([(misfit(values + step) - here) / step.sum() for step in np.diag(1e-3 * scales)])

    low, high = problem.nuisance_bounds(0)
    found = least_squares(
        recorded,
        start,
        jacobian,
        bounds=(np.r_[PERMITTIVITY_LIMITS[0], 0, low], np.r_[PERMITTIVITY_LIMITS[1], 30 * loss_scale, high]),
        x_scale=scales,
        ftol=1e-3,
        xtol=None,
        max_nfev=30,
    )
    permittivity, loss = found.x[:2].tolist()
    on_bound = (
        not PERMITTIVITY_LIMITS[0] * 1.001 < permittivity < PERMITTIVITY_LIMITS[1] * 0.999,
        not 2e-3 < loss / loss_scale < 29.9,
    )
    response = problem.nearby_response(permittivity, loss, band)
    return Solution(
        permittivity,
        loss,
        Nuisance(*found.x[2:]),
        response,
        found.fun,
        least_squares_gain(found.jac)[:2],
        tuple(trials),
        on_bound,
        found.success,
    )
