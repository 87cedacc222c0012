"""γ·span at a few hundred frequencies, with its errors, and the budget of any value that is estimated from it."""

from dataclasses import dataclass

import numpy as np
from scipy.constants import c

from ...simulators.em.arrays import Complexes, Reals
from ...simulators.em.materials import ISM_HZ
from ..uncertainty import Budget, Tolerances
from .band import Usable
from .launches import launch_distance, stray_coupling
from .line_set import LineSet
from .one_path import SymmetryDoubt
from .propagation import Propagation

_MOST_BINS = 200
# A connection's loss repeats about five times better than its phase.
_CONNECTOR_LOSS_SHARE = 0.2
_LIKELY_MISMATCH = 0.02  # between the reflections of two lines' launches


def rows(values: Complexes) -> Reals:
    """As the rows of a real least-squares problem: all real parts (loss), then all imaginary parts (phase)."""
    return np.r_[np.real(values), np.imag(values)]


@dataclass(frozen=True)
class Estimate:
    """`gain` tells how each value answers a change in `rows` of the observed angles."""

    values: dict[str, float]
    gain: Reals
    residual: Complexes


@dataclass(frozen=True)
class Observations:
    """Means of neighbouring usable points."""

    lines: LineSet
    tolerances: Tolerances
    frequency_hz: Reals
    angle: Complexes  # γ·span
    noise: Reals  # the standard deviation of either part of `angle`
    stray: Reals  # the same, from the wave that passes from launch to launch through the air
    conditioning: Reals  # as in `Propagation`
    disagreement: Reals  # as in `Propagation`, less what noise explains
    symmetry: SymmetryDoubt | None  # where S22 was not measured

    @classmethod
    def of(
        cls,
        propagation: Propagation,
        usable: Usable,
        launch_loss: Reals,
        lines: LineSet,
        tolerances: Tolerances,
        symmetry: SymmetryDoubt | None,
    ) -> "Observations":
        used = np.flatnonzero(usable.mask)
        # By place in the sweep, so that no bin reaches across a gap.
        bins = np.unique(used // -(-(np.ptp(used) + 1) // _MOST_BINS), return_inverse=True)[1]
        counts = np.bincount(bins)

        def mean(values: Complexes) -> Complexes:
            return np.add.reduceat(values[used], np.cumsum(counts) - counts) / counts

        frequency = mean(propagation.frequency_hz)
        return cls(
            lines,
            tolerances,
            frequency,
            mean(propagation.gamma) * lines.span,
            mean(usable.noise) / np.sqrt(counts),
            stray_coupling(frequency, mean(launch_loss), lines),
            mean(propagation.conditioning),
            mean(np.sqrt(np.maximum(propagation.disagreement**2 - 2 * usable.noise**2, 0))),
            symmetry and SymmetryDoubt(*map(mean, symmetry)),
        )

    @property
    def length_error(self) -> float:
        """The relative standard error that the lengths' tolerance makes in γ."""
        return float(self.tolerances.length * np.linalg.norm(self.lines.levers) / self.lines.span)

    def connector_errors(self, frequency_hz: Reals) -> tuple[Complexes, Complexes]:
        """In loss and in phase, for two connections on each line."""
        size = self.tolerances.connector * np.sqrt(2) * np.linalg.norm(self.lines.levers)
        return np.full(len(frequency_hz), _CONNECTOR_LOSS_SHARE * size, complex), 1j * size * frequency_hz / ISM_HZ

    def spread(self, residual: Complexes | None = None) -> Reals:
        """How far each row is to be trusted: the errors that are expected, and the misfit that is seen near it."""
        expected = np.tile(self.noise**2 + self.stray**2 + self._half_wave**2, 2)
        connectors = rows(sum(self.connector_errors(self.frequency_hz), start=np.zeros(1))) ** 2
        return np.sqrt(expected + connectors + (0 if residual is None else self.envelope(residual) ** 2))

    def loss_covariance(self) -> Reals:
        """Of the real parts of `angle`, but for what is the same at all frequencies."""
        near = self._correlation(self._stray_turn_hz)
        return np.diag(self.noise**2 + self._half_wave**2) + near * np.outer(self.stray, self.stray)

    def envelope(self, residual: Complexes) -> Reals:
        """The local RMS of each part of a residual."""
        near = self._correlation(c / (4 * np.pi * launch_distance(self.lines)))
        return np.sqrt(np.concatenate([near @ part**2 / near.sum(axis=1) for part in np.split(rows(residual), 2)]))

    def budget(self, estimate: Estimate) -> Budget:
        """With every source that acts on the data rather than on a model of the line."""
        budget, gain = Budget(estimate.values), estimate.gain

        def add_correlated(source: str, errors: Reals, lengths_hz: tuple[float, float]) -> None:
            for part, length in zip(np.split(gain * errors, 2, axis=1), lengths_hz, strict=True):
                budget.add_in_order(source, np.sqrt(np.sum(part @ self._correlation(length) * part, axis=1)))

        budget.add_in_order("noise", np.linalg.norm(gain * np.tile(self.noise, 2), axis=1))
        per_metre = gain @ rows(self.angle - estimate.residual) / self.lines.span
        for number, lever in enumerate(self.lines.levers, 1):
            budget.add_in_order("lengths", per_metre * lever * self.tolerances.length, f"length {number}")
        for part, error in zip(("loss", "phase"), self.connector_errors(self.frequency_hz), strict=True):
            budget.add_in_order("connectors", gain @ rows(error), f"connectors' {part}")
        # Three or more lines show how well their lengths and connectors really agree.
        allowed = np.abs(self.connector_errors(self.frequency_hz)[1]) ** 2 + np.abs(self.angle * self.length_error) ** 2
        excess = np.sqrt(np.maximum((self.disagreement * self._error_per_disagreement) ** 2 - allowed, 0))
        budget.add_in_order("disagreement of the lines", gain @ rows(1j * excess))
        if self.symmetry:
            # Each connection's reflection has its tolerance, and so each line's S22 − S11.
            hidden = self.symmetry.reflection * self.connector_errors(self.frequency_hz)[1].imag
            for error in (self.symmetry.shown, self.symmetry.unsure, hidden, 1j * hidden):
                budget.add_in_order("symmetry", gain @ rows(error))
        add_correlated("launch radiation", np.tile(self.stray, 2), (self._stray_turn_hz, self._stray_turn_hz))
        unexplained = self.envelope(estimate.residual) ** 2 - self.spread() ** 2
        real, imaginary = map(
            self._correlation_length, np.split(rows(estimate.residual) / self.spread(estimate.residual), 2)
        )
        # The fit has absorbed the part of a slow error that looks like its model; of few wiggles, that is much.
        absorbed = np.repeat(
            [1 + 4 * length / np.ptp(self.frequency_hz) for length in (real, imaginary)], len(self.angle)
        )
        add_correlated("model: residual", np.sqrt(np.maximum(unexplained, 0) * absorbed), (real, imaginary))
        return budget

    @property
    def _error_per_disagreement(self) -> float:
        """If each of n lines is off by σ, their pairs disagree by σ·√(2(n − 2)/(n − 1))."""
        count = len(self.lines.lengths)
        return float(np.linalg.norm(self.lines.levers) * np.sqrt((count - 1) / (2 * max(count - 2, 1))))

    @property
    def _half_wave(self) -> Reals:
        """Unlike launches enter to second order, but that grows as the eigenvalues close in."""
        return 2 * _LIKELY_MISMATCH**2 / np.maximum(self.conditioning, _LIKELY_MISMATCH)

    @property
    def _stray_turn_hz(self) -> float:
        """The band over which the stray wave's phase turns by a radian."""
        return c / (2 * np.pi * launch_distance(self.lines))

    def _correlation(self, length_hz: float) -> Reals:
        return np.exp(-np.abs(self.frequency_hz[:, None] - self.frequency_hz) / length_hz)

    def _correlation_length(self, residual: Reals) -> float:
        """The integral of the autocorrelation up to its first zero."""
        lagged = np.correlate(residual, residual, "full")[len(residual) - 1 :] / (residual @ residual + 1e-300)
        return float(max(lagged[: np.argmax(lagged <= 0)].sum() - 0.5, 0.1) * np.ptp(self.frequency_hz) / len(residual))
