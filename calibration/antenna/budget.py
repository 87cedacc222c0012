"""The patch fit's uncertainty: each source's effect on the misfit, carried through the fit's own Jacobian."""

import math
from dataclasses import replace

import numpy as np
from scipy.constants import mu_0

from ...simulators.em.arrays import Reals
from ...simulators.em.findings import Finding
from ...simulators.em.materials import Conductor, Dielectric
from ...simulators.em.patch_geometry import Patch, PatchGeometry, resized
from ...simulators.em.planar.solver import PlanarSolver
from ..material import SHEET_REACTANCE, held_influence
from ..uncertainty import Budget, Effect, Quantity, Tolerances
from .direct import Solution
from .nuisance import Nuisance
from .problem import EFFICIENCY_FLOOR, EXPECTED_CHI_SQUARED, INDEPENDENT_POINTS, PatchProblem

# Sources are moved by this share of their uncertainty, so that a sharp resonance responds in a straight line.
_NUDGE = 0.02
# Relative. A conductor's loss grows with the log of how sharp its edge is; this allows for a factor of three there.
_CONDUCTOR_ERROR = 0.05
_DECISIVE = 6.0  # in χ²: the other side then has less than one chance in twenty
_SOURCE_OF_NUISANCE = {
    "detuning": "model: resonance",
    "radiation": "model: finite ground",
    "coupling": "launch and feed",
    "reactance": "launch and feed",
    "susceptance": "launch and feed",
    "launch_radiation": "model: finite ground",
    "loss": "launch and feed",
}


def patch_budget(problem: PatchProblem, solution: Solution, tolerances: Tolerances) -> Budget:
    budget = Budget({"permittivity": solution.permittivity, "loss": solution.loss})
    gain, locus_rows, band = solution.gain, problem.locus_rows, solution.response.band_hz
    unchanged = problem.nearby_response(solution.permittivity, solution.loss, band)
    misfit = problem.misfit(unchanged, solution.nuisance)

    def add_change(
        source: str,
        influence: str,
        solver: PlanarSolver,
        media: tuple[Dielectric, Conductor],
        share: float = _NUDGE,
        basis: Reals = unchanged.basis,
    ) -> None:
        problem.checkpoint()
        changed = problem.misfit(solver.response(band, *media, basis), solution.nuisance)
        budget.add_in_order(source, gain @ (changed - misfit) / share, influence)

    # Data and priors that disagree widen what rests on them (Birge's ratio).
    tension = max(math.sqrt(solution.chi_squared / EXPECTED_CHI_SQUARED), 1)
    locus_tension = max(float(np.linalg.norm(solution.misfit[:locus_rows])) / math.sqrt(INDEPENDENT_POINTS), tension)
    white = problem.errors.noise_share
    noise = white * 2 * (problem.noise / problem.errors.noise) ** 2
    shares = {"noise": noise, "ripple": 1 - white, "model: locus": (white - noise) * locus_tension**2}
    for source, share in shares.items():
        budget.add_in_order(source, np.sqrt(gain[:, :locus_rows] ** 2 @ share))
    if problem.efficiency:
        # The efficiency's own budget is carried through, so that what the samples share of it stays shared.
        floor = Effect("efficiency", "solver's efficiency", -EFFICIENCY_FLOOR, shared=True, signed=True)
        with_floor = Quantity.of(0, [*problem.efficiency.effects, floor])
        for name, slope in zip(budget.values, gain[:, locus_rows] * tension / problem.efficiency_u, strict=True):
            for effect in with_floor.mapped(0, float(slope)).effects:
                budget.include(name, replace(effect, source="efficiency", influence=f"efficiency: {effect.influence}"))
    for row, name in enumerate(Nuisance._fields, locus_rows + 1):
        if name in _SOURCE_OF_NUISANCE:
            budget.add_in_order(_SOURCE_OF_NUISANCE[name], -gain[:, row] * tension, f"patch's {name.replace('_', ' ')}")

    substrate, conductor = media = problem.media(solution.permittivity, solution.loss)
    for source, name, geometry in _nudged_geometries(problem.geometry, tolerances):
        add_change(source, name.replace("_", " "), problem.new_solver(geometry, like=problem.solver), media)
    if held_u := problem.known.held_u(problem.dip.hz, tolerances):
        shifted = problem.media(solution.permittivity, solution.loss, _NUDGE * held_u)
        add_change(problem.known.held_name, held_influence(problem.known), problem.solver, shifted)
    lossier = replace(conductor, sheet_resistance=conductor.sheet_resistance * (1 + _NUDGE * _CONDUCTOR_ERROR))
    add_change("model: conductor", "loss of a patch", problem.solver, (substrate, lossier))
    if conductor.kind == "sheet" and tolerances.held:  # in patch and ground, beside the reactance of the field
        of_the_field = 2 * np.pi * problem.dip.hz * mu_0 * problem.geometry.height
        more = 2 * SHEET_REACTANCE * conductor.sheet_resistance / of_the_field
        budget.add("model: conductor", {"permittivity": solution.permittivity * more}, "reactance of a sheet")
    finer, across = problem.new_solver(problem.geometry, refine=2), problem.dip.width_hz * np.array([-1, 0, 1])
    add_change("model: mesh", "mesh", finer, media, 1, finer.basis_at(np.clip(problem.dip.hz + across, *band), *media))
    return budget


def _nudged_geometries(geometry: Patch, tolerances: Tolerances) -> list[tuple[str, str, Patch]]:
    if isinstance(geometry, PatchGeometry):
        of_the_feed = {
            "inset_depth": tolerances.length if geometry.inset_depth else 0,
            "inset_gap": tolerances.width if geometry.inset_depth else 0,
            "feed_width": tolerances.width,
            "feed_length": tolerances.length,
        }
    else:  # towards the middle, so that a pin at the very edge stays on the patch
        of_the_feed = {"probe_inset": math.copysign(tolerances.length, geometry.length / 2 - geometry.probe_inset)}
    spreads = {
        "length": ("patch length", tolerances.length),
        "width": ("patch width", tolerances.width),
        **{name: ("inset and feed", spread) for name, spread in of_the_feed.items()},
        "height": ("height", tolerances.height * geometry.height),
    }
    return [
        (source, name, resized(geometry, **{name: getattr(geometry, name) + _NUDGE * spread}))
        for name, (source, spread) in spreads.items()
        if spread
    ]


def add_other_side(budget: Budget, solution: Solution) -> list[Finding]:
    """With no phase, where the geometry does not tell on which side of a perfect match the antenna lies."""
    rival = solution.rival
    if rival is None or rival.chi_squared > solution.chi_squared + _DECISIVE:
        return []
    apart, u = (
        np.array([solution.permittivity - rival.permittivity, solution.loss - rival.loss]),
        budget.quantity("loss").u,
    )
    # Half the difference, so that ±2u reaches the other answer.
    budget.add_in_order("over- or under-coupling", apart / 2)
    message = (
        "Without phase, this trace does not tell whether the antenna is over- or under-coupled. The loss is "
        f"{solution.loss:.3g} one way and {rival.loss:.3g} the other, and the uncertainty covers both. A trace with "
        "its phase would settle it."
    )
    return [Finding("coupling-ambiguous", message, "caution" if abs(apart[1]) > 2 * u else "note")]
