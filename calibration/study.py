"""Statistics over the few samples of a study. See docs/reports.md."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import stats

from .uncertainty import Quantity

# Errors that each sample draws anew. Any other source is taken as shared, which is the safe side for a new one.
_OWN_SOURCES = frozenset(
    {
        "noise",
        "noise and misfit",
        "noise and cap loss",
        "lengths",
        "widths",
        "connectors",
        "unlike launches",
        "disagreement of the lines",
        "patch length",
        "patch width",
        "inset and feed",
    }
)
EXCESS_SCATTER = "scatter beyond the budgets"
_COVERAGE_FACTOR = 2
_GRUBBS_LEVEL = 0.05
_SCATTER_LEVEL = 0.01


@dataclass(frozen=True)
class Pooled:
    mean: Quantity  # of all the samples, outliers included
    deviation: float | None  # the sample standard deviation; one sample has none
    outliers: tuple[int, ...]  # indices
    mean_without_outliers: Quantity | None  # None where there is no outlier
    overdispersed: bool  # even without the outliers, the samples differ by more than their own errors allow


@dataclass(frozen=True)
class Agreement:
    difference: Quantity

    @property
    def score(self) -> float | None:
        """The difference over its standard uncertainty."""
        return self.difference.value / self.difference.u if self.difference.u else None

    @property
    def agrees(self) -> bool:
        return abs(self.difference.value) <= _COVERAGE_FACTOR * self.difference.u


def pool(samples: Sequence[Quantity]) -> Pooled:
    """One quantity, from one or more samples."""
    outliers = find_outliers(samples)
    rest = [sample for index, sample in enumerate(samples) if index not in outliers]
    return Pooled(
        mean=mean_of(samples),
        deviation=_deviation(samples) if len(samples) > 1 else None,
        outliers=outliers,
        mean_without_outliers=mean_of(rest) if outliers else None,
        overdispersed=_is_overdispersed(rest),
    )


def mean_of(samples: Sequence[Quantity]) -> Quantity:
    """The plain mean. Weights would bias it, since a loss's uncertainty grows with its value.

    A shared source adds its mean effect, however many samples there are; a sample's own sources fall as 1/√n.
    So does the scatter that those do not explain, widened by Student's t so that ±2u still covers 95 %.
    """
    count = len(samples)
    budget = {}
    for source in dict.fromkeys(source for sample in samples for source in sample.budget):
        effects = [sample.budget.get(source, 0.0) for sample in samples]
        budget[source] = (math.hypot(*effects) if source in _OWN_SOURCES else math.fsum(effects)) / count
    if count > 1 and (excess := _deviation(samples) ** 2 - _own_variance(samples)) > 0:
        widening = float(stats.t.ppf(stats.norm.cdf(_COVERAGE_FACTOR), count - 1)) / _COVERAGE_FACTOR
        budget[EXCESS_SCATTER] = widening * math.sqrt(excess / count)
    largest_first = dict(sorted(budget.items(), key=lambda effect: -effect[1]))
    return Quantity(math.fsum(sample.value for sample in samples) / count, largest_first)


def find_outliers(samples: Sequence[Quantity]) -> tuple[int, ...]:
    """Grubbs's two-sided test at 5 %, in its leave-one-out form, repeated while three samples remain.

    Among so few, the others may agree closely by chance. So an outlier must also lie further from them than three
    times what the samples' own errors allow.
    """
    kept, outliers = dict(enumerate(samples)), []
    while (count := len(kept)) >= 3:
        values = np.array([sample.value for sample in kept.values()])
        index = list(kept)[int(np.abs(values - values.mean()).argmax())]
        suspect, others = kept.pop(index), list(kept.values())
        distance = abs(suspect.value - float(np.mean([other.value for other in others])))
        critical = float(stats.t.isf(_GRUBBS_LEVEL / (2 * count), count - 2))
        by_scatter = critical * _deviation(others) * math.sqrt(count / (count - 1))
        by_budget = 3 * math.sqrt(_own_variance([suspect]) + _own_variance(others) / (count - 1))
        if distance <= max(by_scatter, by_budget, 1e-9 * abs(suspect.value)):
            break
        outliers.append(index)
    return tuple(sorted(outliers))


def compare(first: Quantity, second: Quantity) -> Agreement:
    """First less second. They are taken as independent: a budget does not say which way a source pushes."""
    return Agreement(Quantity(first.value - second.value, {"first": first.u, "second": second.u}))


def far_from_siblings(values: Sequence[float], share: float, floor: float) -> list[int]:
    """Indices of the values further from the median than `share` of it, than `floor`, and than five robust deviations.

    The last keeps quiet about sets that vary on purpose, and about two values, of which either may be the wrong one.
    """
    median = float(np.median(values))
    distances = np.abs(np.subtract(values, median))
    robust_deviation = float(stats.median_abs_deviation(values, scale="normal"))
    return np.flatnonzero(distances > max(share * abs(median), floor, 5 * robust_deviation)).tolist()


def _deviation(samples: Sequence[Quantity]) -> float:
    return float(np.std([sample.value for sample in samples], ddof=1))


def _own_variance(samples: Sequence[Quantity]) -> float:
    """The mean over the samples."""
    squares = (u**2 for sample in samples for source, u in sample.budget.items() if source in _OWN_SOURCES)
    return math.fsum(squares) / len(samples)


def _is_overdispersed(samples: Sequence[Quantity]) -> bool:
    """By χ². It catches what Grubbs's test misses: one bad sample of three, or two that mask each other.

    Scatter that is small beside a single sample's whole uncertainty is not worth a warning.
    """
    if (freedom := len(samples) - 1) < 1:
        return False
    allowed = _own_variance(samples) * float(stats.chi2.isf(_SCATTER_LEVEL, freedom)) / freedom
    return _deviation(samples) ** 2 > max(allowed, float(np.median([sample.u for sample in samples])) ** 2)
