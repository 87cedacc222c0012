"""Whether a conductor's resistance is flat over frequency, as a sheet's, or rises as √f, as a bulk metal's."""

from dataclasses import replace

import numpy as np

from ...simulators.em.materials import ConductorKind
from .combined import LOSS_DRIFT, LOSS_TANGENT_SLOPE, CombinedFit

# In χ²: by so much must one kind fit better, for the other to be ruled out.
_DECISIVE = 9.0


def decided_kind(fits: dict[ConductorKind, CombinedFit]) -> ConductorKind | None:
    """The kind that the attenuation speaks for, if it does. `fits` are of step 2, one for each kind."""
    sheet, bulk = (_chi_squared(fits[kind], fits["sheet"]) for kind in ("sheet", "bulk"))
    # What neither kind explains shows that the errors are larger than was thought.
    scale = max(min(sheet, bulk) / len(fits["sheet"].seen.angle), 1)
    return None if not abs(sheet - bulk) > _DECISIVE * scale else "sheet" if sheet < bulk else "bulk"


def _chi_squared(fit: CombinedFit, reference: CombinedFit) -> float:
    """Of the attenuation, with the resistance at its best, and allowing for all else that bends it over frequency."""
    seen, model, (permittivity, resistance) = fit.seen, reference.model, reference.values
    frequency, span, known = seen.frequency_hz, seen.lines.span, model.options.known
    substrate, conductor = model.media(permittivity, resistance)
    in_substrate = model.strip.mode(frequency, substrate, replace(conductor, sheet_resistance=0)).gamma.real * span
    in_conductor = seen.angle.real - in_substrate
    held = known.held(model.at_hz)
    # Each of these is one unknown factor on a curve. The last is the crowding at the strip's edges.
    log_frequency = np.log(frequency / model.at_hz)
    curves = np.array(
        [
            in_substrate * (known.held_u(model.at_hz, model.options.tolerances) / held if held else 0),
            in_substrate * log_frequency * LOSS_TANGENT_SLOPE,
            seen.connector_errors(frequency)[0].real,
            np.median(in_conductor) * log_frequency * 2 * LOSS_DRIFT,
        ]
    )
    covariance = curves.T @ curves + seen.loss_covariance()
    per_ohm = np.real(np.subtract(*(fit.model.gamma(frequency, permittivity, resistance + step) for step in (1e-3, 0))))
    residual = fit.estimate.residual.real
    by_residual, by_ohm = np.linalg.solve(covariance, np.column_stack([residual, per_ohm])).T
    return float(residual @ by_residual - (per_ohm @ by_residual) ** 2 / (per_ohm @ by_ohm))
