import warnings

import numpy as np
import pytest
import skrf

from loomwave.simulators.em.errors import InputError
from loomwave.simulators.vna import RecordedDevice

COARSE = np.linspace(1e9, 3e9, 101)
FINE = np.linspace(1e9, 3e9, 4001)


def recorded(frequency_hz, s, z0=50):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", skrf.frequency.InvalidFrequencyWarning)
        return RecordedDevice(skrf.Network(f=frequency_hz, f_unit="Hz", s=s, z0=z0), "sample")


def worst_error(response, recorded_hz=COARSE):
    device = recorded(recorded_hz, response(recorded_hz))
    return np.abs(device.s_parameters(FINE)[:, 0, 0] - response(FINE)).max()


def noise(*shape):
    return np.random.default_rng(0).normal(size=(*shape, 2)).view(complex)[..., 0]


@pytest.mark.parametrize("points", [1, 2, 3, 6, 7, 101])
def test_exact_at_its_own_points(points):
    s = 0.3 * noise(points, 2, 2)
    np.testing.assert_array_equal(recorded(COARSE[:points], s).s_parameters(COARSE[:points]), s)


@pytest.mark.parametrize("recorded_hz", [COARSE, np.geomspace(1e9, 3e9, 101)], ids=["linear", "log"])
def test_a_line_that_turns_140_degrees_a_step_keeps_magnitude_and_phase(recorded_hz):
    def line(f):
        return np.exp(-0.1 * np.sqrt(f / 1e9) - 2j * np.pi * f * 19.5e-9)

    assert worst_error(line, recorded_hz) < 1e-6


@pytest.mark.parametrize("coupling", [0.6, 1.0, 1.4])
@pytest.mark.parametrize("delay_s", [0, 2e-9])
def test_a_resonance_one_step_wide_keeps_its_dip_between_two_points(coupling, delay_s):
    def resonator(f):
        return (1 - coupling / (1 + 2j * (f - 2.009e9) / 20e6)) * np.exp(-2j * np.pi * f * delay_s)

    assert worst_error(resonator) < 0.005


def test_noise_is_not_mistaken_for_resonances():
    frequency_hz = np.linspace(1e9, 3e9, 10001)
    device = recorded(frequency_hz, 0.5 + 1e-3 * noise(10001))
    between = device.s_parameters(np.linspace(1e9, 3e9, 100001))[:, 0, 0]
    assert np.abs(between - 0.5).max() < 6e-3


def test_bad_points_are_not_magnified():
    frequency_hz = np.linspace(1e9, 3e9, 2001)
    s11 = 0.5 + 1e-3 * noise(2001)
    s11[10::20] += 0.1
    between = recorded(frequency_hz, s11).s_parameters(np.linspace(1e9, 3e9, 200001))[:, 0, 0]
    assert np.abs(between - 0.5).max() < 0.11


def test_never_extrapolates_but_forgives_a_rounded_edge():
    device = recorded(COARSE, np.full(101, 0.5))
    s11 = device.s_parameters(np.array([0.999e9, 1e9 - 1e-3, 3e9 + 1e-3, 3.001e9]))[:, 0, 0]
    assert device.band_hz == (1e9, 3e9)
    np.testing.assert_array_equal(s11, [np.nan, 0.5, 0.5, np.nan])


def test_a_one_port_is_renormalised_and_leaves_port_two_open():
    network = skrf.Network(f=COARSE, f_unit="Hz", s=np.zeros(101), z0=75)
    s = RecordedDevice(network, "75 ohm load").s_parameters(np.array([1.234e9]))
    np.testing.assert_allclose(s[0], [[0.2, 0], [0, 1]], atol=1e-9)
    assert np.all(network.z0 == 75)


@pytest.mark.parametrize(
    ("frequency_hz", "s", "z0", "cause"),
    [
        ([1e9, 2e9], np.zeros((2, 3, 3)), 50, "3 ports"),
        ([1e9, 1e9], np.zeros(2), 50, "do not rise"),
        ([1e9, 2e9], np.array([0, np.nan]), 50, "not finite"),
        ([1e9, 2e9], np.zeros(2), 0, "impedance"),
    ],
)
def test_unusable_recordings_are_refused(frequency_hz, s, z0, cause):
    with pytest.raises(InputError, match=cause):
        recorded(frequency_hz, s, z0)


def test_an_empty_recording_is_refused():
    with pytest.raises(InputError, match="no frequency points"):
        RecordedDevice(skrf.Network(), "empty")
