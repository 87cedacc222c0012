"""An error function over permittivity and loss, kept so that a valley can be seen."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ..simulators.em.arrays import Reals
from .kriging import Range, Sample, Search

_GRID = 41


@dataclass(frozen=True)
class ErrorSurface:
    method: str  # how the values between the samples were had
    ranges: tuple[Range, Range]  # of permittivity and loss; the grid is even in each range's own scale
    log_error: Reals  # log10, shaped (permittivity, loss)
    samples: tuple[Sample, ...]

    @classmethod
    def of_search(cls, search: Search, ranges: tuple[Range, Range]) -> "ErrorSurface":
        values = search.surface(np.stack(_fractions(), axis=-1).reshape(-1, 2))
        return cls("Kriging model", ranges, values.reshape(_GRID, _GRID), search.samples)

    @classmethod
    def of_function(
        cls, method: str, error: Callable[[Reals, Reals], Reals], ranges: tuple[Range, Range], samples: Sequence[Sample]
    ) -> "ErrorSurface":
        values = error(*(each.at(fraction) for each, fraction in zip(ranges, _fractions(), strict=True)))
        return cls(method, ranges, np.log10(np.maximum(values, 1e-30)), tuple(samples))


def ranges_around(permittivity: float, permittivity_u: float, loss: float, loss_u: float) -> tuple[Range, Range]:
    """Five standard uncertainties to either side."""
    across, up = 5 * permittivity_u + 1e-9, 5 * loss_u + 1e-9
    return Range(permittivity - across, permittivity + across), Range(max(loss - up, 0), max(loss, 0) + up)


def _fractions() -> tuple[Reals, ...]:
    return np.meshgrid(np.linspace(0, 1, _GRID), np.linspace(0, 1, _GRID), indexing="ij")
