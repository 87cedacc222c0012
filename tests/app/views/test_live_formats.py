"""Against closed forms, and against scikit-rf."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from reference import fullwave_patch

from loomwave.app.errors import InputError
from loomwave.app.files.traces import network_of
from loomwave.app.views.limit_lines import LimitLine
from loomwave.app.views.markers import Marker, marker_table, matched_bandwidth
from loomwave.app.views.scales import steady_scale
from loomwave.app.views.trace_formats import DECIBELS, FORMATS, SMITH, TIME_DOMAIN, VSWR, parameters_of

HERTZ = np.linspace(2e9, 3e9, 1001)


def reflection(s, hertz=HERTZ):
    return next(parameters_of(network_of(hertz, np.broadcast_to(s, hertz.shape).astype(complex))))


def matched_resonator(q, hertz=HERTZ):
    impedance = 1 + 1j * q * (hertz / 2.45e9 - 2.45e9 / hertz)
    return reflection((impedance - 1) / (impedance + 1), hertz)


def test_the_formats_agree_with_scikit_rf():
    network = fullwave_patch("cotton_copper_finite")[0]
    (ours,) = parameters_of(network)
    assert ours.vswr == pytest.approx(network.s_vswr.ravel())
    assert ours.impedance == pytest.approx(network.z.ravel())
    assert ours.degrees == pytest.approx(network.s_deg.ravel())
    assert ours.group_delay == pytest.approx(network.group_delay.real.ravel(), rel=1e-5, abs=1e-15)


def test_parameters_carry_the_analyzer_s_port_numbers():
    s = np.arange(4).reshape(1, 2, 2) * np.ones((3, 1, 1))
    found = {each.name: each.s[0] for each in parameters_of(network_of(HERTZ[:3], s), (3, 1))}
    assert found == {"S33": 0, "S31": 1, "S13": 2, "S11": 3}


@given(st.floats(-24e-9, 199e-9), st.floats(0.01, 1))
def test_an_echo_shows_at_its_delay_and_height(delay, height):
    echo = reflection(height * np.exp(-2j * np.pi * HERTZ * delay))
    times, db = echo.impulse
    peak = Marker(2e9).index(echo, TIME_DOMAIN)
    assert (times[peak], db[peak]) == (pytest.approx(delay, abs=4e-11), pytest.approx(20 * np.log10(height), abs=0.01))
    assert echo.group_delay == pytest.approx(delay, abs=1e-15)


@pytest.mark.parametrize("s", [1, -1, 0, 1.2])
@pytest.mark.parametrize("hertz", [HERTZ, HERTZ[:1], HERTZ[:2], np.geomspace(1e9, 9e9, 50)], ids=len)
def test_what_has_no_value_gives_no_number(s, hertz):
    parameter = reflection(s, hertz)
    for form in FORMATS.values():
        curves = form.curves(parameter)
        assert all(len(curve.x) == len(curve.y) for curve in curves)
        assert np.isfinite(steady_scale(form, curves, None) or 0).all()
    (row,) = marker_table(parameter, [Marker(2.45e9)], [VSWR, SMITH, TIME_DOMAIN], delta=False).rows
    assert row[2] == ("1.000" if s == 0 else "not defined")
    assert (row[3] == "not defined") == (s == 1)
    assert (row[4] == "–") == (len(hertz) != 1001)


@pytest.mark.parametrize("q", [10, 25, 60])
def test_the_bandwidth_of_a_matched_resonator(q):
    low, high = matched_bandwidth(matched_resonator(q)).edges_hz
    # |Γ|² = x²/(4 + x²) is a tenth at x = 2/3.
    assert high - low == pytest.approx(2.45e9 * 2 / 3 / q, rel=1e-3)


def test_no_bandwidth_is_stated_where_the_sweep_cannot_show_it():
    for parameter, why in ((matched_resonator(1), "runs off"), (reflection(0.5), "does not reach")):
        found = matched_bandwidth(parameter)
        assert (found.edges_hz, why in found.text) == (None, True)
    assert "few points" in matched_bandwidth(matched_resonator(25, np.linspace(2e9, 3e9, 41))).text


def test_a_limit_passes_only_on_points_that_cover_its_band():
    def outcome(parameter, start, stop, level=-10, name="S11", upper=True):
        return LimitLine(name, upper, level, start * 1e9, stop * 1e9).outcome([parameter])

    dip, coarse = matched_resonator(25), matched_resonator(25, np.array([2.25e9, 2.45e9 + 1e7, 2.65e9]))
    assert [outcome(dip, 2.42, 2.48), outcome(dip, 2.4, 2.5)] == ["pass", "fail"]
    assert [outcome(dip, 2, 2.3, upper=False), outcome(dip, 2, 2.5, upper=False)] == ["pass", "fail"]
    assert [outcome(dip, 2.9, 3.1, level=0), outcome(dip, 2.9, 3.1)] == ["inconclusive", "fail"]
    assert outcome(dip, 2.42, 2.48, name="S21") == "inconclusive"
    assert [outcome(coarse, 2.3, 2.6), outcome(coarse, 2.465, 2.47)] == ["fail", "inconclusive"]
    with pytest.raises(InputError, match="must end above"):
        outcome(dip, 2.5, 2.4)


def test_the_scale_stands_still_under_noise_and_follows_a_real_change():
    random = np.random.default_rng(0)
    scale = first = steady_scale(DECIBELS, DECIBELS.curves(reflection(np.linspace(0.2, 0.9, 1001))), None)
    for _ in range(20):
        noisy = reflection(np.linspace(0.2, 0.9, 1001) + 1e-3 * random.standard_normal(1001))
        scale = steady_scale(DECIBELS, DECIBELS.curves(noisy), scale)
    assert scale == first
    assert steady_scale(DECIBELS, DECIBELS.curves(reflection(np.linspace(0.01, 0.9, 1001))), scale)[0] < -40
