"""The length that brings this very antenna to a wanted frequency."""

from dataclasses import dataclass

import numpy as np

from ...simulators.em.errors import InputError
from ...simulators.em.findings import ghz
from ...simulators.em.patch_geometry import Patch, PatchGeometry, inset_of, resized, wide_line
from ...simulators.em.planar.solver import PlanarSolver
from .direct import Solution
from .problem import PatchProblem

_FARTHEST = 0.2  # of the frequency; beyond that it is another antenna
_CLOSE = 5e-5


@dataclass(frozen=True)
class Trim:
    """In hertz and metres. A `cut` comes off the radiating edge that is farther from the feed.

    It is negative where the patch is too short. `length` and `inset` are then those of a new one.
    """

    from_hz: float
    to_hz: float
    cut: float
    length: float
    inset: float
    hz_per_metre: float  # how the dip rises with the cut
    s11_db: float  # at the new dip


def trim_to(wanted_hz: float, problem: PatchProblem, solution: Solution) -> Trim:
    """The model keeps all that the fit found of this antenna, so only the change of length is predicted."""
    typed, media = problem.geometry, problem.media(solution.permittivity, solution.loss)
    if not abs(wanted_hz / problem.dip.hz - 1) <= _FARTHEST:
        raise InputError(
            f"The antenna resonates at {ghz(problem.dip.hz)}. A change of length alone cannot take it to "
            f"{ghz(wanted_hz)}: design a new patch with these materials."
        )

    def changed(length: float) -> Patch:
        # A new patch keeps its match best with the inset in proportion.
        inset = inset_of(typed) * max(length / typed.length, 1)
        return resized(
            typed, length=length, **{"inset_depth" if isinstance(typed, PatchGeometry) else "probe_inset": inset}
        )

    def dip(length: float, near_hz: float) -> tuple[float, float]:
        problem.checkpoint()
        reach = min(max(problem.dip.width_hz / problem.dip.hz, 0.03), 0.1)
        frequency = near_hz * np.linspace(1 - reach, 1 + reach, 401)
        band = near_hz * (0.98 - reach), near_hz * (1.02 + reach)
        response = PlanarSolver(changed(length).layout(), 1.25 * near_hz, solution.permittivity).response(band, *media)
        power = np.abs(problem.embedding.reflection(response, frequency, solution.nuisance)) ** 2
        least = int(np.clip(power.argmin(), 1, len(power) - 2))
        before, at, after = power[least - 1 : least + 2]
        steps = np.clip((before - after) / (2 * (before - 2 * at + after)), -1, 1)
        return float(frequency[least] + steps * (frequency[1] - frequency[0])), float(10 * np.log10(at))

    fringes = 2 * wide_line(typed.width, typed.height, max(solution.permittivity, 1))[1]
    length, (from_hz, s11_db) = typed.length, dip(typed.length, problem.dip.hz)
    reached_hz = from_hz
    for _ in range(5):
        if abs(reached_hz / wanted_hz - 1) < _CLOSE:
            break
        length = (length + fringes) * reached_hz / wanted_hz - fringes
        reached_hz, s11_db = dip(length, wanted_hz)
    rate = wanted_hz / (length + fringes)
    return Trim(from_hz, wanted_hz, typed.length - length, length, inset_of(changed(length)), rate, s11_db)
