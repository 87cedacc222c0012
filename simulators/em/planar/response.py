"""The port's response over a band, from solutions at a few frequencies."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.polynomial.chebyshev import chebvander

from ..arrays import Complexes, Reals

REFERENCE_OHM = 50.0
_CHUNK = 4096


def reflection_of(impedance: Complexes) -> Complexes:
    return (impedance - REFERENCE_OHM) / (impedance + REFERENCE_OHM)


def band_nodes(band_hz: tuple[float, float], count: int) -> Reals:
    return np.mean(band_hz) + np.ptp(band_hz) / 2 * np.cos((np.arange(count) + 0.5) * np.pi / count)


@dataclass(frozen=True)
class BandResponse:
    """The system projected on the currents found at the nodes: a rational function of frequency.

    The small matrices vary slowly and are interpolated; the resonance comes from solving them. The projection is
    real, so unlike a fit to S11 it stays passive and has no stray poles.
    """

    band_hz: tuple[float, float]
    port: Reals
    impedances: Complexes  # (node, size, size), times the node's frequency
    radiation: Callable[[], Reals]  # the part of those that is space and surface wave; costly, so on demand

    def impedance(self, frequency_hz: Reals, extra_radiation: float = 0.0) -> Complexes:
        """`extra_radiation` scales the radiation by one plus it, as the edges of a real board do."""
        chunks = np.split(frequency_hz, range(_CHUNK, len(frequency_hz), _CHUNK))
        return np.concatenate([1 / (self._currents(chunk, extra_radiation) @ self.port) for chunk in chunks])

    def reflection(self, frequency_hz: Reals) -> Complexes:
        return reflection_of(self.impedance(frequency_hz))

    def efficiency(self, frequency_hz: Reals, extra_radiation: float = 0.0) -> Reals:
        """Space and surface wave over accepted power."""
        currents = self._currents(frequency_hz, extra_radiation)
        resistance = self._interpolate(self.radiation() * (1 + extra_radiation), frequency_hz)
        return np.real(np.einsum("fi,fij,fj->f", currents.conj(), resistance, currents)) / np.real(currents @ self.port)

    def _currents(self, frequency_hz: Reals, extra_radiation: float) -> Complexes:
        at_nodes = self.impedances + extra_radiation * self.radiation() if extra_radiation else self.impedances
        return np.linalg.solve(self._interpolate(at_nodes, frequency_hz), self.port)

    def _interpolate(self, at_nodes: Complexes, frequency_hz: Reals) -> Complexes:
        def basis(frequency: Reals) -> Reals:
            return chebvander((frequency - np.mean(self.band_hz)) / (np.ptp(self.band_hz) / 2), len(at_nodes) - 1)

        weights = basis(frequency_hz) @ np.linalg.inv(basis(band_nodes(self.band_hz, len(at_nodes))))
        return np.tensordot(weights / frequency_hz[:, None], at_nodes, 1)
