import numpy as np
import pytest
from cross_section import foil_resistance, sheet_resistance
from scipy.constants import mu_0
from skrf import Frequency
from skrf.media import MLine

from loomwave.simulators.em import COPPER, PERFECT_CONDUCTOR, Conductor, Dielectric, InputError, Microstrip
from loomwave.simulators.em.microstrip import FREE_SPACE_IMPEDANCE, wavenumber

F = np.linspace(1e9, 9e9, 9)


def test_agrees_with_scikit_rf_on_fr4():
    theirs = MLine(
        Frequency.from_f(F, unit="Hz"), w=3e-3, h=1.55e-3, t=5e-5, ep_r=4.4, tand=0.02, rho=1 / 5.8e7, rough=0
    )
    ours = Microstrip(3e-3, 1.55e-3, 5e-5).mode(F, Dielectric(4.4, 0.02, causal=True, at_hz=1e9), COPPER)
    assert ours.gamma.imag == pytest.approx(theirs.gamma.imag, rel=2e-3)
    # scikit-rf's filling factor is a secant where ours is the derivative.
    assert ours.gamma.real == pytest.approx(theirs.gamma.real, rel=0.06)
    assert ours.impedance[0].real == pytest.approx(theirs.z0_characteristic[0].real, rel=5e-3)


def test_air_line_has_the_speed_of_light_and_the_conformal_impedance():
    mode = Microstrip(1e-3, 1e-3).mode(F, Dielectric(1.0), PERFECT_CONDUCTOR)
    assert mode.gamma == pytest.approx(1j * wavenumber(F))
    assert mode.impedance == pytest.approx(126.4, abs=0.2)


@pytest.mark.parametrize("thickness", [0, 1e-4])
def test_is_smooth_as_the_permittivity_goes_to_one(thickness):
    strip = Microstrip(16e-3, 3.4e-3, thickness)
    modes = [strip.mode(9e9, Dielectric(value, 0.008), COPPER) for value in np.linspace(1, 1.1, 101)]
    for values in ([mode.impedance.real for mode in modes], [mode.gamma.real for mode in modes]):
        assert np.abs(np.diff(values)).max() < 2e-3 * values[0]


def test_a_very_wide_strip_is_a_parallel_plate_line():
    width, height = 0.1, 1e-3  # 3 % of the field is still in the fringe
    lossy_substrate = Microstrip(width, height).mode(1e9, Dielectric(1.5, 0.01), PERFECT_CONDUCTOR)
    lossy_sheet = Microstrip(width, height).mode(1e9, Dielectric(1.5), Conductor(0.1))
    assert lossy_substrate.gamma.real == pytest.approx(wavenumber(1e9) * 1.5**0.5 * 0.01 / 2, rel=0.03)
    assert lossy_sheet.gamma.real == pytest.approx(0.1 * 1.5**0.5 / (FREE_SPACE_IMPEDANCE * height), rel=0.02)


def series_resistance(strip, permittivity, conductor):
    """Per metre, and per ohm of surface resistance."""
    mode = strip.mode(2.45e9, Dielectric(permittivity), conductor)
    return (mode.gamma * mode.impedance).real / conductor.sheet_resistance


def test_the_current_s_crowding_does_not_depend_on_the_substrate():
    in_air, *loaded = (series_resistance(Microstrip(1e-3, 1e-3), value, COPPER) for value in (1, 1.5, 4.4, 10))
    assert in_air == pytest.approx(2 / 1e-3 * np.exp(-1.2 * (126.4 / 376.73) ** 0.7), rel=1e-3)
    assert loaded == pytest.approx([in_air] * 3, rel=1e-9)


@pytest.mark.parametrize(("width", "height"), [(6.65e-3, 2.3e-3), (16e-3, 3.4e-3), (3e-3, 1.55e-3), (3.6e-3, 1.1e-3)])
def test_the_conductor_s_loss_is_within_its_budget_of_the_cross_section_s(width, height):
    foil = foil_resistance(width, height, 35e-6, COPPER.sheet_resistance, 2.45e9)
    assert 0.85 < foil / series_resistance(Microstrip(width, height, 35e-6), 4.4, COPPER) < 1
    film = sheet_resistance(width, height, 0.5, 2.45e9)
    assert 1 < film / series_resistance(Microstrip(width, height), 1.5, Conductor(0.5)) < 1.3


def test_the_cross_section_of_a_very_wide_strip_is_two_plates():
    """Its fringe widens it by about five heights."""
    assert foil_resistance(0.1, 1e-3, 35e-6, 0.013, 2.45e9, count=250) == pytest.approx(2 / 0.105, rel=0.04)


def test_bulk_and_sheet_surface_impedance():
    assert COPPER.surface_impedance(F) == pytest.approx((1 + 1j) * np.sqrt(np.pi * F * mu_0 / 5.8e7))
    assert Conductor(0.12).surface_impedance(F) == pytest.approx(0.12)
    assert Conductor(0.12, at_hz=2.4e9).conductivity == pytest.approx(6.58e5, rel=1e-3)


@pytest.mark.parametrize(
    "strip", [(0, 1e-3), (1e-3, -1), (np.nan, 1e-3), (3, 1e-3), (3e-3, 1e-3, 2e-3), (3e-3, 1e-3, -1e-6)]
)
def test_impossible_dimensions_are_refused(strip):
    with pytest.raises(InputError):
        Microstrip(*strip).check()
