"""One resonance behind a lossy feed, with any cavity modes coupled to it, fitted to S11.

    S11 = B·(1 − D/W),   W = 1 + j·q·s·(1 + bend·s) + Σ g/(j·(x − p))

x and s measure frequency in half-bandwidths. B, the exponential of a polynomial, is the reflection off resonance: it
holds the feed's delay and loss. D is the resonance circle's diameter. Each term of the sum is a mode of the cap.
scikit-rf's `Qfactor` fits the same circle, but has no coupled modes and no slope in the feed's loss.
"""

import itertools
import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy.optimize import least_squares

from ...simulators.em.arrays import Complexes, Reals
from ..reflection import Reflection
from ..uncertainty import least_squares_gain

LOSS_TERMS, PHASE_TERMS = 3, 5
_LEAST_MODE_Q = 80
_INDEPENDENT_POINTS = 10
_DISTURBING_PULL = 0.1
# The parameters, with complex ones as pairs: the polynomials of log B, D, then the centre of s, q and the bend.
# Each mode's g and p follow.
_LOSS, _PHASE, _DIAMETER, _TUNING, _FIRST_MODE = slice(0, 3), slice(3, 8), slice(8, 10), slice(10, 13), 13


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

    def s11(self, frequency_hz: Reals) -> Complexes:
        background, _, w, _ = self._parts(frequency_hz)
        return background * (1 - self.diameter / w)

    def background(self, frequency_hz: Reals) -> Complexes:
        x = self._detuning(frequency_hz)
        return np.exp(polyval(x, self.parameters[_LOSS]) + 1j * polyval(x, self.parameters[_PHASE]))

    def circle(self, frequency_hz: Reals, *, reclaim: bool = True) -> Circle:
        """Where S11 would lie at this frequency for any tuning of the antenna, the modes left out.

        With `reclaim`, the antenna gets back the loss that the modes have borrowed from it.
        """
        background = self.background(frequency_hz)
        diameter = self.diameter / (1 + reclaim * self.parameters[_TUNING][1] * self._borrowed_loss().sum())
        return Circle(background * (1 - diameter / 2), np.abs(background * diameter) / 2)

    @property
    def diameter(self) -> complex:
        return complex(*self.parameters[_DIAMETER])

    @property
    def hz(self) -> float:
        shift = self.parameters[_TUNING][0] * self.half_width_hz / self.reference_hz
        return float(self.reference_hz * (shift + math.hypot(shift, 1)))

    @property
    def loaded_q(self) -> float:
        return float(self.parameters[_TUNING][1] * self.hz / (2 * self.half_width_hz))

    @property
    def unloaded_q(self) -> float:
        return self.loaded_q / (1 - abs(self.diameter) / 2)

    @property
    def external_q(self) -> float:
        return self.loaded_q / (abs(self.diameter) / 2)

    @property
    def misfit(self) -> float:
        """RMS, less what noise explains."""
        squared = np.mean(np.abs(self.s11(self.data.frequency_hz) - self.data.s11) ** 2)
        return math.sqrt(max(squared - 2 * self.data.noise**2, 0))

    @property
    def prior_misfit(self) -> float:
        """How far the fit strains its priors, on the scale of `misfit`."""
        return float(np.linalg.norm(self._priors() @ self.parameters)) / math.sqrt(len(self.data.s11))

    def modes(self) -> list[CoupledMode]:
        """Those that show in the trace, by rising frequency."""
        band = self.hz * (1 + np.linspace(-0.5, 0.5, 41) / self.loaded_q)
        found = []
        for first, borrowed in zip(range(_FIRST_MODE, len(self.parameters), 4), self._borrowed_loss(), strict=True):
            without = replace(self, parameters=np.delete(self.parameters, range(first, first + 4)))
            if np.abs(self.s11(self.data.frequency_hz) - without.s11(self.data.frequency_hz)).max() < 0.02:
                continue
            place, width = self.parameters[first + 2 : first + 4].tolist()
            hz, own_width_hz = self.reference_hz + place * self.half_width_hz, (width - borrowed) * self.half_width_hz
            # A quantile, since a narrow mode disturbs only its own few points.
            pull = float(np.quantile(np.abs(self.s11(band) - without.s11(band)), 0.8))
            found.append(CoupledMode(hz, float(hz / max(2 * own_width_hz, 1e-5 * hz)), pull))
        return sorted(found)

    def variations(self) -> list["Resonator"]:
        """This fit moved by one standard deviation along each of its axes, from noise, misfit and the priors."""
        count = len(self.data.s11)
        # What the model misses is smooth, and so does not average away as noise does.
        level = math.hypot(self.data.noise, self.misfit * math.sqrt(count / _INDEPENDENT_POINTS))
        errors = np.r_[np.full(2 * count, level), np.full(len(self.parameters), self._prior_level)]
        axes, sizes, _ = np.linalg.svd(least_squares_gain(self._jacobian())[:_FIRST_MODE] * errors, full_matrices=False)
        steps = np.pad((axes * sizes).T, ((0, 0), (0, len(self.parameters) - _FIRST_MODE)))
        return [replace(self, parameters=self.parameters + step) for step in steps]

    def refitted(self) -> "Resonator":
        modes = (len(self.parameters) - _FIRST_MODE) // 4
        # A mode far outside the data, or a wide one, would trade against the antenna's own loss.
        first, last = self._detuning(np.array(self.data.band_hz)) + np.array([-0.5, 0.5])
        widest = min(self.reference_hz / (2 * _LEAST_MODE_Q * self.half_width_hz), 1)
        low = np.r_[np.full(_FIRST_MODE - 2, -np.inf), 1e-3, -np.inf, [-np.inf, -np.inf, first, 1e-5] * modes]
        high = np.r_[np.full(_FIRST_MODE, np.inf), [np.inf, np.inf, last, widest] * modes]
        found = least_squares(
            lambda values: replace(self, parameters=values)._residual(),
            np.clip(self.parameters, low + 1e-9, high - 1e-9),
            lambda values: replace(self, parameters=values)._jacobian(),
            bounds=(low, high),
            x_scale="jac",
            ftol=1e-4,
            max_nfev=40,
        )
        return replace(self, parameters=found.x)

    def without_cancelling_modes(self) -> "Resonator":
        """Two modes in one place with opposed couplings are the fit's invention. The data fix only their sum, yet
        each would be judged, and lend loss, by itself.
        """
        modes = self._mode_terms
        for pair in itertools.combinations(range(len(modes)), 2):
            g, p = modes[list(pair)].T
            if abs(p[0] - p[1]) < np.imag(p).min() and abs(g.sum()) < np.abs(g).max():
                merged = np.vstack([np.delete(modes, pair, axis=0), [g.sum(), p.mean()]])
                parameters = np.r_[self.parameters[:_FIRST_MODE], merged.view(float).ravel()]
                return replace(self, parameters=parameters).refitted().without_cancelling_modes()
        return self

    @property
    def _mode_terms(self) -> Complexes:
        """A row of g and p for each mode."""
        return self.parameters[_FIRST_MODE:].view(complex).reshape(-1, 2)

    def _borrowed_loss(self) -> Reals:
        """The part of each mode's half-width that is really the antenna's loss.

        The model's antenna is whatever the port couples to. If the launch excites a mode too, that is a mixture,
        and the mode has the rest of the antenna's loss. This shows as an imaginary part of the coupling √g.
        """
        g, p = self._mode_terms.T
        return np.minimum(np.imag(np.sqrt(g)) ** 2 / max(1 - abs(self.diameter) / 2, 1e-6), np.imag(p))

    def _detuning(self, frequency_hz: Reals) -> Reals:
        return (frequency_hz - self.reference_hz) / self.half_width_hz

    def _parts(self, frequency_hz: Reals) -> tuple[Complexes, Reals, Complexes, Reals]:
        """B, x, W and s."""
        x, (centre, q, bend) = self._detuning(frequency_hz), self.parameters[_TUNING]
        s = x * (1 + self.reference_hz / frequency_hz) / 2 - centre
        g, p = self._mode_terms.T
        w = 1 + 1j * q * s * (1 + bend * s) + (g / (1j * (x[:, None] - p))).sum(axis=1)
        return self.background(frequency_hz), x, w, s

    def _priors(self) -> Reals:
        """Weak pulls to zero, which settle what a narrow sweep cannot: the feed's loss and all curvatures."""
        weights, relative = np.zeros(len(self.parameters)), self.half_width_hz / self.reference_hz
        weights[_LOSS] = 1 / np.array([0.05, 0.2 * relative, 0.5 * relative**2])
        weights[_PHASE][2:] = 1 / (10 * (2 * relative) ** np.arange(2, 5))
        weights[_FIRST_MODE - 1] = 1 / relative
        return np.diag(weights * self._prior_level)

    @cached_property
    def _prior_level(self) -> float:
        """The error of one point against which the priors are weighed: the model's, and noise."""
        return math.hypot(1e-4 * math.sqrt(len(self.data.s11)), self.data.noise)

    def _residual(self) -> Reals:
        error = self.s11(self.data.frequency_hz) - self.data.s11
        return np.r_[np.real(error), np.imag(error), self._priors() @ self.parameters]

    def _jacobian(self) -> Reals:
        background, x, w, s = self._parts(self.data.frequency_hz)
        s11, by_w = background * (1 - self.diameter / w), background * self.diameter / w**2
        _, q, bend = self.parameters[_TUNING]
        powers = np.vander(x, PHASE_TERMS, increasing=True).T * s11
        columns = [*powers[_LOSS], *(1j * powers), -background / w, -1j * background / w]
        columns += [1j * by_w * term for term in (-q * (1 + 2 * bend * s), s * (1 + bend * s), q * s**2)]
        for g, p in self._mode_terms:
            by_g = by_w / (1j * (x - p))
            columns += [part * column for column in (by_g, by_g * g / (x - p)) for part in (1, 1j)]
        whole = np.transpose(columns)
        return np.vstack([np.real(whole), np.imag(whole), self._priors()])
