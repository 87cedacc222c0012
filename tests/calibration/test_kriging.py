import numpy as np
import pytest

from loomwave.calibration.kriging import Range, _most_promising, minimise

SQUARE = [Range(0, 1), Range(0, 1)]


def bowl(x, y):
    return 1 + ((x - 0.31) / 0.004) ** 2 + ((y - 0.7 + 0.3 * x) / 0.03) ** 2


def test_finds_a_narrow_minimum_from_the_corners_and_stops_by_itself():
    watched = []
    search = minimise(bowl, SQUARE, watch=watched.append)
    assert {trial.point for trial in watched[:4]} == {(0, 0), (0, 1), (1, 0), (1, 1)}
    assert search.best.error < 1.1
    assert search.converged
    assert 24 < len(watched) == len(search.trials) < 70
    assert minimise(bowl, SQUARE).trials == search.trials
    assert minimise(bowl, SQUARE, seed=1).trials != search.trials


def test_finds_a_global_minimum_of_branin_s_function():
    def branin(x, y):
        return (y - 5.1 / (4 * np.pi**2) * x**2 + 5 / np.pi * x - 6) ** 2 + 10 * (1 - 1 / (8 * np.pi)) * np.cos(x) + 10

    assert minimise(branin, [Range(-5, 10), Range(0, 15)]).best.error == pytest.approx(0.397887, abs=0.01)


def test_a_minimum_outside_is_on_the_bound_though_part_of_the_range_fails():
    search = minimise(lambda x, y: np.nan if x > 0.8 else (x - 0.4) ** 2 + y, [Range(0, 1), Range(1e-2, 1, True)])
    assert search.on_bound == (False, True)


def test_survives_duplicate_trials_and_a_flat_function():
    place, _ = _most_promising(np.full((9, 2), 0.5), np.arange(9.0), np.zeros(2), np.ones(2), np.random.default_rng(0))
    assert np.isfinite(place).all()
    assert minimise(lambda x, y: 2.0, SQUARE).best.error == 2


def test_the_watcher_can_cancel():
    calls = []

    def stop(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        minimise(lambda *point: calls.append(point) or 1.0, SQUARE, watch=stop)
    assert len(calls) == 1
