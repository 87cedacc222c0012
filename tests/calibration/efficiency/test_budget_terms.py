"""Each source of the cap method's budgets, varied alone."""

import numpy as np
import pytest
from benches import coax, drawn_ripple
from circuits import SWEEP, circuit, pair
from synthetic import network, noise

from loomwave.calibration import Tolerances
from loomwave.calibration.efficiency import solve_efficiency

FREE, [CAPPED] = pair("series", 0.7, delay=0.3e-9, match=1.3)
NAMES = ("efficiency", "total_efficiency", "resonance_hz", "unloaded_q", "bandwidth_hz")


def solved(errors, **options):
    free, capped = (network(SWEEP, each.s[:, 0, 0] + error) for each, error in zip((FREE, CAPPED), errors, strict=True))
    return solve_efficiency(free, [capped], **options)


def assert_scatter(results, source, names=NAMES):
    for name in names:
        found = [getattr(result, name) for result in results]
        stated = np.sqrt(np.mean([each.budget[source] ** 2 for each in found]))
        assert np.std([each.value for each in found]) == pytest.approx(stated, rel=0.25), name


def test_the_noise():
    random = np.random.default_rng(0)
    assert_scatter([solved(noise(random, (2, len(SWEEP)), 0.005)) for _ in range(60)], "noise and misfit")


def test_the_ripple():
    random = np.random.default_rng(1)
    assert_scatter([solved(drawn_ripple(random, [FREE, CAPPED], 0.015)) for _ in range(100)], "ripple")


def test_the_connections():
    random, size = np.random.default_rng(0), Tolerances().connector

    def reconnected(trace):
        reflection, passed, s11 = noise(random, 1, size / np.sqrt(2)), 1 + size * random.normal(), trace.s[:, 0, 0]
        return reflection + passed**2 * s11 / (1 + reflection.conj() * s11) - s11

    # A lossless connection leaves Q alone.
    assert_scatter(
        [solved([reconnected(FREE), reconnected(CAPPED)]) for _ in range(60)],
        "analyzer and connector",
        [name for name in NAMES if name != "unloaded_q"],
    )


def test_the_adapter():
    cable = coax(SWEEP, 0.2)
    stated = solve_efficiency(cable**FREE, [cable**CAPPED], adapter=cable).efficiency
    lossier = cable ** network(SWEEP, np.tile(np.exp(-0.003 / 2) * np.eye(2)[::-1], (len(SWEEP), 1, 1)))
    found = solve_efficiency(lossier**FREE, [lossier**CAPPED], adapter=cable).efficiency
    [effect] = [each for each in stated.effects if each.source == "adapter"]
    assert effect.size == pytest.approx(found.value - stated.value, rel=0.25)


def test_the_loss_of_a_sliding_short():
    random, free = np.random.default_rng(0), circuit("series", 0.7, capped=False)
    points = np.array([(0.3 + 1j * x - 1) / (0.3 + 1j * x + 1) for x in (-2, 0.1, 0.7, 3)])
    results = [
        solve_efficiency(free, [network(SWEEP, np.full(len(SWEEP), each)) for each in lossy], (), Tolerances.exact())
        for lossy in points * (1 + 0.005 * random.standard_normal((50, 4)))
    ]
    assert_scatter(results, "noise and cap loss", NAMES[:1])


def test_the_model_terms_are_those_of_the_theory_page():
    budget = solved([0, 0]).efficiency.budget
    assert budget["method"] == pytest.approx(np.hypot(0.05 * 0.7 * 0.3, 0.007), rel=0.02)
    assert budget["currents under the cap"] == pytest.approx(0.03 * 0.7 * 0.3, rel=0.1)


def test_the_total_efficiency_of_a_poor_match_has_the_reflection_s_error_too():
    free, capped = pair("series", 0.95, match=6)
    result = solve_efficiency(free, capped, tolerances=Tolerances(ripple=0.02))
    total, radiation = result.total_efficiency, result.efficiency
    assert total.budget["ripple"] / total.value > 1.25 * radiation.budget["ripple"] / radiation.value
