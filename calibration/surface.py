"""An error function over permittivity and loss, kept so that a valley can be seen."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import griddata
from scipy.spatial import QhullError

from ..simulators.em.arrays import Reals
from .kriging import Range, Trial
from .uncertainty import Budget

_FRACTIONS = np.stack(np.meshgrid(np.linspace(0, 1, 61), np.linspace(0, 1, 61), indexing="ij"), axis=-1)


@dataclass(frozen=True)
class ErrorSurface:
    method: str  # how the values between the trials were had
    ranges: tuple[Range, Range]  # of permittivity and loss; the grid is even in each range's own scale
    log_error: Reals  # log10, shaped (permittivity, loss)
    trials: tuple[Trial, ...]

    @classmethod
    def between(cls, trials: Sequence[Trial], ranges: tuple[Range, Range]) -> "ErrorSurface":
        """Flat between neighbouring trials, and NaN beyond them. A smooth model would ring around a narrow minimum."""
        known = [trial for trial in trials if np.isfinite(trial.error)]
        places = [[each.fraction_of(value) for each, value in zip(ranges, trial.point, strict=True)] for trial in known]
        errors = np.log10([max(trial.error, 1e-30) for trial in known])
        try:
            # A hair inside, so that rounding leaves no edge out.
            values = griddata(np.array(places), errors, 1e-9 + _FRACTIONS * (1 - 2e-9))
        except (QhullError, ValueError):  # too few, or all on one line
            values = np.full(_FRACTIONS.shape[:2], np.nan)
        return cls("between the trials", ranges, values, tuple(trials))

    @classmethod
    def around(cls, best: Trial, curvature: Reals, budget: Budget, trials: Sequence[Trial]) -> "ErrorSurface":
        """The quadratic at a least-squares minimum, out to five standard uncertainties."""
        permittivity, loss = best.point
        across, up = (5 * budget.quantity(name).u + 1e-9 for name in ("permittivity", "loss"))
        ranges = Range(permittivity - across, permittivity + across), Range(max(loss - up, 0), max(loss, 0) + up)
        offset = np.stack([each.at(_FRACTIONS[..., axis]) for axis, each in enumerate(ranges)], axis=-1) - best.point
        error = best.error + np.sum(offset @ curvature * offset, axis=-1)
        return cls("quadratic at the minimum", ranges, np.log10(np.maximum(error, 1e-30)), tuple(trials))
