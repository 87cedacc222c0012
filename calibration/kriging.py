"""Minimising a costly function of two or three values by Kriging and expected improvement."""

import itertools
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from ..simulators.em.arrays import Indices, Reals
from ..simulators.em.errors import InputError

_FIRST_TRIALS = 24
_MOST_TRIALS = 70
NEGLIGIBLE_CHI_SQUARED = 0.1  # a third of a standard deviation
_MOST_IDLE_TRIALS = 4
_NEIGHBOURS = 14
_CANDIDATES = 2048


@dataclass(frozen=True)
class Range:
    """What is searched along one axis: evenly, or evenly in the logarithm."""

    low: float
    high: float
    logarithmic: bool = False

    def __post_init__(self) -> None:
        if not (self.low < self.high < np.inf and (self.low > 0 or not self.logarithmic)):
            raise InputError(f"A search range cannot run from {self.low:g} to {self.high:g}.")

    def at(self, fraction: Reals) -> Reals:
        if self.logarithmic:
            return self.low * (self.high / self.low) ** fraction
        return self.low + (self.high - self.low) * fraction

    def fraction_of(self, value: float) -> float:
        if self.logarithmic:
            return float(np.log(value / self.low) / np.log(self.high / self.low))
        return (value - self.low) / (self.high - self.low)


class Trial(NamedTuple):
    """One evaluation of a search's error function; `point` has a value for each range."""

    point: tuple[float, ...]
    error: float


# Told of each trial as it comes. To cancel, it raises.
Watcher = Callable[[Trial], None]


@dataclass(frozen=True)
class Search:
    trials: tuple[Trial, ...]
    best: Trial
    converged: bool  # the stopping rule ended it, not the limit on trials
    on_bound: tuple[bool, ...]


def minimise(
    error: Callable[..., float],
    ranges: Sequence[Range],
    *,
    negligible: float = 0.0,
    seed: int = 0,
    watch: Watcher | None = None,
) -> Search:
    """Minimise an error that is zero or more, and NaN where it cannot be had.

    The corners and a Latin hypercube come first. Then each trial goes where a Gaussian process expects most
    improvement: four in five by a model of the best trial's neighbours, which resolves a narrow minimum, and the
    fifth by a model of the whole. It stops when four local trials in a row neither promise nor bring a gain above
    `negligible` and 1 % of the error, or lie within a five-thousandth of the ranges from the best.
    """
    from scipy.stats import qmc

    random, axes = np.random.default_rng(seed), len(ranges)
    places: list[Reals] = []  # each trial's point, as fractions of the ranges
    trials: list[Trial] = []

    def take(place: Reals) -> None:
        point = tuple(float(each.at(fraction)) for each, fraction in zip(ranges, place, strict=True))
        places.append(place)
        trials.append(Trial(point, float(error(*point))))
        if watch:
            watch(trials[-1])

    corners = np.array(list(itertools.product((0.0, 1.0), repeat=axes)))
    for place in np.vstack([corners, qmc.LatinHypercube(axes, rng=random).random(_FIRST_TRIALS - len(corners))]):
        take(place)
    idle = 0
    while len(trials) < _MOST_TRIALS and idle < _MOST_IDLE_TRIALS:
        known, errors = np.array(places), _errors(trials)
        if (len(trials) - _FIRST_TRIALS) % 5 == 4:
            take(_most_promising(known, _compressed(errors), np.zeros(axes), np.ones(axes), random)[0])
            continue
        near = _neighbours(known, errors)
        low, high = known[near].min(axis=0), known[near].max(axis=0)
        reach = 0.5 * (high - low) + 1e-4
        place, foreseen = _most_promising(
            known[near], errors[near], np.maximum(low - reach, 0), np.minimum(high + reach, 1), random
        )
        take(place)
        stays = np.abs(place - known[errors.argmin()]).max() < 2e-4
        gain = errors.min() - min(foreseen, trials[-1].error)
        idle = idle + 1 if stays or gain < max(negligible, 0.01 * errors.min()) else 0
    known, errors = np.array(places), _errors(trials)
    best = int(errors.argmin())
    on_bound = tuple(bool(min(fraction, 1 - fraction) < 2e-3) for fraction in known[best])
    return Search(tuple(trials), trials[best], idle >= _MOST_IDLE_TRIALS, on_bound)


def _errors(trials: Sequence[Trial]) -> Reals:
    """A trial that failed counts as the worst of the rest, which steers the search away from it."""
    errors = np.array([trial.error for trial in trials])
    if not np.isfinite(errors).any():
        raise InputError("The model gives no answer anywhere in the search ranges.")
    return np.where(np.isfinite(errors), errors, errors[np.isfinite(errors)].max())


def _compressed(errors: Reals) -> Reals:
    """Far from the minimum, errors are vast and would drown it."""
    return np.log(errors - errors.min() + np.quantile(errors - errors.min(), 0.3) + 1e-300)


def _neighbours(places: Reals, errors: Reals) -> Indices:
    """The trials nearest the best one, on a scale that follows the valley of the lowest ones."""
    order = np.argsort(errors, kind="stable")
    spread = np.ptp(places[order[:8]], axis=0) + 1e-4
    return np.argsort(np.linalg.norm((places - places[order[0]]) / spread, axis=1), kind="stable")[:_NEIGHBOURS]


def _most_promising(
    places: Reals, values: Reals, low: Reals, high: Reals, random: np.random.Generator
) -> tuple[Reals, float]:
    """The place in the box with the most expected improvement, and the least value that the model foresees."""
    scaled = (places - low) / (high - low)
    model, best = _Model(scaled, values), scaled[values.argmin()]
    shape = (_CANDIDATES, len(low))
    around_best = best + random.standard_normal(shape) * 10 ** random.uniform(-3, -0.5, shape)
    candidates = np.clip(np.vstack([random.uniform(-0.02, 1.02, shape), around_best]), 0, 1)
    mean, deviation = model.predict(candidates)
    z = (values.min() - mean) / deviation
    improvement = deviation * (z * ndtr(z) + np.exp(-(z**2) / 2) / np.sqrt(2 * np.pi))
    return low + (high - low) * candidates[improvement.argmax()], float(mean.min())


class _Model:
    """scikit-learn's Gaussian process. Its nugget keeps it solvable when trials coincide."""

    def __init__(self, places: Reals, values: Reals) -> None:
        from sklearn.gaussian_process import GaussianProcessRegressor
        from sklearn.gaussian_process.kernels import ConstantKernel, DotProduct, Matern

        kernel = ConstantKernel(1.0, (1e-4, 1e2)) * Matern(np.full(places.shape[1], 0.5), (0.1, 10), nu=2.5)
        # A quadratic trend, as any error has near its minimum: universal Kriging.
        kernel += ConstantKernel(100.0, "fixed") * DotProduct(1.0, "fixed") ** 2
        self._process = GaussianProcessRegressor(kernel, alpha=1e-7, normalize_y=True)
        with warnings.catch_warnings(action="ignore"):  # a length scale at its bound is no harm here
            self._process.fit(places, values)

    def predict(self, places: Reals) -> tuple[Reals, Reals]:
        with warnings.catch_warnings(action="ignore"):  # variances that round to below zero
            mean, deviation = self._process.predict(places, return_std=True)
        return mean, np.maximum(deviation, 1e-12 * (np.ptp(mean) + 1e-30))
