from dataclasses import replace

import numpy as np
import pytest
from benches import through_bench
from reference import finite_patches, fullwave_patch, known_and_true_loss
from synthetic import network

from loomwave.calibration import KnownMaterial
from loomwave.calibration.antenna import PatchOptions, fit_patch
from loomwave.simulators.em import Conductor, Dielectric, InputError, simulate_patch
from loomwave.simulators.em.patch_geometry import resized


def fit_magnitudes(name, frequency, magnitude, **options):
    """The fit, once its values have been held against the truth."""
    _, geometry, truth = fullwave_patch(name)
    known, true_loss = known_and_true_loss(truth)
    fit = fit_patch(
        network(frequency, magnitude + 0j), geometry, truth["efficiency_at_dip"], PatchOptions(known, **options)
    )
    loss = fit.material.loss_tangent if known.step == 1 else fit.material.sheet_resistance
    assert fit.material.permittivity.value == pytest.approx(truth["permittivity"], rel=0.015)
    assert loss is None or abs(loss.value - true_loss) < 2 * loss.u
    assert fit.trust != "unreliable"
    return fit


@pytest.mark.parametrize("name", finite_patches())
def test_decibels_alone_at_201_points(name):
    trace = fullwave_patch(name)[0]
    frequency = np.linspace(trace.f[0], trace.f[-1], 201)
    fit_magnitudes(name, frequency, np.interp(frequency, trace.f, np.abs(trace.s[:, 0, 0])))


@pytest.mark.parametrize("name", ["cotton_copper_finite", "probe_felt_finite"])
def test_thirty_points_read_off_a_plot_of_a_worn_bench(name):
    random, clean = np.random.default_rng(0), fullwave_patch(name)
    [trace], dip_hz = through_bench([clean[0]], "worn"), clean[2]["dip_hz"]
    frequency = np.sort(np.r_[random.normal(dip_hz, 60e6, 22), random.uniform(2e9, 3e9, 8)])
    in_db = np.interp(frequency + random.normal(0, 5e5, 30), trace.f, trace.s_db[:, 0, 0]) + random.normal(0, 0.15, 30)
    assert fit_magnitudes(name, frequency, 10 ** (in_db / 20)).material.loss_tangent


def test_it_says_when_over_and_under_coupling_cannot_be_told_apart():
    def told(name):
        trace = fullwave_patch(name)[0][::5]
        fit = fit_magnitudes(name, trace.f, np.abs(trace.s[:, 0, 0]))
        return [each.code for each in fit.findings], "over- or under-coupling" in fit.material.loss_tangent.budget

    assert told("probe_denim_small_finite") == (["no-phase", "coupling-ambiguous"], True)
    assert told("cotton_copper_finite") == (["no-phase"], False)  # so far from a match that its geometry decides


@pytest.mark.parametrize("row", [0, 8, 15])
def test_a_lost_minus_sign_is_named(row):
    trace, geometry, _ = fullwave_patch("probe_felt_finite")
    frequency = np.linspace(2.245e9, 2.545e9, 31)
    magnitude = np.interp(frequency, trace.f, np.abs(trace.s[:, 0, 0]))
    magnitude[row] **= -1
    with pytest.raises(InputError, match=f"at {frequency[row] / 1e9:.4g} GHz. Is a minus sign"):
        fit_patch(network(frequency, magnitude + 0j), geometry)


def test_an_adapter_needs_the_phase():
    trace, geometry, _ = fullwave_patch("cotton_copper_finite")
    with pytest.raises(InputError, match="no phase"):
        fit_patch(network(trace.f, np.abs(trace.s[:, 0, 0]) + 0j), geometry, adapter=trace)


@pytest.mark.parametrize(
    ("name", "share"), [("cotton_copper_finite", 1.04), ("cotton_copper_finite", 0.97), ("probe_felt_finite", 1.023)]
)
def test_trimming_as_advised_lands_on_the_wanted_frequency(name, share):
    """openEMS's patch is fitted, and the change is then made with the true materials."""
    trace, geometry, truth = fullwave_patch(name)
    options = PatchOptions(known_and_true_loss(truth)[0], wanted_hz=share * truth["dip_hz"])
    trim = fit_patch(trace, geometry, truth["efficiency_at_dip"], options).trim
    changed = resized(geometry, length=trim.length, **{"probe_inset" if "probe" in name else "inset_depth": trim.inset})
    media = Dielectric(truth["permittivity"], truth["loss_tangent"]), Conductor(truth["sheet_resistance_ohm"])
    before, after = (simulate_patch(each, *media).dip_hz for each in (geometry, changed))
    assert (after / before, trim.cut > 0) == (pytest.approx(share, rel=1e-3), share > 1)


def test_no_advice_is_given_from_a_fit_that_is_unreliable_or_for_a_far_frequency():
    trace, geometry, _ = fullwave_patch("probe_felt_finite")
    far = fit_patch(trace, geometry, 0.7, PatchOptions(KnownMaterial(), wanted_hz=5.8e9))
    assert (far.trim, [each.code for each in far.findings]) == (None, ["trim-impossible"])
    from_the_centre = replace(geometry, probe_inset=geometry.length / 2 - 3e-3, height=geometry.height / 10)
    wrong = fit_patch(trace, from_the_centre, 0.7, PatchOptions(wanted_hz=2.45e9))
    assert (wrong.trim, wrong.trust) == (None, "unreliable")
