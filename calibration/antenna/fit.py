"""From a measured patch to its materials, with their uncertainty."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

import numpy as np
from skrf import Network

from ...simulators.em.arrays import Complexes, Reals
from ...simulators.em.errors import InputError
from ...simulators.em.findings import Finding, Trust, trust_in
from ...simulators.em.patch import range_findings
from ...simulators.em.patch_geometry import Patch
from ...simulators.em.planar.fields import Fields
from ..adapter import Adapter, cable_findings
from ..kriging import NEGLIGIBLE_CHI_SQUARED, Range, Search, Trial, Watcher, minimise
from ..material import KnownMaterial, Material, add_conductor_model, is_kind_open, state_material
from ..reflection import Reflection
from ..search_rules import adopt_search, require_search_options, search_findings
from ..surface import ErrorSurface
from ..traces import frequency_findings
from ..uncertainty import Budget, Quantity, Tolerances
from .budget import add_other_side, patch_budget
from .direct import Solution, loss_per_inverse_q, solve_direct
from .nuisance import Nuisance
from .problem import MisplacedResonance, PatchProblem
from .published import published_error
from .quality import POOR_STRAIN, locus_residual, strain
from .trim import Trim, trim_to
from .typed_dimensions import likely_slip, slip_findings

# There and back. A launch, a connector and an adapter or two stay below this; 10 cm of coax does not.
_MOST_EXTRA_DELAY = 0.65e-9


@dataclass(frozen=True)
class PatchOptions:
    """How a patch is fitted; docs/inverse-antenna.md explains the methods.

    `objective`, the ranges and `seed` concern Kriging alone, and `weights` (a1 and a2) its published objective.
    `loss_range` is of tanδ in step 1, and of the sheet resistance in Ω per square in step 2. With `wanted_hz`, the
    fit also says what to cut to bring the dip there.
    """

    known: KnownMaterial = KnownMaterial()
    tolerances: Tolerances = Tolerances()
    method: Literal["direct", "kriging"] = "direct"
    objective: Literal["steady", "published"] = "steady"
    weights: tuple[float, float] = (1.0, 1.0)
    permittivity_range: tuple[float, float] | None = None
    loss_range: tuple[float, float] | None = None
    seed: int = 0
    wanted_hz: float | None = None

    def __post_init__(self) -> None:
        require_search_options(self.method, ("direct", "kriging"), self.objective, self.weights)
        if self.method == "direct" and (self.objective != "steady" or self.permittivity_range or self.loss_range):
            raise InputError("The published objective and search ranges go with the method 'kriging'.")
        if self.permittivity_range and self.permittivity_range[0] < 1:
            raise InputError("The permittivity's range starts at 1 or more.")
        if self.wanted_hz is not None and not self.wanted_hz >= 1e6:
            raise InputError(f"The wanted frequency is {self.wanted_hz:g} Hz. Give its unit, as in 2.45GHz.")


@dataclass(frozen=True)
class PatchFit:
    """A patch's material at its resonance, and the fit behind it.

    `fitted_s11` is the model's S11 in 50 Ω at each of `fitted_hz`, in hertz. `surface` is the error function over
    permittivity and loss, and `fields` the solution at the resonance.
    """

    material: Material
    efficiency: Quantity | None  # as given
    evaluations: int  # Kriging's trials, or the direct fit's runs of the field solver; the budget takes more
    residual: float  # RMS distance of the fitted from the measured S11
    measured: Reflection
    fitted_hz: Reals
    fitted_s11: Complexes
    surface: ErrorSurface
    fields: Fields
    findings: tuple[Finding, ...]
    trim: Trim | None = None  # if it was asked for, and the fit is not unreliable

    @property
    def trust(self) -> Trust:
        return trust_in(self.findings)


def fit_patch(
    network: Network,
    geometry: Patch,
    efficiency: Quantity | float | None = None,
    options: PatchOptions = PatchOptions(),
    *,
    adapter: Network | None = None,
    watch: Watcher | None = None,
    checkpoint: Callable[[], None] | None = None,
) -> PatchFit:
    """Fit a free-space S11, and the radiation efficiency at its resonance if that was measured.

    `network` is a one-port, with or without its phase, and `geometry` is in metres.
    `efficiency` is a fraction; a plain number takes its
    uncertainty from the tolerances. `adapter` is what lay between the calibration plane and the antenna, as for
    `solve_efficiency`; the efficiency is then the antenna's without it.

    `watch` is told of each trial. `checkpoint` is called before each run of the solver; to cancel, it raises.
    """
    # One resonance cannot tell the two kinds of conductor apart.
    known = replace(options.known, conductor="sheet") if is_kind_open(options.known) else options.known
    tolerances = options.tolerances
    trace = Reflection.of(network, "the trace", needs_phase=adapter is not None)
    taken_off = Adapter.of(adapter, trace.band_hz) if adapter else None
    problem_for = partial(
        PatchProblem,
        taken_off.removed_from(trace) if taken_off else trace,
        known=known,
        tolerances=tolerances,
        efficiency=_checked(efficiency, tolerances),
        checkpoint=checkpoint,
        adapter=taken_off,
    )
    try:
        problem = problem_for(geometry)
    except MisplacedResonance as error:
        doubts = "".join(f" {each.message}" for each in frequency_findings([network]))
        raise InputError(f"{error}{doubts or likely_slip(geometry, problem_for)}") from None
    search, ranges = None, _search_ranges(problem, options)
    if options.method == "kriging":
        error = (
            problem.steady_error
            if options.objective == "steady"
            else partial(published_error, problem, options.weights)
        )
        negligible = NEGLIGIBLE_CHI_SQUARED * (options.objective == "steady")
        search = minimise(error, ranges, negligible=negligible, seed=options.seed, watch=watch)
    # Kriging's answer takes its budget from the direct solution, and its distance from that as one more source.
    solution = solve_direct(problem, None if search else watch)
    evaluations = len(search.trials) if search else problem.evaluations
    problem.mesh_for(solution.response.band_hz[1], solution.permittivity)
    budget = patch_budget(problem, solution, tolerances)
    findings = [
        *slip_findings(problem, solution, problem_for),
        *range_findings(geometry, solution.permittivity, problem.dip.hz),
        *_fit_findings(problem, solution),
        *add_other_side(budget, solution),
        *cable_findings(problem.extra_delay, _MOST_EXTRA_DELAY, problem.dip.hz, taken_off),
        *frequency_findings([network]),
    ]
    if is_kind_open(options.known):
        as_bulk = solve_direct(problem_for(geometry, known=replace(known, conductor="bulk")))
        findings.append(add_conductor_model(budget, known.kind, [as_bulk.permittivity, as_bulk.loss]))
    if search:
        findings += adopt_search(search, budget, known, "search" if options.objective == "steady" else "objective")
    on_bound = search.on_bound if search else solution.on_bound
    permittivity, loss, doubts = search_findings(known, budget, on_bound, solution.converged)
    remedy = "A measured efficiency would help." if problem.efficiency is None else "A thinner substrate would help."
    material, withheld = state_material(known, tolerances, problem.dip.hz, permittivity, loss, remedy)
    findings, trim = [*findings, *doubts, *withheld], None
    if options.wanted_hz is not None and trust_in(findings) != "unreliable":
        try:
            trim = trim_to(options.wanted_hz, problem, solution)
        except InputError as error:
            findings.append(Finding("trim-impossible", str(error)))
    frequency = np.linspace(*problem.data.band_hz, 201)
    return PatchFit(
        material=material,
        efficiency=problem.efficiency,
        evaluations=evaluations,
        residual=locus_residual(problem, solution),
        measured=problem.trace,
        fitted_hz=frequency,
        fitted_s11=_fitted_s11(problem, solution, search, options, frequency),
        surface=ErrorSurface.between(search.trials, ranges) if search else _local_surface(solution, budget),
        fields=problem.solver.fields(problem.dip.hz, *problem.media(solution.permittivity, solution.loss)),
        findings=tuple(findings),
        trim=trim,
    )


def _checked(efficiency: Quantity | float | None, tolerances: Tolerances) -> Quantity | None:
    if efficiency is None:
        return None
    given = efficiency if isinstance(efficiency, Quantity) else Quantity(efficiency, {"given": tolerances.efficiency})
    # One that was measured may have come out a little above 1.
    if not 0 < given.value < 1 + (given.u if given is efficiency else 0):
        raise InputError(f"The efficiency is a fraction between 0 and 1, such as 0.76, not {given.value:g}.")
    return given


def _search_ranges(problem: PatchProblem, options: PatchOptions) -> tuple[Range, Range]:
    """By default: the textbook's permittivity ± 20 %, and any loss that the resonance's width allows."""
    estimate = max(problem.textbook_permittivity, 1)
    most = 1.2 * problem.dip.width_hz / problem.dip.hz * loss_per_inverse_q(problem)
    return (
        Range(*options.permittivity_range or (max(0.8 * estimate, 0.98), 1.2 * estimate)),
        Range(*options.loss_range or (most / 100, most), logarithmic=True),
    )


def _fit_findings(problem: PatchProblem, solution: Solution) -> list[Finding]:
    findings = []
    if (chi_squared := strain(problem, solution)) > POOR_STRAIN:
        message = (
            f"The model does not fit this antenna: S11 is off by {locus_residual(problem, solution):.3f} RMS, and χ² "
            f"is {chi_squared:.0f}, where up to {POOR_STRAIN:.0f} passes. Check the geometry, the efficiency and the "
            "calibration, and that the trace was taken in free space. Do not rely on these values."
        )
        findings.append(Finding("poor-fit", message))
    if not problem.trace.has_phase:
        message = "The trace has no phase, so |S11| alone was fitted. With the phase, the loss would be more certain."
        findings.append(Finding("no-phase", message))
    if problem.efficiency is None:
        message = (
            "With no measured efficiency the loss rests on the modelled radiation, and is less certain. Measure the "
            "antenna under a cap."
        )
        findings.append(Finding("no-efficiency", message))
    return findings


def _local_surface(solution: Solution, budget: Budget) -> ErrorSurface:
    """χ² around the minimum with the nuisances at their best, from the Jacobian."""
    best = Trial((solution.permittivity, solution.loss), solution.chi_squared)
    return ErrorSurface.around(best, np.linalg.pinv(solution.gain @ solution.gain.T), budget, solution.trials)


def _fitted_s11(
    problem: PatchProblem, solution: Solution, search: Search | None, options: PatchOptions, frequency: Reals
) -> Complexes:
    response = problem.response(*search.best.point, solution.response.band_hz) if search else solution.response
    nuisance = solution.nuisance
    if options.objective == "published":
        # That objective knows no launch; only the reference plane is kept, so that the loci can be compared.
        nuisance = Nuisance(phase=nuisance.phase, phase_slope=nuisance.phase_slope)
    return problem.embedding.reflection(response, frequency, nuisance)
