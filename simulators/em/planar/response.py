"""The port's response over a band, from solutions at a few frequencies."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.polynomial.chebyshev import chebvander

from ..arrays import Complexes, Reals

REFERENCE_OHM = 50.0
_CHUNK = 4096


def reflection_of(impedance: Complexes) -> Complexes:
    return (impedance - REFERENCE_OHM) / (impedance + REFERENCE_OHM)


def band_nodes(band_hz: tuple[float, float], count: int) -> Reals:
    return np.mean(band_hz) + np.ptp(band_hz) / 2 * np.cos((np.arange(count) + 0.5) * np.pi / count)


@dataclass(frozen=True, eq=False)
class BandResponse:
    """The system projected on the currents found at the nodes: a rational function of frequency.

    The small matrices vary slowly and are interpolated; the resonance comes from solving them. The projection is
    real, so unlike a fit to S11 it stays passive and has no stray poles.
    """

    band_hz: tuple[float, float]
    basis: Reals  # those currents, in columns
    impedances: Complexes  # (node, size, size), times the node's frequency
    radiation: Callable[[], Reals]  # the part of those that is space and surface wave; costly, so on demand

    @property
    def port(self) -> Reals:
        return self.basis[0]

    def impedance(self, frequency_hz: Reals, extra_radiation: Complexes | float = 0.0) -> Complexes:
        """`extra_radiation` scales the radiation resistance by one plus it, as a board's edges or a cap do."""
        extra = np.broadcast_to(extra_radiation, len(frequency_hz))
        chunks = [slice(first, first + _CHUNK) for first in range(0, len(frequency_hz), _CHUNK)]
        return np.concatenate([1 / (self._currents(frequency_hz[each], extra[each]) @ self.port) for each in chunks])

    def reflection(self, frequency_hz: Reals) -> Complexes:
        return reflection_of(self.impedance(frequency_hz))

    def efficiency(self, frequency_hz: Reals, extra_radiation: float = 0.0) -> Reals:
        """Space and surface wave over accepted power."""
        currents = self._currents(frequency_hz, extra_radiation)
        resistance = self._interpolate(self.radiation() * (1 + extra_radiation), frequency_hz)
        return np.real(np.einsum("fi,fij,fj->f", currents.conj(), resistance, currents)) / np.real(currents @ self.port)

    def _currents(self, frequency_hz: Reals, extra_radiation: Complexes | float) -> Complexes:
        matrices = self._interpolate(self.impedances, frequency_hz)
        if np.any(extra_radiation):
            matrices += np.reshape(extra_radiation, (-1, 1, 1)) * self._interpolate(self.radiation(), frequency_hz)
        return np.linalg.solve(matrices, self.port)

    def _interpolate(self, at_nodes: Complexes, frequency_hz: Reals) -> Complexes:
        weights = _node_weights(len(at_nodes))
        across = (frequency_hz - sum(self.band_hz) / 2) * 2 / (self.band_hz[1] - self.band_hz[0])
        by_node = chebvander(across, len(at_nodes) - 1) @ weights / frequency_hz[:, None]
        return (by_node @ at_nodes.reshape(len(at_nodes), -1)).reshape(-1, *at_nodes.shape[1:])


@cache
def _node_weights(count: int) -> Reals:
    """From values at the nodes to Chebyshev coefficients."""
    return np.linalg.inv(chebvander(band_nodes((-1, 1), count), count - 1))
