import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from reference import shared
from synthetic import BAND, COTTON, LENGTHS, STRIP, line_traces, network, noise

from loomwave.app.files import read_trace
from loomwave.calibration.lines import propagation_constant
from loomwave.simulators.em import COPPER, PERFECT_CONDUCTOR, Dielectric, InputError

TRUE_GAMMA = STRIP.mode(BAND, COTTON, COPPER).gamma


@given(
    permittivity=st.floats(1, 10),
    start=st.floats(1e5, 6e9),
    difference=st.floats(0.01, 0.2),
    seed=st.integers(0, 1000),
    logarithmic=st.booleans(),
)
def test_gamma_comes_back_through_any_error_boxes(permittivity, start, difference, seed, logarithmic):
    frequency = (np.geomspace if logarithmic else np.linspace)(start, start + 3e9, 301)
    lengths, substrate = (0.02, 0.02 + difference), Dielectric(permittivity, 0.01)
    random = np.random.default_rng(seed)
    near, far = (
        network(frequency, np.tile(noise(random, (2, 2), 0.08) + 0.8 * np.eye(2)[::-1], (301, 1, 1))) for _ in "12"
    )
    raw = [near**line**far for line in line_traces(frequency, lengths, substrate=substrate)]
    found = propagation_constant(raw, lengths)
    if not found.findings:
        assert found.gamma == pytest.approx(STRIP.mode(frequency, substrate, COPPER).gamma, rel=1e-6)
    assert not found.findings or start * difference * permittivity**0.5 > 1e9


def test_the_root_is_right_on_a_noisy_lossless_line():
    traces = line_traces(substrate=Dielectric(1.48), conductor=PERFECT_CONDUCTOR, level=1e-3)
    found = propagation_constant(traces, LENGTHS)
    assert found.gamma.imag == pytest.approx(TRUE_GAMMA.imag, rel=5e-3)
    # "The root below 1" would make every attenuation positive.
    assert 0.4 < np.mean(found.gamma.real > 0) < 0.6


@pytest.mark.parametrize("index", [0, 1, 200, 400])
@pytest.mark.parametrize("factor", [-1, 1j, 0, np.nan])
def test_one_bad_point_spoils_no_other(index, factor):
    traces = line_traces()
    traces[0].s[index] *= factor
    found = propagation_constant(traces, LENGTHS)
    assert np.delete(found.gamma, index) == pytest.approx(np.delete(TRUE_GAMMA, index), rel=1e-9)


def test_a_point_at_zero_hertz_is_dropped():
    traces = [network(np.r_[0, BAND], np.r_[[np.eye(2)[::-1]], trace.s]) for trace in line_traces()]
    assert propagation_constant(traces, LENGTHS).gamma == pytest.approx(TRUE_GAMMA)


def test_a_narrow_noisy_band_never_takes_a_wrong_branch_in_silence():
    frequency = np.linspace(8e9, 8.005e9, 21)
    warned = 0
    for seed in range(20):
        try:
            found = propagation_constant(line_traces(frequency, level=3e-3, seed=seed), LENGTHS)
        except InputError:
            continue
        warned += "branch-uncertain" in [finding.code for finding in found.findings]
        assert found.findings or np.median(found.effective_permittivity) == pytest.approx(1.37, abs=0.02)
    assert warned


@pytest.mark.parametrize("order", [1, -1])
def test_measured_fr4_matches_multiline_trl(order):
    traces = [read_trace(shared(f"measured/fr4-pair/MSL{length}.s2p")) for length in (200, 100)]
    found = propagation_constant(traces[::order], [0.2, 0.1][::order])
    points = np.searchsorted(found.frequency_hz, np.array([1e9, 2.45e9, 5e9]) - 1)
    assert found.effective_permittivity[points] == pytest.approx([3.327, 3.327, 3.380], rel=5e-4)
    assert found.attenuation_db_per_m[points] == pytest.approx([2.74, 6.37, 13.19], rel=0.01)


def _one_path(trace):
    return network(trace.f, trace.s * [1, 0])


@pytest.mark.parametrize(
    ("spoil", "lengths", "cause"),
    [
        (lambda a, b: [a, b], (0.1, 0.1), "equal lengths"),
        (lambda a, b: [a, b], (0.1, np.nan), "length of a line"),
        (lambda a, b: [a, b], (0.1, -0.04), "length of a line"),
        (lambda a, b: [a, b], (0.1, 0.05, 0.02), "2 lines but 3 lengths"),
        (lambda a, b: [a, b.s11], LENGTHS, "one-port"),
        (lambda a, b: [a, _one_path(b)], LENGTHS, "no S12 and S22: .* one direction"),
        (lambda a, b: [a, network(b.f, b.s * [[1, 1], [1, 0]])], LENGTHS, "no measurement of S22"),
        (lambda a, b: [a, network(b.f, b.s * 1e-4)], LENGTHS, "transmits nothing"),
        (lambda a, b: [a, b[:-1]], LENGTHS, "grids differ"),
        (lambda a, b: [a, network(b.f + 1e5, b.s)], LENGTHS, "grids differ"),
        (lambda a, b: [a[:3], b[:3]], LENGTHS, "3 points"),
        (lambda a, b: [a, a], LENGTHS, "same line twice"),
        (lambda a, b: [b, a], LENGTHS, "swapped"),
        (lambda a, b: [a, b], (1.08, 0.42), "faster than light"),
        (lambda a, b: [a, b], (0.0108, 0.0042), "centimetres"),
        (
            lambda a, b: [a, b, line_traces(lengths=[0.07])[0]],
            (0.108, 0.07, 0.042),
            "do not match.* line 2, line 3, line 1",
        ),
    ],
)
def test_bad_input_is_named(spoil, lengths, cause):
    with pytest.raises(InputError, match=cause):
        propagation_constant(spoil(*line_traces()), lengths)
