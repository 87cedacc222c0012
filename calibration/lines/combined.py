"""The combined method: one material for the whole band, by the thesis's error function 6.1."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import least_squares

from ...simulators.em.arrays import Complexes, Reals
from ...simulators.em.coplanar import Coplanar
from ...simulators.em.materials import Conductor, Dielectric
from ...simulators.em.microstrip import Microstrip
from ..uncertainty import least_squares_gain
from .line_set import LineOptions
from .observations import Estimate, Observations, rows

# How far a real material may stray from the model's course over frequency, for each factor e from where its values
# are wanted. This keeps a wide sweep from outvoting the points near there.
LOSS_DRIFT, _PHASE_DRIFT = 0.03, 0.0005
LEAST_PERMITTIVITY = 0.91  # the line model ends at 0.9; below 1 is allowed so that air is not biased
# A substrate's loss tangent may run over frequency, by this share for each factor e.
LOSS_TANGENT_SLOPE = 3 * LOSS_DRIFT
_DISPERSION_ERROR = 0.15  # of Kirschning and Jansen's rise in β
_COPLANAR_DISPERSION_ERROR = 0.3  # of Frankel's, or of a microstrip's where that is more


@dataclass(frozen=True)
class LineModel:
    """γ as a function of the two unknowns: the permittivity, and the loss that the step finds (tanδ or Rs)."""

    strip: Microstrip
    options: LineOptions
    at_hz: float
    causal: bool
    roughness: float = 0.0

    def media(self, permittivity: float, loss: float, held_shift: float = 0.0) -> tuple[Dielectric, Conductor]:
        known = self.options.known
        substrate, conductor = known.media(permittivity, loss, self.at_hz, held_shift=held_shift, causal=self.causal)
        return substrate, replace(conductor, roughness=self.roughness) if known.step == 1 else conductor

    def gamma(self, frequency_hz: Reals, permittivity: float, loss: float) -> Complexes:
        return self.strip.mode(frequency_hz, *self.media(permittivity, loss)).gamma

    def dispersion_error(self, frequency_hz: Reals, permittivity: float) -> Reals:
        """Of the part of β that is due to the field's drawing into the substrate."""

        def rise(strip: Microstrip) -> Reals:
            substrate = Dielectric(max(permittivity, 1))
            at, static = (strip.mode(hz, substrate, Conductor(0)).gamma.imag for hz in (frequency_hz, 1.0))
            return at - static * frequency_hz

        if isinstance(strip := self.strip, Coplanar):
            return _COPLANAR_DISPERSION_ERROR * np.maximum(rise(strip), rise(Microstrip(strip.width, strip.height)))
        return _DISPERSION_ERROR * rise(strip)


@dataclass(frozen=True)
class CombinedFit:
    """w1·mean((|e| − |e_model|)²) + w2·mean((∠e − ∠e_model)²), e = exp(−γΔl), with the phase unwrapped."""

    model: LineModel
    seen: Observations
    weights: Reals  # of each row
    estimate: Estimate
    curvature: Reals  # half the error's second derivatives at its minimum
    evaluations: int

    @property
    def values(self) -> tuple[float, float]:
        return self.estimate.values["permittivity"], self.estimate.values["loss"]

    def misfit(self, permittivity: float, loss: float) -> Reals:
        modelled = self.model.gamma(self.seen.frequency_hz, permittivity, loss) * self.seen.lines.span
        magnitudes = np.exp(-modelled.real) - np.exp(-self.seen.angle.real)
        return self.weights * np.r_[magnitudes, self.seen.angle.imag - modelled.imag]

    def error(self, permittivity: float, loss: float) -> float:
        return float(2 * np.mean(self.misfit(permittivity, loss) ** 2))


def fit_combined(seen: Observations, model: LineModel, start: tuple[float, float]) -> CombinedFit:
    """By least squares, three times over, since the weights follow the residual."""
    values, residual, evaluations = np.array(start), None, 0
    # Empty but for what `misfit` needs; each pass fills in the rest.
    fit = CombinedFit(model, seen, np.zeros(0), Estimate({}, np.zeros(0), np.zeros(0)), np.zeros(0), 0)
    for _ in range(3):
        fit = replace(fit, weights=_weights(seen, model, float(values[0]), residual))
        found = least_squares(
            lambda point, fit=fit: fit.misfit(*point),
            values,
            bounds=([LEAST_PERMITTIVITY, -np.inf], np.inf),
            x_scale="jac",
            ftol=1e-10,
        )
        values, evaluations = found.x, evaluations + found.nfev + 2 * found.njev
        residual = seen.angle - model.gamma(seen.frequency_hz, *values) * seen.lines.span
        by_angle = fit.weights * np.r_[np.exp(-seen.angle.real), np.ones(len(seen.angle))]
        named = {"permittivity": float(values[0]), "loss": float(values[1])}
        fit = replace(
            fit,
            estimate=Estimate(named, -least_squares_gain(found.jac) * by_angle, residual),
            curvature=found.jac.T @ found.jac / len(residual),
            evaluations=evaluations,
        )
    return fit


def _weights(seen: Observations, model: LineModel, permittivity: float, residual: Complexes | None) -> Reals:
    count = len(seen.angle)
    published = np.repeat(np.sqrt(model.options.weights), count)
    if model.options.objective == "published":
        return published
    drift = (
        np.tile(np.abs(np.log(seen.frequency_hz / model.at_hz)), 2)
        * rows(seen.angle)
        * np.repeat([LOSS_DRIFT, _PHASE_DRIFT], count)
    )
    dispersion = rows(1j * model.dispersion_error(seen.frequency_hz, permittivity) * seen.lines.span)
    spread = np.sqrt(seen.spread(residual) ** 2 + drift**2 + dispersion**2)
    return published / (spread * np.r_[np.exp(-seen.angle.real), np.ones(count)])
