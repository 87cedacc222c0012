"""One resonance behind a lossy feed, with any cavity modes coupled to it, fitted to S11.

    S11 = B·(1 − D/W),   W = 1 + j·q·s + Σ g/(j·(x − p))

x and s measure frequency in half-bandwidths. B, the exponential of a polynomial, is the reflection off resonance: it
holds the feed's delay and loss. D is the resonance circle's diameter. Each term of the sum is a mode of the cap.
scikit-rf's `Qfactor` fits the same circle, but has no coupled modes and takes all errors as white noise.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy.optimize import least_squares

from ...simulators.em.arrays import Complexes, Reals
from ..reflection import Reflection
from ..ripple import Ripple, TraceErrors, ripple_correlation
from ..uncertainty import Budget, least_squares_gain

_DISTURBING_PULL = 0.1
_FAR_MODE = 1.5  # half-bandwidths from the antenna's resonance
# The parameters, with complex ones as pairs: the polynomials of log B, D, then the centre of s, and q.
# Each mode's g and p follow.
_LOSS, _PHASE, _DIAMETER, _CENTRE, _Q, _FIRST_MODE = slice(0, 2), slice(2, 5), slice(5, 7), 7, 8, 9

Figures = Callable[["Resonator"], dict[str, float]]


class Circle(NamedTuple):
    centre: Complexes
    radius: Reals


class CoupledMode(NamedTuple):
    hz: float
    q: float  # its own, without the antenna
    pull: float  # how much it changes S11 across the antenna's band

    @property
    def disturbs(self) -> bool:
        return self.pull > _DISTURBING_PULL


@dataclass(frozen=True)
class Resonator:
    reference_hz: float
    half_width_hz: float
    parameters: Reals
    data: Reflection
    errors: TraceErrors  # of `data`

    def s11(self, frequency_hz: Reals) -> Complexes:
        return self.background(frequency_hz) * (1 - self.diameter / self._w(frequency_hz))

    def background(self, frequency_hz: Reals) -> Complexes:
        x = self.detuning(frequency_hz)
        return np.exp(polyval(x, self.parameters[_LOSS]) + 1j * polyval(x, self.parameters[_PHASE]))

    def circle(self, frequency_hz: Reals, *, reclaim: bool = True) -> Circle:
        """Where S11 would lie at this frequency for any tuning of the antenna, the modes left out.

        With `reclaim`, the antenna gets back the loss that the modes have borrowed from it.
        """
        background = self.background(frequency_hz)
        (g, p), centre = self.mode_terms.T, self.parameters[_CENTRE]
        borrowed = reclaim * self._borrowed_loss()
        # A far mode's terms are poorly fixed, but for their sum at the antenna's resonance. That is taken as it is,
        # less the mode's own loss.
        tails = np.real(g / (1j * (centre - np.real(p) - 1j * borrowed)))
        splitting = 2 * np.sqrt(np.abs(g / self.parameters[_Q]))
        is_far = np.abs(np.real(p) - centre) > np.hypot(_FAR_MODE, splitting)
        regained = np.where(is_far, tails, self.parameters[_Q] * borrowed)
        diameter = self.diameter / (1 + regained.sum())
        return Circle(background * (1 - diameter / 2), np.abs(background * diameter) / 2)

    def detuning(self, frequency_hz: Reals) -> Reals:
        """x."""
        return (frequency_hz - self.reference_hz) / self.half_width_hz

    @property
    def diameter(self) -> complex:
        return complex(*self.parameters[_DIAMETER])

    @property
    def hz(self) -> float:
        shift = self.parameters[_CENTRE] * self.half_width_hz / self.reference_hz
        return float(self.reference_hz * (shift + math.hypot(shift, 1)))

    @property
    def loaded_q(self) -> float:
        return float(self.parameters[_Q] * self.hz / (2 * self.half_width_hz))

    @property
    def unloaded_q(self) -> float:
        return self.loaded_q / (1 - abs(self.diameter) / 2)

    @property
    def external_q(self) -> float:
        return self.loaded_q / (abs(self.diameter) / 2)

    @property
    def delay(self) -> float:
        """Of the feed, there and back, in seconds."""
        return float(-self.parameters[_PHASE][1] / (2 * np.pi * self.half_width_hz))

    @property
    def mode_terms(self) -> Complexes:
        """A row of g and p for each mode."""
        return self.parameters[_FIRST_MODE:].view(complex).reshape(-1, 2)

    @property
    def modelled(self) -> Reflection:
        return replace(self.data, s11=self.s11(self.data.frequency_hz))

    @property
    def residual(self) -> Complexes:
        return self.data.s11 - self.s11(self.data.frequency_hz)

    @property
    def misfit(self) -> float:
        """RMS, less what noise explains."""
        return math.sqrt(max(np.mean(np.abs(self.residual) ** 2) - self.errors.noise**2, 0))

    def is_within(self, ripple: Ripple) -> bool:
        """Whether that ripple, of another trace, accounts for all that the fit misses."""
        return self.misfit < 1.5 * ripple.level + 0.01

    def modes(self) -> list[CoupledMode]:
        """By rising frequency."""
        band = self.hz * (1 + np.linspace(-0.5, 0.5, 41) / self.loaded_q)
        found = []
        for first, borrowed in zip(range(_FIRST_MODE, len(self.parameters), 4), self._borrowed_loss(), strict=True):
            without = replace(self, parameters=np.delete(self.parameters, range(first, first + 4)))
            place, width = self.parameters[first + 2 : first + 4].tolist()
            hz, own_width_hz = self.reference_hz + place * self.half_width_hz, (width - borrowed) * self.half_width_hz
            # A quantile, since a narrow mode disturbs only its own few points.
            pull = float(np.quantile(np.abs(self.s11(band) - without.s11(band)), 0.8))
            found.append(CoupledMode(hz, float(hz / max(2 * own_width_hz, 1e-5 * hz)), pull))
        return sorted(found)

    def budget(self, figures: Figures, connector: float = 0.0) -> Budget:
        """Of any figures that follow from this fit, by the trace's noise and its ripple.

        `connector` is the size of the reflection that a connection adds, and of its change in transmission.
        """
        budget, effects = Budget(figures(self)), self._effects(figures)
        noise_share = np.pad(self.errors.noise_share, (0, len(self.parameters)))
        budget.add_in_order("noise and misfit", np.sqrt(effects**2 @ noise_share))
        budget.add_in_order("ripple", np.sqrt(effects**2 @ (1 - noise_share)))
        weights = np.array([self.errors.per_point(each) for each in effects])
        s11 = self.modelled.s11
        # A small reflection ρ, of any phase, adds ρ − ρ*·S11².
        for error in (2 * s11, (1 - s11**2) / math.sqrt(2), 1j * (1 + s11**2) / math.sqrt(2)):
            budget.add_in_order("analyzer and connector", connector * np.real(weights @ error))
        return budget

    def ripple_covariance(self, figure: Figures, other: "Resonator", other_figure: Figures) -> float:
        """Between one figure of this fit and one of another, if both traces had the very same ripple."""
        mine, theirs = (
            fit.errors.per_point(fit._effects(each)[0]) for fit, each in ((self, figure), (other, other_figure))
        )
        correlation = ripple_correlation(self.modelled, other.modelled, self.errors.ripple.delay)
        level = min(self.errors.ripple.level, other.errors.ripple.level)
        return level**2 * float(np.real(mine @ correlation @ theirs.conj())) / 2

    def with_ripple_as_seen(self) -> "Resonator":
        """With the ripple's level raised to what the residual's size shows, allowing for the share that was fitted.

        The likeliest level reads low, for a bench's few echoes leave most delays empty.
        """
        errors, jacobian = self.errors, self.jacobian()
        left = 1 - np.sum(jacobian * least_squares_gain(jacobian).T, axis=1)[: 2 * len(errors.powers)]
        seen = np.sum(np.abs(self.residual) ** 2) - errors.noise**2 * left.sum() / 2
        level = math.sqrt(max(seen, 0) / (np.tile(errors.powers, 2) @ left / 2))
        ripple = errors.ripple._replace(level=max(level, errors.ripple.level))
        return replace(self, errors=replace(errors, ripple=ripple))

    def refitted(self) -> "Resonator":
        found = least_squares(
            lambda values: replace(self, parameters=values)._rows(),
            self.parameters,
            lambda values: replace(self, parameters=values).jacobian(),
            method="lm",
            x_scale="jac",
            ftol=1e-3,
            max_nfev=40,
        )
        return replace(self, parameters=found.x)

    def jacobian(self) -> Reals:
        """Of the weighted misfit, and then of the priors."""
        frequency = self.data.frequency_hz
        background, x, w = self.background(frequency), self.detuning(frequency), self._w(frequency)
        by_w = background * self.diameter / w**2
        powers = np.vander(x, 3, increasing=True).T * self.s11(frequency)
        columns = [*powers[_LOSS], *(1j * powers), -background / w, -1j * background / w]
        columns += [-1j * by_w * self.parameters[_Q], 1j * by_w * self._s(frequency)]
        for g, p in self.mode_terms:
            by_g = by_w / (1j * (x - p))
            columns += [part * column for column in (by_g, by_g * g / (x - p)) for part in (1, 1j)]
        return np.vstack([self.errors.whitened(np.transpose(columns)), self._priors()])

    def _effects(self, figures: Figures) -> Reals:
        """On each figure, of one standard deviation in each row of the misfit."""
        gain, here = least_squares_gain(self.jacobian()), list(figures(self).values())
        # Steps far below each parameter's uncertainty, since some figures are linear only that far.
        steps = 1e-3 * np.minimum(np.linalg.norm(gain, axis=1), 1e-2) + 1e-12
        moved = [list(figures(replace(self, parameters=self.parameters + step)).values()) for step in np.diag(steps)]
        return (np.subtract(moved, here) / steps[:, None]).T @ gain

    def _rows(self) -> Reals:
        return np.r_[self.errors.whitened(-self.residual), self._priors() @ self.parameters]

    def _priors(self) -> Reals:
        """Weak pulls to zero, which settle what a narrow sweep cannot: the feed's loss, its slope, and the bend of
        its phase.
        """
        weights, relative = np.zeros(len(self.parameters)), self.half_width_hz / self.reference_hz
        weights[_LOSS] = 1 / np.array([0.1, 0.2 * relative])
        weights[_PHASE][2] = 1 / (40 * relative**2)
        return np.diag(weights)

    def _borrowed_loss(self) -> Reals:
        """The part of each mode's half-width that is really the antenna's loss.

        The model's antenna is whatever the port couples to. If the launch excites a mode too, that is a mixture,
        and the mode has the rest of the antenna's loss. This shows as an imaginary part of the coupling √g.
        """
        g, p = self.mode_terms.T
        return np.clip(np.imag(p), 0, np.imag(np.sqrt(g)) ** 2 / max(1 - abs(self.diameter) / 2, 1e-6))

    def _s(self, frequency_hz: Reals) -> Reals:
        """As f/f0 − f0/f, which is a tuned circuit's reactance."""
        return self.detuning(frequency_hz) * (1 + self.reference_hz / frequency_hz) / 2 - self.parameters[_CENTRE]

    def _w(self, frequency_hz: Reals) -> Complexes:
        g, p = self.mode_terms.T
        modes = (g / (1j * (self.detuning(frequency_hz)[:, None] - p))).sum(axis=1)
        return 1 + 1j * self.parameters[_Q] * self._s(frequency_hz) + modes
