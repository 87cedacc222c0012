"""The patch fit's uncertainty: each source's effect on the misfit, carried through the fit's own Jacobian."""

import math
from dataclasses import replace

import numpy as np
from scipy.constants import mu_0

from ...simulators.em.materials import Conductor, Dielectric
from ...simulators.em.patch_geometry import PatchGeometry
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
    gain, locus_rows = solution.gain, 2 * len(problem.data.s11)

    def add_change(
        source: str, influence: str, solver: PlanarSolver, media: tuple[Dielectric, Conductor], share: float
    ) -> None:
        problem.checkpoint()
        changed = problem.misfit(solver.response(solution.response.band_hz, *media), solution.nuisance)
        budget.add_in_order(source, gain @ (changed - solution.misfit) / share, influence)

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
        add_change(source, name.replace("_", " "), problem.new_solver(geometry, like=problem.solver), media, _NUDGE)
    if held_u := problem.known.held_u(problem.dip.hz, tolerances):
        shifted = problem.media(solution.permittivity, solution.loss, _NUDGE * held_u)
        add_change(problem.known.held_name, held_influence(problem.known), problem.solver, shifted, _NUDGE)
    lossier = replace(conductor, sheet_resistance=conductor.sheet_resistance * (1 + _NUDGE * _CONDUCTOR_ERROR))
    add_change("model: conductor", "loss of a patch", problem.solver, (substrate, lossier), _NUDGE)
    if conductor.kind == "sheet" and tolerances.held:  # in patch and ground, beside the reactance of the field
        of_the_field = 2 * np.pi * problem.dip.hz * mu_0 * problem.geometry.height
        more = 2 * SHEET_REACTANCE * conductor.sheet_resistance / of_the_field
        budget.add("model: conductor", {"permittivity": solution.permittivity * more}, "reactance of a sheet")
    add_change("model: mesh", "mesh", problem.new_solver(problem.geometry, refine=2), media, 1)
    return budget


def _nudged_geometries(geometry: PatchGeometry, tolerances: Tolerances) -> list[tuple[str, str, PatchGeometry]]:
    spreads = {
        "length": ("patch length", tolerances.length),
        "width": ("patch width", tolerances.width),
        "inset_depth": ("inset and feed", tolerances.length if geometry.inset_depth else 0),
        "inset_gap": ("inset and feed", tolerances.width if geometry.inset_depth else 0),
        "feed_width": ("inset and feed", tolerances.width),
        "feed_length": ("inset and feed", tolerances.length),
        "height": ("height", tolerances.height * geometry.height),
    }
    # The solver ignores the ground's size, which must not forbid a slightly larger patch.
    roomy = replace(geometry, ground_length=2 * geometry.ground_length, ground_width=2 * geometry.ground_width)
    return [
        (source, name, replace(roomy, **{name: getattr(roomy, name) + _NUDGE * spread}))
        for name, (source, spread) in spreads.items()
        if spread
    ]
