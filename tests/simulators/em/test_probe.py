from dataclasses import replace

import numpy as np
import pytest
from published_patches import CHANG, DESHPANDE, chang, deshpande
from reference import fullwave_patch

from loomwave.simulators.em import PERFECT_CONDUCTOR, Conductor, Dielectric, InputError, design_patch, simulate_patch
from loomwave.simulators.em.planar.solver import PlanarSolver

TRACE, FELT, _ = fullwave_patch("probe_felt_finite")
MEDIA = Dielectric(1.36, 0.02), Conductor(0.0131)


def impedance(s11):
    return 50 * (1 + s11) / (1 - s11)


@pytest.mark.parametrize("name", ["felt", "denim_small", "foam_fabric"])
def test_the_dip_and_the_pins_reactance_match_openems(name):
    trace, geometry, truth = fullwave_patch(f"probe_{name}_finite")
    media = Dielectric(truth["permittivity"], truth["loss_tangent"]), Conductor(truth["sheet_resistance_ohm"])
    found = simulate_patch(geometry, *media, (2e9, 3e9))
    assert found.dip_hz == pytest.approx(truth["dip_hz"], rel=4e-3)
    assert impedance(found.s11[[0, -1]]) == pytest.approx(impedance(trace.s[[0, -1], 0, 0]), abs=1)
    assert sum(found.fields.shares) == pytest.approx(1, abs=3e-3)


@pytest.mark.parametrize("patch", CHANG)
def test_changs_measured_patches(patch):
    assert chang(*patch)[0] == pytest.approx(patch[-1] * 1e9, rel=0.03)


def test_deshpande_and_baileys_measured_patch():
    assert deshpande()[0] == pytest.approx(DESHPANDE[0], rel=0.01)
    # Its published resistance and Q are those of a patch with no loss, as other solvers find too.
    assert deshpande(0, PERFECT_CONDUCTOR)[1:] == pytest.approx(DESHPANDE[1:], rel=0.1)


def test_a_thinner_pin_adds_the_reactance_of_a_coaxial_line_and_either_edge_will_do():
    def at_2_ghz(**changes):
        return PlanarSolver(replace(FELT, **changes).layout(), 3e9, 1.36).fields(2e9, *MEDIA).impedance

    added = 2e9 * 4e-7 * np.pi * FELT.height * np.log(4)
    assert (at_2_ghz(probe_diameter=0.2e-3) - at_2_ghz(probe_diameter=0.8e-3)).imag == pytest.approx(added, rel=0.01)
    assert at_2_ghz(probe_inset=FELT.length - FELT.probe_inset) == pytest.approx(at_2_ghz(), abs=0.01)


@pytest.mark.parametrize("name", ["probe_felt_finite", "cotton_copper_finite"])
def test_currents_found_for_one_material_and_size_serve_for_a_nearby_one(name):
    geometry, band, frequency = fullwave_patch(name)[1], (2.2e9, 2.7e9), np.linspace(2.3e9, 2.6e9, 31)
    solver = PlanarSolver(geometry.layout(), 3e9, 1.6)
    basis, other = (
        solver.response(band, Dielectric(1.5, 0.01), MEDIA[1]).basis,
        (Dielectric(1.55, 0.03), Conductor(0.2)),
    )
    longer = replace(geometry, length=geometry.length + 2e-5).layout()
    quick = PlanarSolver(longer, 3e9, 1.6, like=solver).response(band, *other, basis).reflection(frequency)
    assert quick == pytest.approx(PlanarSolver(longer, 3e9, 1.6).response(band, *other).reflection(frequency), abs=1e-3)


@pytest.mark.parametrize(("height", "cloth"), [(3e-3, Dielectric(1.3, 0.02)), (1e-3, Dielectric(4.4, 0.02))])
def test_a_designed_probe_fed_patch_is_matched(height, cloth):
    design = design_patch(2.45e9, height, cloth, probe_diameter=1.27e-3)
    assert (design.s11_db < -30, design.simulation.findings) == (True, ())


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"probe_inset": 0.0495}, "under the patch"),
        ({"probe_diameter": 0.0127}, "too thick"),
        ({"height": 0}, "height"),
    ],
)
def test_a_pin_that_cannot_be_is_refused(change, cause):
    with pytest.raises(InputError, match=cause):
        replace(FELT, **change)
