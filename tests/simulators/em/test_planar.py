import numpy as np
import pytest
from scipy.constants import mu_0
from scipy.optimize import minimize_scalar

from loomwave.simulators.em import COPPER, PERFECT_CONDUCTOR, Conductor, Dielectric, Microstrip, PatchGeometry
from loomwave.simulators.em.microstrip import FREE_SPACE_IMPEDANCE, wavenumber
from loomwave.simulators.em.planar.greens import SeparableGreens
from loomwave.simulators.em.planar.mesh import Layout
from loomwave.simulators.em.planar.moments import _terms
from loomwave.simulators.em.planar.slab import SlabWaves
from loomwave.simulators.em.planar.solver import PlanarSolver


def patch(*millimetres):
    return PatchGeometry(*np.array(millimetres) * 1e-3, 1, 1)


PATCHES = {
    "cotton": (patch(44.79, 59.68, 24.52, 5.88, 3.78, 6.26, 2.3), 1.6),
    "air": (patch(57, 61, 30, 15, 1, 10, 2), 1.0),
    "foam": (patch(53.34, 60.48, 26.32, 12.97, 4.13, 15.41, 3.4), 1.07),
    "fr4, edge-fed": (patch(29, 38, 17, 0, 0, 3, 1.6), 4.4),
    "thin ceramic": (patch(19.3, 26.1, 20.4, 7, 1, 0.61, 0.635), 10),
    "thick ceramic": (patch(22, 30, 12, 7, 1, 3, 2.5), 10),
    "10 GHz": (patch(9.6, 11.9, 6, 3, 0.4, 2.4, 0.79), 2.2),
    "0.5 GHz": (patch(200, 230, 100, 60, 3, 5, 1.6), 2.2),
}
every_patch = pytest.mark.parametrize(("geometry", "permittivity"), PATCHES.values(), ids=PATCHES)


def test_the_greens_function_in_air_is_a_source_less_its_image():
    k0, height, spans = 60.0, 2e-3, (0.09, 0.06)
    greens = SeparableGreens(spans, 1e-5, k0)
    coefficients = greens.as_matrix(greens.coefficients(SlabWaves(greens.wavenumbers, k0, 1, height).kernels()).current)
    x = np.geomspace(3e-5, 0.09, 30)
    y = 0.6 * x
    in_x, in_y = (_terms(*each) for each in zip((x, y), [greens.widths] * 2, greens.terms, spans, strict=True))
    direct, image = np.hypot(x, y), np.hypot(np.hypot(x, y), 2 * height)
    expected = (np.exp(-1j * k0 * direct) / direct - np.exp(-1j * k0 * image) / image) / (4 * np.pi)
    found = np.einsum("ap,ab,bp->p", in_x, coefficients, in_y) / (1j * k0 * FREE_SPACE_IMPEDANCE)
    assert found == pytest.approx(expected, rel=3e-3)


@every_patch
def test_a_lossless_patch_radiates_all_that_it_accepts(geometry, permittivity):
    frequency = geometry.estimated_resonance(permittivity)
    solver = PlanarSolver(geometry.layout(), frequency, permittivity)
    for at in (0.8 * frequency, frequency):
        shares = solver.fields(at, Dielectric(permittivity), PERFECT_CONDUCTOR).shares
        assert shares.radiation + shares.surface_wave == pytest.approx(1, abs=1e-3)
    lossy = solver.fields(frequency, Dielectric(permittivity, 0.01), Conductor(0.1)).shares
    assert sum(lossy) == pytest.approx(1, abs=5e-3)
    assert min(lossy) >= 0


@every_patch
def test_halving_the_cells_barely_moves_the_resonance(geometry, permittivity):
    estimate = geometry.estimated_resonance(permittivity)
    frequency = np.linspace(0.94, 1.06, 2401) * estimate
    dips = []
    for refine in (1, 2):
        solver = PlanarSolver(geometry.layout(), 1.2 * estimate, permittivity, refine=refine)
        response = solver.response((frequency[0], frequency[-1]), Dielectric(permittivity, 0.002), COPPER)
        dips.append(int(np.abs(response.reflection(frequency)).argmin()))
    assert 0 < dips[0] < len(frequency) - 1
    assert frequency[dips[1]] == pytest.approx(frequency[dips[0]], rel=1e-3)


def test_the_band_response_equals_full_solutions_between_its_nodes():
    geometry, permittivity = PATCHES["cotton"]
    media = Dielectric(permittivity, 0.01), COPPER
    solver = PlanarSolver(geometry.layout(), 3e9, permittivity)
    frequency = np.linspace(2e9, 3e9, 8)
    response, full = solver.response((2e9, 3e9), *media), [solver.fields(at, *media) for at in frequency]
    assert response.impedance(frequency) == pytest.approx([each.impedance for each in full], rel=2e-3)
    assert response.efficiency(frequency) == pytest.approx([each.efficiency for each in full], abs=4e-3)


def strip_fields(strip, frequency, substrate, conductor):
    length = 4 * 2 * np.pi / strip.mode(frequency, substrate, conductor).gamma.imag
    layout = Layout((0, length), (0, strip.width / 2), ((True,),), strip.height)
    return PlanarSolver(layout, frequency, substrate.permittivity).fields(frequency, substrate, conductor)


@pytest.mark.parametrize(
    ("width", "height", "permittivity", "frequency"),
    [
        (6.65, 2.3, 1.48, 2.45e9),
        (16.16, 3.4, 1.107, 2.45e9),
        (3, 1.55, 4.4, 1e9),
        (3, 1.55, 4.4, 6e9),
        (0.6, 0.635, 10, 9e9),
    ],
)
def test_a_plain_strip_has_the_line_model_s_effective_permittivity(width, height, permittivity, frequency):
    strip, substrate = Microstrip(width * 1e-3, height * 1e-3), Dielectric(permittivity)
    currents = strip_fields(strip, frequency, substrate, PERFECT_CONDUCTOR).current_map(200)
    x, current = currents.x[25:-25], currents.along_x.sum(axis=1)[25:-25]

    def misfit(index):
        waves = np.exp(1j * np.outer(x, [-1, 1]) * index * wavenumber(frequency))
        return np.linalg.lstsq(waves, current)[1][0]

    expected = strip.mode(frequency, substrate, PERFECT_CONDUCTOR).gamma.imag / wavenumber(frequency)
    found = minimize_scalar(misfit, bounds=(0.95 * expected, 1.05 * expected), options={"xatol": 1e-7}).x
    assert found**2 == pytest.approx(expected**2, rel=5e-3)


def test_a_thin_patch_loses_what_a_parallel_plate_cavity_does():
    geometry, permittivity = PATCHES["0.5 GHz"]
    frequency = geometry.estimated_resonance(permittivity)
    solver = PlanarSolver(geometry.layout(), frequency, permittivity)
    shares = solver.fields(frequency, Dielectric(permittivity, 0.001), Conductor(0.005)).shares
    conductor_over_q = 2 * 0.005 / (2 * np.pi * frequency * mu_0 * geometry.height)
    # The edges add a little.
    assert 1 < shares.conductor / shares.dielectric / (conductor_over_q / 0.001) < 1.2
