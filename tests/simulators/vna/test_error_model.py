from dataclasses import fields

import numpy as np
import pytest
import skrf
from skrf.calibration import TwelveTerm

from loomwave.simulators.vna.error_model import TwelveTerms
from loomwave.simulators.vna.receiver import average_weights

FREQUENCY = skrf.Frequency(1, 5, 11, "GHz")


def test_twelve_terms_agree_with_scikit_rf_both_ways():
    rng = np.random.default_rng(1)

    def draw(*shape):
        return 0.4 * (rng.normal(size=(11, *shape)) + 1j * rng.normal(size=(11, *shape)))

    terms = TwelveTerms(*(draw(2) for _ in range(6)))
    coefficients = {
        f"{direction} {term.name.replace('_', ' ')}": getattr(terms, term.name)[:, column]
        for term in fields(terms)
        for column, direction in enumerate(["forward", "reverse"])
    }
    reference = TwelveTerm.from_coefs(FREQUENCY, coefficients, n_thrus=1)
    network = skrf.Network(frequency=FREQUENCY, s=draw(2, 2))

    np.testing.assert_allclose(terms.embed(network.s), reference.embed(network).s, rtol=1e-10)
    np.testing.assert_allclose(terms.correct(network.s), reference.apply_cal(network).s, rtol=1e-10)
    np.testing.assert_allclose(terms.correct(terms.embed(network.s)), network.s, rtol=1e-9)


@pytest.mark.parametrize("factor", [1, 2, 8])
@pytest.mark.parametrize("taken", [0, 3, 20])
@pytest.mark.parametrize("added", [1, 5, 30])
def test_average_weights_match_adding_sweeps_one_by_one(taken, added, factor):
    weights = np.array([1.0])
    for count in range(taken + 1, taken + added + 1):
        share = 1 / min(count, factor)
        weights = np.append(weights * (1 - share), share)
    assert average_weights(taken, added, factor) == pytest.approx((weights[0], np.sum(weights[1:] ** 2)))
