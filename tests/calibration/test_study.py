import math
from functools import cache

import numpy as np
import pytest
from scipy import stats

from loomwave.calibration import Quantity
from loomwave.calibration.study import EXCESS_SCATTER, compare, far_from_siblings, find_outliers, mean_of, pool
from loomwave.calibration.uncertainty import Effect


def samples(values, **budget):
    return [Quantity(float(value), budget) for value in values]


def test_own_errors_average_away_and_shared_ones_do_not():
    mean = mean_of([Quantity(1.6, {"noise": 0.02, "height": 0.01, "model: line": 0.004, "a new source": 0.003})] * 4)
    assert mean.value == pytest.approx(1.6)
    assert mean.budget == pytest.approx({"noise": 0.01, "height": 0.01, "model: line": 0.004, "a new source": 0.003})


def test_one_sample_keeps_its_uncertainty_and_has_no_spread():
    pooled = pool(samples([1.6], noise=0.03, height=0.04))
    assert (pooled.mean.u, pooled.deviation, pooled.outliers) == (pytest.approx(0.05), None, ())


def test_scatter_beyond_the_budgets_is_widened_by_students_t():
    pooled = pool(samples([1, 2, 3, 4, 5], height=0.1))
    assert pooled.deviation == pytest.approx(math.sqrt(2.5))
    # The GUM's table G.2 gives t = 2.87 for 95.45 % and four degrees of freedom.
    assert pooled.mean.budget[EXCESS_SCATTER] == pytest.approx(math.sqrt(2.5 / 5) * 2.87 / 2, rel=1e-3)
    assert pooled.overdispersed


@pytest.mark.parametrize(("count", "variation"), [(3, 0), (3, 10), (5, 1), (6, 10)])
def test_two_u_covers_the_truth_and_outliers_are_seldom_invented(count, variation):
    random = np.random.default_rng(count)
    trials = [
        pool(samples(random.normal(random.normal(), math.hypot(1, variation), count), noise=1, height=1))
        for _ in range(400)
    ]
    assert 0.92 < np.mean([abs(each.mean.value) < 2 * each.mean.u for each in trials]) < 0.995
    assert np.mean([bool(each.outliers) for each in trials]) < 0.08


@pytest.mark.parametrize("count", [2, 3, 5, 10])
@pytest.mark.parametrize("shared", [0, 1])
def test_means_cover_the_truth_however_much_the_cloth_varies(count, shared, monkeypatch):
    monkeypatch.setattr(stats.t, "ppf", cache(stats.t.ppf))
    for variation in (0, 1, 3, 10):
        random = np.random.default_rng([count, variation])
        values = random.normal(0, math.hypot(1, variation), (1500, count)) + random.normal(0, shared, (1500, 1))
        means = [mean_of(samples(each, noise=1, height=shared)) for each in values]
        assert 0.93 <= np.mean([abs(mean.value) < 2 * mean.u for mean in means]) <= 0.99, variation


def signed(value, **effects):
    return Quantity.of(value, [Effect(name, name, size, name != "lengths", True) for name, size in effects.items()])


def test_shared_effects_keep_their_sign_in_a_mean_and_in_a_difference():
    first, second = signed(1, height=0.3, lengths=0.4), signed(1.2, height=-0.1, lengths=0.4)
    assert mean_of([first, second.mapped(1, 1)]).budget == pytest.approx({"height": 0.1, "lengths": 0.4 / math.sqrt(2)})
    assert compare(first, second).difference.u == pytest.approx(math.hypot(0.4, 0.4, 0.4))
    assert compare(first, first).difference.u == pytest.approx(math.hypot(0.4, 0.4))
    assert compare(first, first.mapped(1, -1)).difference.u == pytest.approx(math.hypot(0.6, 0.4, 0.4))


def test_effects_of_unknown_sign_never_cancel():
    old = Quantity(1, {"height": 0.3})
    assert compare(old, old).difference.u == pytest.approx(math.hypot(0.3, 0.3))


def test_an_outlier_is_named_and_stays_in_the_mean():
    pooled = pool(samples([1.60, 1.61, 1.9, 1.59, 1.60], noise=0.01))
    assert pooled.outliers == (2,)
    assert (pooled.mean.value, pooled.mean_without_outliers.value) == pytest.approx((1.66, 1.60))
    assert not pooled.overdispersed


@pytest.mark.parametrize("last", [3.9, 4.1, 7.0, 8.0, 9.0])
def test_the_threshold_is_grubbs(last):
    values = np.array([-1.5, -0.5, 0.5, 1.5, last])
    assert bool(find_outliers(samples(values))) == ((last - values.mean()) / values.std(ddof=1) > 1.715)


def test_two_that_agree_by_chance_do_not_make_the_third_an_outlier():
    assert find_outliers(samples([1.6, 1.6001, 1.62], noise=0.01)) == ()
    assert find_outliers(samples([1.6, 1.6001, 1.9], noise=0.01)) == (2,)
    assert find_outliers(samples([0.1, 0.1, 0.1])) == ()


def test_outliers_that_mask_each_other_show_as_scatter():
    pooled = pool(samples([1.6, 1.61, 1.59, 1.9, 1.91], noise=0.01))
    assert pooled.outliers == ()
    assert pooled.overdispersed


def test_agreement_is_the_difference_over_its_uncertainty():
    first = Quantity(1.0, {"noise": 0.03})
    near, far = (compare(first, Quantity(value, {"noise": 0.04})) for value in (1.09, 1.11))
    assert (near.score, far.score) == pytest.approx((-1.8, -2.2))
    assert (near.agrees, far.agrees) == (True, False)


def test_sets_that_vary_on_purpose_are_not_far_from_their_siblings():
    assert far_from_siblings([10, 10.1, 9.9, 30, 30], 0.1, 1) == [3, 4]
    assert far_from_siblings([10, 20, 30, 40], 0.1, 1) == []
    assert far_from_siblings([10, 10, 10, 30, 30, 30], 0.1, 1) == []


def test_a_held_value_that_was_retyped_with_other_digits_is_still_shared():
    retyped = [Quantity.of(1, [Effect("held", f"held = 0.0200{digit}", 0.3, True, True)]) for digit in range(5)]
    assert mean_of(retyped).u == pytest.approx(0.3)


def test_two_scattered_samples_cannot_tell_whether_methods_agree():
    patch = Quantity(1.6, {"patch length": 0.025})
    scattered, alike = (compare(mean_of(samples(each, lengths=0.03)), patch) for each in ((1.25, 1.33), (1.58, 1.585)))
    assert [(each.agrees, each.is_vague) for each in (scattered, alike)] == [(True, True), (True, False)]
