from dataclasses import replace

import numpy as np
import pytest
from coplanar_section import effective_and_impedance, full_wave_effective, series_impedance

from loomwave.calibration.lines import LineOptions
from loomwave.calibration.lines.combined import LineModel
from loomwave.simulators.em import PERFECT_CONDUCTOR, Conductor, Coplanar, Dielectric, InputError, width_for_impedance
from loomwave.simulators.em.microstrip import wavenumber

HZ = 2.45e9
LINES = {
    "board": (Coplanar(1.7e-3, 1.55e-3, 50e-6, gap=0.5e-3), 4.42),
    "wide gaps": (Coplanar(3e-3, 1e-3, gap=3e-3), 1.5),
    "thin cloth": (Coplanar(5e-3, 1e-3, gap=2e-3, backed=False), 1.5),
    "thick fabric": (Coplanar(4e-3, 2e-3, 0.1e-3, gap=0.3e-3, backed=False), 1.05),
}


def mode(line, permittivity, hz, conductor=PERFECT_CONDUCTOR):
    return line.mode(hz, Dielectric(permittivity), conductor)


def effective(line, permittivity, hz):
    return float(mode(line, permittivity, hz).gamma.imag / wavenumber(hz)) ** 2


@pytest.mark.parametrize("name", LINES)
def test_the_static_model_against_finite_differences(name):
    line, permittivity = LINES[name]
    true, impedance = effective_and_impedance(line, permittivity)
    assert effective(line, permittivity, 1e3) - 1 == pytest.approx(true - 1, rel=0.01)
    assert mode(line, permittivity, 1e3).impedance.real == pytest.approx(impedance, rel=0.012)


@pytest.mark.parametrize("name", LINES)
@pytest.mark.parametrize("conductor", [Conductor(0.013, "bulk"), Conductor(0.05), Conductor(1.0)])
def test_the_conductor_against_boundary_elements(name, conductor):
    line = LINES[name][0]
    line = replace(line, thickness=(line.thickness or 35e-6) * (conductor.kind == "bulk"))
    modelled = np.subtract(*(np.prod(mode(line, 1, HZ, each)) for each in (conductor, PERFECT_CONDUCTOR)))
    true = series_impedance(line, complex(conductor.surface_impedance(HZ)), HZ, count=16)
    assert modelled == pytest.approx(true, rel=0.2)


@pytest.mark.parametrize("name", ["board", "wide gaps", "thin cloth"])
def test_the_dispersion_is_within_its_stated_error_of_a_full_wave_solution(name):
    line, permittivity = LINES[name]
    line, hz = replace(line, thickness=0), 6e9
    static = effective(line, permittivity, 1e3)
    true = np.sqrt(np.divide(*(full_wave_effective(line, permittivity, each, static) for each in (hz, 1e7))))
    beta = wavenumber(hz) * np.sqrt(static)
    stated = LineModel(line, LineOptions(), hz, False).dispersion_error(np.array(hz), permittivity)
    assert abs(mode(line, permittivity, hz).gamma.imag - true * beta) < 2 * stated < 0.02 * beta


@pytest.mark.parametrize("backed", [True, False])
def test_air_and_just_below_it(backed):
    line = Coplanar(5e-3, 2e-3, 35e-6, gap=0.5e-3, backed=backed)
    below, air, above = (effective(line, each, HZ) for each in (0.99, 1, 1.01))
    assert (air, 1 - below) == (pytest.approx(1), pytest.approx(above - 1, rel=0.01))


def test_the_width_for_an_impedance_and_what_cannot_be_made():
    width = width_for_impedance(70, 1e-3, 1.6, HZ, gap=0.3e-3, backed=False)
    assert mode(Coplanar(width, 1e-3, gap=0.3e-3, backed=False), 1.6, HZ).impedance.real == pytest.approx(70)
    for gap, thickness, cause in ((0, 0, "above zero"), (0.02, 0, "give no gap"), (1e-4, 2e-4, "thinner than the gap")):
        with pytest.raises(InputError, match=cause):
            width_for_impedance(50, 1e-3, 1.6, HZ, thickness, gap=gap)
