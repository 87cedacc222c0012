import numpy as np
import pytest
from circuits import SWEEP, circuit, pair
from hypothesis import given
from hypothesis import strategies as st
from reference import ROOT, cap_of, fullwave_names, fullwave_patch, truth
from synthetic import network, noise

from loomwave.app.files import read_trace
from loomwave.calibration.efficiency import solve_efficiency
from loomwave.calibration.efficiency.cap_size import cap_advice
from loomwave.calibration.efficiency.capture_checks import check_cap_size
from loomwave.simulators.em import Cap, InputError

CAPS = {"cap180": Cap((0.18,), 0.04), "cap150": Cap((0.15,), 0.04)}


def trace(name):
    return fullwave_patch(name)[0]


def codes(result):
    return [finding.code for finding in result.findings]


def method(result, name):
    return next(each for each in result.methods if each.name == name)


@pytest.mark.parametrize("name", fullwave_names("patch_*_cap*"))
def test_each_cap_alone_gives_openems_s_efficiency(name):
    antenna, _, cap = name.rpartition("_")
    known, limit = truth(f"patch_{antenna}_plate"), 0.05 if cap == "cap150" else 0.03
    result = solve_efficiency(trace(f"{antenna}_plate"), [trace(name)], [cap_of(name)])
    assert abs(result.efficiency.value - known["efficiency_at_dip"]) < min(2 * result.efficiency.u, limit)
    assert result.efficiency.u <= limit
    assert set(codes(result)) <= {"cap-mode"}
    assert result.resonance_hz.value == pytest.approx(known["dip_hz"], rel=5e-4)
    accepted = 1 - 10 ** (known["dip_db"] / 10)
    assert result.total_efficiency.value == pytest.approx(result.efficiency.value * accepted, abs=2e-3)
    true_hz, true_curve = np.array([(float(hz), value) for hz, value in known["efficiency"].items()]).T
    inside = (true_hz > result.band_hz[0]) & (true_hz < result.band_hz[1])
    assert inside.sum() > 4
    error = np.interp(true_hz, result.frequency_hz, result.curve) - true_curve
    assert (np.abs(error) < 2 * np.interp(true_hz, result.frequency_hz, result.curve_u))[inside].all()


@pytest.mark.parametrize("antenna", ["cotton_copper", "azurri_copper", "cotton_flectron", "denim"])
def test_free_space_with_both_caps(antenna):
    result = solve_efficiency(trace(f"{antenna}_finite"), [trace(f"{antenna}_cap180"), trace(f"{antenna}_cap150")])
    for state in ("plate", "finite"):
        assert result.efficiency.value == pytest.approx(
            truth(f"patch_{antenna}_{state}")["efficiency_at_dip"], abs=0.03
        )
    assert set(codes(result)) <= {"cap-mode"}


@pytest.mark.parametrize("caps", [[], [CAPS["cap150"]]])
def test_the_split_resonance_is_found_with_or_without_the_cap_s_size(caps):
    result = solve_efficiency(trace("cotton_flectron_plate"), [trace("cotton_flectron_cap150")], caps)
    [finding] = result.findings
    assert finding.code == "cap-mode"
    assert ("TM110" in finding.message) == bool(caps)
    assert "would be clear of modes" in finding.message
    assert result.caps[0].modes[0].hz == pytest.approx(2.37e9, abs=1e7)
    assert (method(result, "series").value, method(result, "series").applies) == (pytest.approx(0.93, abs=0.01), False)
    assert not solve_efficiency(
        trace("cotton_flectron_plate"), [trace("cotton_flectron_cap180")], [CAPS["cap180"]]
    ).findings


@pytest.mark.parametrize("name", ["cotton_flectron_cap150", "azurri_copper_cap180", "azurri_copper_cap150"])
@pytest.mark.parametrize(("every", "level"), [(1, 0.005), (5, 0.001), (10, 0.0)])
def test_noise_a_cable_and_a_coarse_sweep_stay_within_the_uncertainty(name, every, level):
    antenna, random = name.rpartition("_")[0], np.random.default_rng(every)
    free, capped = (
        network(t.f, t.s[:, 0, 0] * np.exp(-2j * np.pi * t.f * 4e-9) + noise(random, len(t.f), level))[::every]
        for t in (trace(f"{antenna}_plate"), trace(name))
    )
    found = solve_efficiency(free, [capped]).efficiency
    assert abs(found.value - truth(f"patch_{antenna}_plate")["efficiency_at_dip"]) < 2 * found.u < 0.07


@given(
    kind=st.sampled_from(["series", "parallel"]),
    efficiency=st.floats(0.1, 0.95),
    delay=st.floats(0, 1e-9) | st.floats(0, 60e-9),
    q=st.floats(10, 100),
    match=st.floats(0.3, 3),
    shift=st.floats(-0.02, 0.02),
)
def test_any_circuit_behind_any_line(kind, efficiency, **circuit_options):
    result = solve_efficiency(*pair(kind, efficiency, frequency=np.linspace(2e9, 3e9, 1001), **circuit_options))
    assert result.efficiency.value == pytest.approx(efficiency, abs=0.005)
    assert result.unloaded_q.value == pytest.approx(circuit_options["q"], rel=0.01)
    delay = circuit_options["delay"]
    assert codes(result) == ["cable"] * (delay > 0.85e-9) or delay == pytest.approx(0.85e-9, abs=2e-11)


@given(efficiency=st.floats(0.3, 0.95), hz=st.floats(2.25e9, 2.65e9), coupling=st.floats(0.01, 0.08))
def test_a_coupled_mode_anywhere_in_the_band(efficiency, hz, coupling):
    result = solve_efficiency(*pair("parallel", efficiency, delay=0.4e-9, mode=(hz, coupling, 3000)))
    assert result.efficiency.value == pytest.approx(efficiency, abs=0.005)


def test_the_feed_s_loss_counts_against_the_antenna():
    result = solve_efficiency(*pair("series", 0.8, delay=1e-9, feed_db=0.5))
    assert result.efficiency.value == pytest.approx(0.8 * 10**-0.05, abs=0.002)
    assert not method(result, "q-ratio").applies


@pytest.mark.parametrize(
    ("kind", "options", "holding"),
    [
        ("series", {}, {"series", "rotated", "q-ratio"}),
        ("parallel", {}, {"parallel", "rotated", "q-ratio"}),
        ("series", {"delay": 0.5 / 2.45e9}, {"parallel", "rotated", "q-ratio"}),
        ("series", {"delay": 0.1e-9, "shift": 0.01}, {"rotated", "q-ratio"}),
        # Far below 50 Ω the source sets the current, with the cap or without.
        ("series", {"match": 0.015, "q": 2000}, {"series", "rotated", "q-ratio", "reflection"}),
    ],
)
def test_each_form_applies_just_where_it_is_right(kind, options, holding):
    result = solve_efficiency(*pair(kind, 0.7, **options))
    applying = {each.name: each.value for each in result.methods if each.applies}
    assert applying == pytest.approx(dict.fromkeys({"resonator", *holding}, 0.7), abs=0.007)
    assert all(abs(each.value - 0.7) > 0.02 for each in result.methods if not each.applies and each.value is not None)


def test_the_generalized_form_on_three_caps_and_on_a_sliding_short():
    free = circuit("series", 0.7, capped=False, delay=0.3e-9)
    capped = [circuit("series", 0.7, capped=True, delay=0.3e-9, shift=shift) for shift in (-0.03, 0, 0.04)]
    found = method(solve_efficiency(free, capped), "generalized")
    assert (found.value, found.applies) == (pytest.approx(0.7, abs=1e-3), True)
    shorts = [network(SWEEP, np.full(len(SWEEP), (0.3 + 1j * x - 1) / (0.3 + 1j * x + 1))) for x in (-2, 0.1, 0.7, 3)]
    assert solve_efficiency(circuit("series", 0.7, capped=False), shorts).efficiency.value == pytest.approx(
        0.7, abs=1e-3
    )


def test_the_bandwidth_of_a_matched_circuit_and_none_for_a_mismatched_one():
    assert solve_efficiency(*pair("series", 0.7)).bandwidth_hz.value == pytest.approx(2.45e9 / 25 * 2 / 3, rel=1e-3)
    assert solve_efficiency(*pair("series", 0.7, match=3)).bandwidth_hz is None


def test_caps_that_disagree_say_so_and_widen_the_uncertainty():
    free, [tight] = pair("series", 0.8)
    result = solve_efficiency(free, [tight, circuit("series", 0.8, capped=True, leak=0.15)])
    assert codes(result) == ["caps-disagree"]
    assert result.efficiency.value == pytest.approx(0.8, abs=2 * result.efficiency.u)


@pytest.mark.parametrize(
    ("across", "fits"), [((0.13,), False), ((0.14,), True), ((0.2, 0.06), False), ((0.1, 0.095), True)]
)
def test_a_board_of_91_by_99_mm_under_cylinders_and_boxes(across, fits):
    free, geometry, _ = fullwave_patch("cotton_copper_finite")
    found = [finding.code for finding in check_cap_size(free, Cap(across, 0.04), geometry)]
    assert ("cap-too-small" not in found) == fits


def test_the_cylinder_advised_for_a_box_holds_whatever_the_box_held():
    assert float(cap_advice(2.45e9, Cap((0.2, 0.1), 0.04)).split()[3]) >= np.hypot(200, 100)


def test_a_damped_mode_marks_a_leak():
    assert "cap-leak" in codes(solve_efficiency(*pair("series", 0.8, mode=(2.55e9, 0.04, 100))))


def test_a_forgotten_cap_gives_no_number_and_spoils_no_other_cap():
    free, again = trace("cotton_copper_finite"), trace("cotton_copper_plate")
    alone = solve_efficiency(free, [again])
    assert (alone.efficiency, alone.total_efficiency, codes(alone)) == (None, None, ["no-cap-effect"])
    assert solve_efficiency(free, [again, trace("cotton_copper_cap180")]).efficiency.value == pytest.approx(
        0.763, abs=0.02
    )


def test_a_value_above_one_is_not_clipped():
    result = solve_efficiency(
        circuit("series", 0.99, capped=False), [circuit("series", 0.99, capped=True, feed_db=-0.2)]
    )
    assert result.efficiency is None
    assert "1.0" in next(finding.message for finding in result.findings if finding.code == "unphysical")


@pytest.mark.parametrize("name", fullwave_names("patch_*_cap*"))
@pytest.mark.parametrize("state", ["plate", "finite"])
def test_swapped_traces_are_named(name, state):
    with pytest.raises(InputError, match="swapped"):
        solve_efficiency(trace(name), [trace(f"{name.rpartition('_')[0]}_{state}")])


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda free, cap: (free, [free]), "same file twice"),
        (lambda free, cap: (free, [cap, cap]), "same file twice"),
        (lambda free, cap: (free, [network(cap.f * 2, cap.s)]), "do not overlap"),
        (lambda free, cap: (free, [cap[:400]]), "outside the capped sweep"),
        (lambda free, cap: (free[::100], [cap]), "too few points"),
        (lambda free, cap: (free, [cap[::100]]), "too few points"),
        (lambda *_: pair("series", 0.9, q=5, match=0.3), "too broad"),
        (lambda free, cap: (free[:400], [cap]), "no resonance"),
        (lambda free, cap: (free, [cap], [CAPS["cap180"]] * 2), "cap size for each"),
    ],
)
def test_bad_input_is_named(spoil, cause):
    with pytest.raises(InputError, match=cause):
        solve_efficiency(*spoil(trace("cotton_copper_plate"), trace("cotton_copper_cap180")))


def test_rounding_does_not_move_the_efficiency_under_a_cap_with_several_modes():
    free, capped = (read_trace(ROOT / "tests/data/cap_with_modes" / name) for name in ("free.s1p", "capped.s1p"))
    found = []
    for seed in range(5):
        rounded = network(capped.f, capped.s + noise(np.random.default_rng(seed), capped.s.shape, 1e-7 * seed))
        result = solve_efficiency(free, [rounded])
        assert codes(result) == ["cap-mode"]
        found.append(result.efficiency.value)
    assert np.ptp(found) < 1e-3
    assert found[0] == pytest.approx(0.841, abs=0.015)
