"""The lines' material, by the chosen method, with its budget."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.constants import mu_0

from ...simulators.em.arrays import Complexes
from ...simulators.em.errors import InputError
from ...simulators.em.findings import Finding
from ...simulators.em.microstrip import Microstrip
from ..kriging import NEGLIGIBLE_CHI_SQUARED, Range, Trial, Watcher, minimise
from ..material import Material, state_material
from ..search_rules import adopt_search, search_findings
from ..surface import ErrorSurface
from ..uncertainty import CONDUCTOR_MODEL_ERROR, Budget
from .combined import DISPERSION_ERROR, LEAST_PERMITTIVITY, CombinedFit, LineModel, fit_combined
from .line_set import LineOptions
from .observations import Estimate, Observations, rows
from .pointwise import invert_line
from .propagation import effective_permittivity

# Hammerstad and Jensen's stated accuracy, 0.2 % in ε_eff, as a standard uncertainty of β; and of the filling factor.
_STATIC_ERROR, _FILLING_ERROR = 0.0005, 0.01
_POOR_LOSS_FIT = 0.15
# Of the weighted error, a mean over points of which about five are independent.
_NEGLIGIBLE = NEGLIGIBLE_CHI_SQUARED / 5


@dataclass(frozen=True)
class MaterialFit:
    material: Material
    model: LineModel
    values: tuple[float, float]  # permittivity and loss, even where they are withheld
    budget: Budget
    surface: ErrorSurface
    evaluations: int
    findings: tuple[Finding, ...]


def best_combined(seen: Observations, strip: Microstrip, options: LineOptions, at_hz: float) -> CombinedFit:
    """With `auto`, the causal dielectric unless the constant one follows the phase clearly better."""
    effective = float(np.median(effective_permittivity(seen.frequency_hz, seen.angle / seen.lines.span)))
    kinds = {"auto": (True, False), "causal": (True,), "constant": (False,)}[options.dielectric]
    first, *others = (
        fit_combined(seen, LineModel(strip, options, at_hz, causal), (max(effective, 1), 0.01)) for causal in kinds
    )
    for other in others:
        misses = [np.linalg.norm(fit.estimate.residual.imag / np.split(seen.spread(), 2)[1]) for fit in (first, other)]
        if misses[1] < 0.5 * misses[0]:
            return other
    return first


def fit_material(combined: CombinedFit, local: Estimate, watch: Watcher | None) -> MaterialFit:
    model, seen = combined.model, combined.seen
    options, known = model.options, model.options.known
    estimate = _pointwise(model, local, combined) if options.method == "pointwise" else combined.estimate
    budget = seen.budget(estimate)
    _add_model_sources(budget, estimate, model, seen)
    findings, evaluations = _misfit_findings(combined), combined.evaluations
    on_bound = (estimate.values["permittivity"] < LEAST_PERMITTIVITY + 1e-3, False)
    if options.method == "kriging":
        # Between half and all of a strip's field is in the substrate.
        effective = max(float(effective_permittivity(model.at_hz, complex(*local.values.values()))), 1)
        ranges = (
            Range(0.97 * effective, 1.03 + 2 * (effective - 1)),
            Range(*((1e-4, 0.3) if known.step == 1 else (1e-3, 10)), True),
        )
        search = minimise(
            combined.error,
            ranges,
            negligible=_NEGLIGIBLE * (options.objective == "steady"),
            seed=options.seed,
            watch=watch,
        )
        findings += adopt_search(search, budget, known, "search")
        surface = ErrorSurface.between(search.trials, ranges)
        on_bound, evaluations = search.on_bound, len(search.trials)
    else:
        best = Trial(combined.values, combined.error(*combined.values))
        surface = ErrorSurface.around(best, combined.curvature, budget, [best])
    found_permittivity, found_loss, doubts = search_findings(known, budget, on_bound)
    remedy = (
        "A greater difference in length, or a thinner substrate, would help; `loomwave design lines` says by how much."
    )
    material, withheld = state_material(known, options.tolerances, model.at_hz, found_permittivity, found_loss, remedy)
    values = (budget.values["permittivity"], budget.values["loss"])
    return MaterialFit(material, model, values, budget, surface, evaluations, (*findings, *doubts, *withheld))


def _pointwise(model: LineModel, local: Estimate, combined: CombinedFit) -> Estimate:
    """The thesis's 5.12 and 5.13, with the conductor's share taken out: the line model inverted at one frequency."""
    gamma, step = complex(*local.values.values()), 1e-5
    gammas = gamma + np.array([0, step, 1j * step])
    found = np.array(invert_line(np.full(3, model.at_hz), gammas, model.strip, model.options.known, model.at_hz))
    if not np.isfinite(found).all():
        raise InputError("No material gives the measured γ with these dimensions. Check them.")
    slopes = (found[:, 1:] - found[:, :1]) / step
    return Estimate(
        dict(zip(combined.estimate.values, found[:, 0].tolist(), strict=True)), slopes @ local.gain, local.residual
    )


def _add_model_sources(budget: Budget, estimate: Estimate, model: LineModel, seen: Observations) -> None:
    """Those that act on the line's model, each as the change that it makes in γ."""
    frequency, lines, strip = seen.frequency_hz, seen.lines, model.strip
    known, tolerances = model.options.known, model.options.tolerances
    permittivity, loss = estimate.values.values()
    substrate, conductor = media = model.media(permittivity, loss)
    gamma = strip.mode(frequency, *media).gamma

    def add(source: str, change: Complexes) -> None:
        budget.add_in_order(source, estimate.gain @ rows(change * lines.span))

    # Each line's width acts over that line's whole length.
    wider = replace(strip, width=strip.width + tolerances.width).mode(frequency, *media).gamma - gamma
    add("widths", wider * np.linalg.norm(lines.levers * lines.lengths) / lines.span)
    add("height", replace(strip, height=strip.height * (1 + tolerances.height)).mode(frequency, *media).gamma - gamma)
    held = model.media(permittivity, loss, known.held_u(model.at_hz, tolerances))
    add(known.held_name, strip.mode(frequency, *held).gamma - gamma)
    lossier = replace(conductor, sheet_resistance=conductor.sheet_resistance * (1 + CONDUCTOR_MODEL_ERROR))
    add("model: conductor", strip.mode(frequency, substrate, lossier).gamma - gamma)
    add("model: line", 1j * _STATIC_ERROR * gamma.imag)
    add("model: line", 1j * DISPERSION_ERROR * model.dispersion(frequency, max(substrate.permittivity, 1)))
    add(
        "model: line",
        _FILLING_ERROR * strip.mode(frequency, substrate, replace(conductor, sheet_resistance=0)).gamma.real,
    )
    # A launch's inductance goes with the log of the strip's width, by up to μ0·h/2π; two of them delay by L/50 Ω.
    unlike = lines.levers @ np.log([each.width for each in lines.strips]) * 0.5 * mu_0 * strip.height / (2 * np.pi)
    add("unlike launches", 2j * np.pi * frequency * unlike / 50 / lines.span)


def _misfit_findings(combined: CombinedFit) -> list[Finding]:
    seen, residual = combined.seen, combined.estimate.residual
    expected = np.split(seen.spread(), 2)
    loss = np.median(np.abs(residual.real) / (3 * expected[0] + _POOR_LOSS_FIT * np.abs(seen.angle.real)))
    phase = np.median(np.abs(residual.imag) / (3 * expected[1] + 0.01 * seen.angle.imag))
    if max(loss, phase) < 1:
        return []
    message = (
        f"No material follows the measured {'attenuation' if loss > phase else 'phase'} over the band. Check the "
        f"dimensions, the {combined.model.options.known.held_name} and the conductor model, and look at the curves."
    )
    return [Finding("poor-fit", message)]
