"""Whether the patch that was typed is the one that was measured. Its Q and its coupling tell."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

from ...simulators.em.errors import InputError
from ...simulators.em.findings import Finding
from ...simulators.em.materials import PERFECT_CONDUCTOR, Dielectric
from ...simulators.em.patch_geometry import Patch, PatchGeometry
from .direct import Solution, solve_direct
from .problem import PatchProblem
from .quality import POOR_STRAIN, strain

ProblemFor = Callable[[Patch], PatchProblem]

# In χ². Above the first, other dimensions are tried; by the second, they must fit better.
_SUSPECT_STRAIN, _CLEARLY_BETTER = 6.0, 9.0
# Nearly all patches are wider than long. One that is not is questioned unless it fits better that way, by this much.
_BENEFIT_OF_THE_DOUBT = 1.0
_SQUARE = 1.03  # up to this ratio of the sides, a swap stays within a hand-cut sample's uncertainty
_USUAL_FEED_OHM = (20.0, 140.0)
_SWAPS = (("length", "width"), ("feed_width", "height"), ("probe_diameter", "height"))
_SCALED = ("height", "feed_width", "width", "length", "probe_inset")


def slip_findings(problem: PatchProblem, solution: Solution, problem_for: ProblemFor) -> list[Finding]:
    typed, geometry = strain(problem, solution), problem.geometry
    is_long = geometry.length > _SQUARE * geometry.width
    if typed < _SUSPECT_STRAIN and not (is_long or any(solution.on_bound)):
        return []
    # Short of a poor fit, only length and width can be at fault: the other slips are far worse.
    is_poor = typed > POOR_STRAIN or solution.on_bound[0]
    candidates = dict(_corrections(geometry)) if is_poor else dict(_swapped(geometry, *_SWAPS[0]))
    best = _best_of(candidates, problem_for)
    if best is None:
        return []
    corrected, slip, permittivity = best
    if corrected < typed - _CLEARLY_BETTER:
        message = (
            f"The antenna's Q and coupling do not fit the dimensions. It looks as if {slip}: with that put right they "
            f"do, and εr is {permittivity:.3g}. Correct the dimensions, and solve again."
        )
        return [Finding("dimension-slip", message)]
    if corrected < typed + (_BENEFIT_OF_THE_DOUBT if is_long else -_CLEARLY_BETTER / 2):
        message = "This patch is longer than it is wide, which is rare. " * is_long + (
            f"The trace fits at least as well if {slip}, and εr is then {permittivity:.3g}. Check the dimensions: the "
            "length is the side along the feed, or along the line through the pin and the centre."
        )
        return [Finding("dimension-slip", message, "caution")]
    return []


def likely_slip(geometry: Patch, problem_for: ProblemFor) -> str:
    """A sentence, if one slip explains why this geometry cannot be fitted at all."""
    best = _best_of(dict(_corrections(geometry)), problem_for)
    return f" It looks as if {best[1]}." if best else ""


def _best_of(candidates: dict[str, Patch], problem_for: ProblemFor) -> tuple[float, str, float] | None:
    """The strain, the slip and the permittivity of the one that fits best, if any fits."""
    found = []
    for slip, geometry in candidates.items():
        with suppress(InputError):
            problem = problem_for(geometry)
            if _has_a_usual_feed(problem):
                solution = solve_direct(problem)
                if not solution.on_bound[0]:
                    found.append((strain(problem, solution), slip, solution.permittivity))
    return min((each for each in found if each[0] < POOR_STRAIN), default=None)


def _has_a_usual_feed(problem: PatchProblem) -> bool:
    if not isinstance(problem.geometry, PatchGeometry):
        return True
    substrate = Dielectric(max(problem.textbook_permittivity, 1))
    ohm = problem.geometry.feed.mode(problem.dip.hz, substrate, PERFECT_CONDUCTOR).impedance.real
    return bool(_USUAL_FEED_OHM[0] < ohm < _USUAL_FEED_OHM[1])


def _corrections(geometry: Patch) -> Iterator[tuple[str, Patch]]:
    """Each slip that may have been made, with the patch that was then meant, if that can be built."""
    for pair in (pair for pair in _SWAPS if hasattr(geometry, pair[0])):
        yield from _swapped(geometry, *pair)
    if not isinstance(geometry, PatchGeometry):
        with suppress(InputError):
            from_the_edge = replace(geometry, probe_inset=geometry.length / 2 - geometry.probe_inset)
            yield "the pin's place was measured from the patch's centre, not from its edge", from_the_edge
    for name in (name for name in _SCALED if hasattr(geometry, name)):
        for factor, how in ((10, "small"), (0.1, "large")):
            with suppress(InputError):
                meant = replace(geometry, **{name: getattr(geometry, name) * factor})
                yield f"the {name.replace('_', ' ')} was typed ten times too {how}", meant


def _swapped(geometry: Patch, first: str, second: str) -> Iterator[tuple[str, Patch]]:
    with suppress(InputError):
        meant = replace(geometry, **{first: getattr(geometry, second), second: getattr(geometry, first)})
        yield f"{first.replace('_', ' ')} and {second} were swapped", meant
