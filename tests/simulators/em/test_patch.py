from dataclasses import replace

import numpy as np
import pytest
from reference import fullwave_names, fullwave_patch

from loomwave.simulators.em import (
    PERFECT_CONDUCTOR,
    Dielectric,
    InputError,
    PatchGeometry,
    design_patch,
    simulate_patch,
    width_for_impedance,
)
from loomwave.simulators.em.patch import PatchModel

_, COTTON, _ = fullwave_patch("cotton_copper_infinite")


@pytest.mark.parametrize("name", fullwave_names("patch_*_infinite"))
def test_dip_and_efficiency_match_openems(name):
    trace, geometry, truth = fullwave_patch(name)
    found = simulate_patch(geometry, Dielectric(truth["permittivity"], truth["loss_tangent"]), PERFECT_CONDUCTOR)
    assert found.dip_hz == pytest.approx(truth["dip_hz"], rel=4e-3)
    assert found.fields.efficiency == pytest.approx(truth["efficiency_at_dip"], abs=0.02)
    assert 10 ** (found.dip_db / 20) == pytest.approx(np.abs(trace.s).min(), abs=0.04)
    assert not found.findings


def test_pattern_and_currents_are_those_of_the_first_mode():
    fields = simulate_patch(COTTON, Dielectric(1.6, 0.009)).fields
    # Two slots over a ground give about 8.5 dBi at this permittivity, and nothing along the ground in the H plane.
    assert 10 * np.log10(fields.peak_directivity) == pytest.approx(8.5, abs=0.5)
    assert fields.directivity(np.array([np.pi / 2]), np.array([np.pi / 2])) < 1e-6
    currents = fields.current_map()
    along = np.abs(currents.along_x.sum(axis=1))
    assert currents.x[along.argmax()] == pytest.approx(COTTON.feed_length + COTTON.length / 2, abs=3e-3)
    assert not currents.along_x[0, np.abs(currents.y) > COTTON.feed_width / 2].any()


def test_a_wide_band_is_passive_and_seamless():
    frequency = np.linspace(1e9, 5e9, 4001)
    s11 = PatchModel(COTTON, Dielectric(1.6, 0.009), PERFECT_CONDUCTOR, (1e9, 5e9)).reflection(frequency)
    assert np.abs(s11).max() < 1
    assert np.abs(np.diff(s11, 4)).max() < 0.03


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"inset_depth": 0.05}, "deeper than the patch"),
        ({"inset_gap": 0.03}, "wider than the patch"),
        ({"inset_gap": 0}, "inset_gap"),
        ({"ground_width": 0.05}, "wider than the ground"),
        ({"feed_length": 0.06}, "longer than the ground"),
        ({"height": np.nan}, "height"),
    ],
)
def test_what_cannot_be_built_is_refused(change, cause):
    with pytest.raises(InputError, match=cause):
        replace(COTTON, **change)


@pytest.mark.parametrize("highest", [6e10, 1e13])
def test_too_large_a_problem_is_refused_before_it_starts(highest):
    with pytest.raises(InputError, match="memory"):
        simulate_patch(COTTON, Dielectric(1.6), band_hz=(2e9, highest))


@pytest.mark.parametrize(
    ("geometry", "permittivity", "band", "code"),
    [
        (COTTON, 14, None, "outside-checked-range"),
        (replace(COTTON, height=7e-3), 1.6, None, "outside-checked-range"),
        (PatchGeometry(*(10 * size for size in vars(COTTON).values())), 1.6, None, "outside-checked-range"),
        (replace(COTTON, ground_width=0.062), 1.6, None, "small-ground"),
        (COTTON, 1.6, (2e9, 2.2e9), "no-dip"),
    ],
)
def test_warnings(geometry, permittivity, band, code):
    found = simulate_patch(geometry, Dielectric(permittivity, 0.01), band_hz=band)
    assert code in [finding.code for finding in found.findings]


def test_the_familiar_50_ohm_width_on_fr4():
    assert width_for_impedance(50, 1.6e-3, 4.4, 1e9) == pytest.approx(3.06e-3, rel=0.01)
    with pytest.raises(InputError, match="can have"):
        width_for_impedance(900, 1.6e-3, 4.4, 1e9)


def test_a_patch_that_cannot_be_matched_says_so():
    design = design_patch(2.45e9, 0.8e-3, Dielectric(2.2, 0.15), width=0.05)
    assert "not-matched" in [finding.code for finding in design.simulation.findings]
