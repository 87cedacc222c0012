"""What is not known of a foil's roughness, and whether that could decide the loss tangent."""

from dataclasses import replace

import numpy as np

from ...simulators.em.arrays import Complexes
from ...simulators.em.findings import Finding
from ...simulators.em.roughness import STANDARD_FOIL, gradient_impedance
from ..uncertainty import Budget
from .combined import LOSS_TANGENT_SLOPE, CombinedFit
from .observations import Estimate, rows

_SPREAD = 0.25  # of a roughness that is given: standard foil has 1.5 to 2.5 µm
_PRIOR = 0.5  # of the way to a rival answer, so that ±2u reaches it
_CONDUCTOR_FACTOR = 0.15  # how well the smooth conductor's loss is known
_DECIDING = 0.25  # of the loss tangent that is found


def add_roughness(budget: Budget, estimate: Estimate, fit: CombinedFit) -> list[Finding]:
    """It concerns a bulk conductor in step 1. In step 2 it is part of the resistance that is found."""
    model, seen = fit.model, fit.seen
    known, roughness, frequency = model.options.known, seen.lines.roughness, seen.frequency_hz
    if (known.step, known.kind) != (1, "bulk"):
        cause = "in step 2: it is part of the resistance that is found" if known.step == 2 else "on a sheet conductor"
        return [Finding("roughness-unused", f"The roughness has no effect {cause}.")] * bool(roughness)
    # A surface resistance that is given is that of the surface as it is.
    if roughness == 0 or (roughness is None and known.sheet_resistance is not None):
        return []
    substrate, conductor = model.media(*estimate.values.values())
    permittivity, gamma = substrate.complex_permittivity(frequency), model.gamma(frequency, *estimate.values.values())

    def change(surface: Complexes) -> Complexes:
        return (model.strip.mode_for(frequency, permittivity, surface).gamma - gamma) * seen.lines.span

    def with_roughness(metres: float) -> Complexes:
        return change(replace(conductor, roughness=metres).surface_impedance(frequency))

    rival = change(gradient_impedance(frequency, conductor.conductivity, roughness or STANDARD_FOIL))
    is_exact = not seen.tolerances.held  # a simulated conductor is as it is given
    if roughness:
        budget.add_in_order("model: roughness", estimate.gain @ rows(rival) * _share_of(rival, fit), "roughness model")
        if not is_exact:
            budget.add_in_order("roughness", estimate.gain @ rows(with_roughness(roughness * (1 + _SPREAD))), "Rq")
        return []
    by_standard_foil = estimate.gain @ rows(with_roughness(STANDARD_FOIL) + rival) / 2
    found, less = budget.quantity("loss"), float(by_standard_foil[1])
    if not is_exact:
        budget.add_in_order("roughness", by_standard_foil * _PRIOR, "unknown roughness")
    if less < max(_DECIDING * found.value, found.u):
        return []
    message = (
        "The conductor was taken as smooth, and on these lines that matters: standard board foil would "
        f"account for about {less:.2g} of this tanδ of {found.value:.2g}. Give its roughness (--roughness): "
        "'tape' for tape or rolled foil, 'standard' for board foil, or Rq in µm."
    )
    return [Finding("roughness-unknown", message)]


def _share_of(rival: Complexes, fit: CombinedFit) -> float:
    """The RMS share of this change that the attenuation's course over frequency leaves likely."""
    seen, model = fit.seen, fit.model
    frequency, (substrate, conductor) = seen.frequency_hz, model.media(*fit.values)
    in_substrate = model.strip.mode(frequency, substrate, replace(conductor, sheet_resistance=0)).gamma.real
    in_substrate, residual = in_substrate * seen.lines.span, fit.estimate.residual.real
    # Each is one unknown factor on a curve. The first is free, since it is what the fit finds.
    curves = np.array(
        [
            10 * in_substrate,
            in_substrate * np.log(frequency / model.at_hz) * LOSS_TANGENT_SLOPE,
            (seen.angle.real - residual - in_substrate) * _CONDUCTOR_FACTOR,
            seen.connector_errors(frequency)[0].real,
        ]
    )
    weighted = np.linalg.solve(curves.T @ curves + seen.loss_covariance(), rival.real)
    variance = 1 / (weighted @ rival.real + _PRIOR**-2)
    # Real foil follows neither model, and so is never shown to follow one exactly.
    return float(np.clip(np.sqrt((variance * weighted @ residual) ** 2 + variance), _PRIOR / 2, 1))
