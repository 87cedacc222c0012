from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from reference import finite_patches, fullwave_patch, known_and_true_loss
from synthetic import network, noise

from loomwave.calibration import KnownMaterial, Tolerances
from loomwave.calibration.antenna import PatchOptions, fit_patch
from loomwave.simulators.em import Dielectric, InputError, simulate_patch

TRACE, GEOMETRY, TRUTH = fullwave_patch("cotton_copper_finite")
EXACT = PatchOptions(KnownMaterial(sheet_resistance=0.0131), Tolerances.exact())


@cache
def fitted(name, method="direct"):
    trace, geometry, truth = fullwave_patch(name)
    options = PatchOptions(known_and_true_loss(truth)[0], Tolerances.exact(), method)
    return fit_patch(trace, geometry, truth["efficiency_at_dip"], options)


def found(fit):
    material = fit.material
    return material.permittivity, material.loss_tangent if material.step == 1 else material.sheet_resistance


def codes(fit):
    return [finding.code for finding in fit.findings]


@pytest.mark.parametrize("name", finite_patches())
def test_the_materials_of_openems_s_patches_with_honest_uncertainty(name):
    truth = fullwave_patch(name)[2]
    known, loss = known_and_true_loss(truth)
    limits = (0.012, 0.15 if known.step == 1 else 0.25)
    for quantity, true, limit in zip(found(fitted(name)), (truth["permittivity"], loss), limits, strict=True):
        assert abs(quantity.value - true) < min(2 * quantity.u, limit * true)
        assert quantity.u <= limit * true
    assert codes(fitted(name)) == ["small-ground"] * name.startswith("fleece")


def test_kriging_reaches_the_direct_answer():
    name = "cotton_flectron_finite"  # the accuracy benchmark has them all
    kriged = fitted(name, "kriging")
    assert 24 <= kriged.evaluations == len(kriged.surface.trials) <= 70
    for theirs, direct in zip(found(kriged), found(fitted(name)), strict=True):
        assert theirs.value == pytest.approx(direct.value, abs=direct.u)
    assert not kriged.findings


def test_the_published_error_function_over_the_published_ranges():
    options = replace(
        EXACT, method="kriging", objective="published", permittivity_range=(1.5, 2.6), loss_range=(0.005, 0.15)
    )
    permittivity, loss = found(fit_patch(TRACE, GEOMETRY, 0.763, options))
    assert permittivity.value == pytest.approx(1.6041, rel=0.012)
    assert "objective" in permittivity.budget
    assert loss is None or abs(loss.value - 0.0089) < 2 * loss.u


def test_a_search_range_that_misses_is_reported_and_gives_no_value():
    fit = fit_patch(TRACE, GEOMETRY, 0.763, replace(EXACT, method="kriging", permittivity_range=(1.7, 1.9)))
    assert "on-bound" in codes(fit)
    assert found(fit) == (None, None)


def test_without_an_efficiency_the_loss_is_less_certain_and_still_covered():
    fit = fit_patch(TRACE, GEOMETRY, None, EXACT)
    loss = fit.material.loss_tangent
    assert "no-efficiency" in codes(fit)
    assert loss.u > 3 * found(fitted("cotton_copper_finite"))[1].u
    assert loss.value == pytest.approx(0.0089, abs=2 * loss.u)


def test_a_pin_a_cable_and_noise_stay_within_the_uncertainty():
    omega = 2 * np.pi * TRACE.f
    impedance = TRACE.z[:, 0, 0] + 1j * omega * 0.4e-9
    s11 = (impedance - 50) / (impedance + 50) * np.exp(-1j * omega * 3e-9) + noise(
        np.random.default_rng(0), 1001, 0.004
    )
    fit = fit_patch(
        network(TRACE.f, s11), GEOMETRY, 0.763, replace(EXACT, tolerances=replace(Tolerances.exact(), connector=0.003))
    )
    for disturbed, clean in zip(found(fit), found(fitted("cotton_copper_finite")), strict=True):
        assert disturbed.value == pytest.approx(clean.value, abs=disturbed.u)
    assert codes(fit) == ["cable"]


def test_the_budget_s_length_term_is_what_a_wrong_length_does():
    usual = fit_patch(TRACE, GEOMETRY, 0.763, replace(EXACT, tolerances=Tolerances())).material.permittivity
    longer = replace(GEOMETRY, length=GEOMETRY.length + Tolerances().length)
    shifted = fit_patch(TRACE, longer, 0.763, replace(EXACT, tolerances=Tolerances())).material.permittivity
    assert next(iter(usual.budget)) == "patch length"
    assert usual.value - shifted.value == pytest.approx(usual.budget["patch length"], rel=0.1)


def test_a_sharp_resonance_in_a_wide_sweep():
    geometry = replace(GEOMETRY, height=0.5e-3, feed_width=1.5e-3, inset_depth=0.013, inset_gap=1e-3)
    simulation = simulate_patch(geometry, Dielectric(2.2, 0.001), band_hz=(1.5e9, 4.5e9), points=3001)
    trace = network(simulation.frequency_hz, simulation.s11)
    permittivity, loss = found(
        fit_patch(trace, geometry, simulation.fields.efficiency, PatchOptions(tolerances=Tolerances.exact()))
    )
    assert (permittivity.value, loss.value) == (pytest.approx(2.2, rel=1e-3), pytest.approx(0.001, rel=0.03))


def test_what_does_not_belong_together_is_a_poor_fit():
    assert "poor-fit" in codes(fit_patch(TRACE, GEOMETRY, 0.3, EXACT))
    assert "poor-fit" in codes(fit_patch(TRACE, replace(GEOMETRY, inset_depth=0.018), 0.763, EXACT))
    assert "poor-fit" in codes(fit_patch(fullwave_patch("cotton_copper_cap180")[0], GEOMETRY, 0.763, EXACT))


def test_a_held_loss_that_explains_too_much_leaves_no_conductivity():
    fit = fit_patch(TRACE, GEOMETRY, 0.763, replace(EXACT, known=KnownMaterial(loss_tangent=0.015)))
    assert "on-bound" in codes(fit)
    assert fit.material.conductivity is None


@pytest.mark.parametrize(
    ("trace", "efficiency", "cause"),
    [
        (TRACE[:300], 0.76, "no resonance"),
        (network(TRACE.f, 0.99 + noise(np.random.default_rng(0), 1001, 0.01)), 0.76, "no resonance"),
        (TRACE[::60], 0.76, "too few points"),
        (network(TRACE.f * 2, TRACE.s), 0.76, "cannot be this patch's first"),
        (TRACE, 76, "between 0 and 1"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_input_is_named(trace, efficiency, cause):
    with pytest.raises(InputError, match=cause):
        fit_patch(trace, GEOMETRY, efficiency)
