"""An error function over permittivity and loss, kept so that a valley can be seen."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..simulators.em.arrays import Reals
from .kriging import Range, Search, Trial
from .uncertainty import Budget

_FRACTIONS = np.stack(np.meshgrid(np.linspace(0, 1, 41), np.linspace(0, 1, 41), indexing="ij"), axis=-1)


@dataclass(frozen=True)
class ErrorSurface:
    method: str  # how the values between the trials were had
    ranges: tuple[Range, Range]  # of permittivity and loss; the grid is even in each range's own scale
    log_error: Reals  # log10, shaped (permittivity, loss)
    trials: tuple[Trial, ...]

    @classmethod
    def of_search(cls, search: Search, ranges: tuple[Range, Range]) -> "ErrorSurface":
        values = search.surface(_FRACTIONS.reshape(-1, 2)).reshape(_FRACTIONS.shape[:2])
        return cls("Kriging model", ranges, values, search.trials)

    @classmethod
    def around(cls, best: Trial, curvature: Reals, budget: Budget, trials: Sequence[Trial]) -> "ErrorSurface":
        """The quadratic at a least-squares minimum, out to five standard uncertainties."""
        permittivity, loss = best.point
        across, up = (5 * budget.quantity(name).u + 1e-9 for name in ("permittivity", "loss"))
        ranges = Range(permittivity - across, permittivity + across), Range(max(loss - up, 0), max(loss, 0) + up)
        offset = np.stack([each.at(_FRACTIONS[..., axis]) for axis, each in enumerate(ranges)], axis=-1) - best.point
        error = best.error + np.sum(offset @ curvature * offset, axis=-1)
        return cls("quadratic at the minimum", ranges, np.log10(np.maximum(error, 1e-30)), tuple(trials))
