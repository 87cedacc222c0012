"""What a bench does to a sweep that no calibration takes away: ripple, drift, cable flex and an adapter."""

import zlib
from dataclasses import dataclass

import numpy as np

from ..em.arrays import Complexes, Reals
from ..em.errors import InputError
from ..em.materials import ISM_HZ
from .error_model import TwelveTerms

_ECHOES = 4  # in each residual term
_CONNECTOR_DELAY, _LONGEST_DELAY = 0.4e-9, 12e-9  # there and back: the first echo's at most, and the others'


@dataclass(frozen=True)
class BenchGrade:
    """Typical figures, of no one instrument. The first three are the RMS sizes of the residual terms."""

    directivity: float
    match: float
    tracking: float
    drift: float  # of those terms from one connection to the next, as a share of their size
    flex_degrees: float  # per GHz, one way, at each connection
    noise: float  # RMS in one sweep, beside the receiver's own
    adapter_delay: float  # seconds, there and back, between the calibration plane and a sample
    adapter_db: float  # there and back, at 2.45 GHz


BENCHES = {
    "lab": BenchGrade(0.004, 0.007, 0.002, 0.15, 0.05, 2e-4, 0.1e-9, 0.03),
    "worn": BenchGrade(0.012, 0.02, 0.006, 0.25, 0.15, 1e-3, 0.2e-9, 0.07),
    "hobby": BenchGrade(0.025, 0.04, 0.012, 0.25, 0.3, 4e-3, 0.2e-9, 0.07),
}


def bench_grade(name: str) -> BenchGrade:
    if name not in BENCHES:
        raise InputError(f"There is no bench {name!r}. Choose from: {', '.join(BENCHES)}.")
    return BENCHES[name]


def line_transmission(frequency_hz: Reals, delay: float, loss_db: float) -> Complexes:
    """One way through a matched line, given its delay and its loss at 2.45 GHz, both there and back."""
    return 10 ** (-loss_db * np.sqrt(frequency_hz / ISM_HZ) / 40) * np.exp(-1j * np.pi * frequency_hz * delay)


class BenchErrors:
    """An error box on each port, at the calibration plane. The seed fixes its echoes."""

    def __init__(self, grade: BenchGrade, seed: int) -> None:
        self.grade, self._seed = grade, seed
        random = np.random.default_rng([seed, 1])
        # By term, port and echo.
        self._delays = random.uniform(0, _LONGEST_DELAY, (3, 2, _ECHOES))
        self._delays[..., 0] *= _CONNECTOR_DELAY / _LONGEST_DELAY
        self._amplitudes = self._drawn(random)

    def seen(self, s: Complexes, frequency_hz: Reals, connection: str, *, through_adapter: bool) -> Complexes:
        """The same `connection` has the same drift and flex."""
        grade, random = self.grade, np.random.default_rng([self._seed, 2, zlib.crc32(connection.encode())])
        amplitudes = self._amplitudes + grade.drift * self._drawn(random)
        turns = np.exp(-2j * np.pi * frequency_hz[:, None] * self._delays[:, :, None, :])
        directivity, match, tracking = np.einsum("tpfe,tpe->tfp", turns, amplitudes)
        flex = np.radians(random.normal(0, grade.flex_degrees, 2)) * frequency_hz[:, None] / 1e9
        one_way = np.sqrt(1 + tracking) * np.exp(1j * flex)
        if through_adapter:
            s = s * line_transmission(frequency_hz, grade.adapter_delay, grade.adapter_db)[:, None, None] ** 2
        both_ways, no_leak = one_way * one_way[:, ::-1], np.zeros_like(match)
        return TwelveTerms(directivity, match, one_way**2, match[:, ::-1], both_ways, no_leak).embed(s)

    def _drawn(self, random: np.random.Generator) -> Complexes:
        amplitudes = random.standard_normal((3, 2, 2 * _ECHOES)).view(complex)
        sizes = np.array([self.grade.directivity, self.grade.match, self.grade.tracking])[:, None, None]
        return amplitudes * sizes / np.linalg.norm(amplitudes, axis=2, keepdims=True)
