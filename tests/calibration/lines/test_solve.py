import itertools
from dataclasses import replace

import numpy as np
import pytest
from reference import fullwave_lines, fullwave_names, known_and_true_loss, shared
from synthetic import BAND, COTTON, LENGTHS, STRIP, line_traces, network
from trials import coverage, pencil_ripples

from loomwave.app.files import read_trace
from loomwave.calibration import KnownMaterial, Tolerances
from loomwave.calibration.lines import LineOptions, LineSet, advise_lines, propagation_constant, solve_lines
from loomwave.simulators.em import COPPER, Conductor, Dielectric, InputError, Microstrip

LINES = LineSet(LENGTHS, (STRIP.width,), STRIP.height)
EXACT = LineOptions(tolerances=Tolerances.exact())
TRUE_GAMMA = STRIP.mode(BAND, COTTON, COPPER).gamma


def codes(result):
    return [finding.code for finding in result.findings]


def reasons_at(result, hz):
    return [each.reason for each in result.usable.exclusions if each.band_hz[0] <= hz <= each.band_hz[1]]


def solved(name, **options):
    traces, lines, truth = fullwave_lines(name)
    known, loss = known_and_true_loss(truth)
    result = solve_lines(traces, lines, replace(EXACT, known=known, **options))
    found = result.material.loss_tangent if known.step == 1 else result.material.sheet_resistance
    return result, (result.material.permittivity, truth["permittivity"][1]), (found, loss)


@pytest.mark.parametrize("method", ["direct", "pointwise"])
@pytest.mark.parametrize("name", fullwave_names("line_*"))
def test_openems_s_lines_with_honest_uncertainty(name, method):
    result, (permittivity, true_permittivity), (loss, true_loss) = solved(name, method=method)
    assert abs(permittivity.value - true_permittivity) < min(2 * permittivity.u, 0.005 * true_permittivity)
    assert permittivity.u < 0.005 * true_permittivity
    if loss is None:
        assert (name, method, codes(result)[-1]) == ("azurri_copper", "pointwise", "loss-unresolved")
    else:
        assert abs(loss.value - true_loss) < 2 * loss.u
    if not name.startswith("azurri"):
        limit = (0.12 if result.material.step == 1 else 0.25) * true_loss
        assert max(abs(loss.value - true_loss), loss.u) < limit
        assert not result.findings


@pytest.mark.parametrize("name", ["cotton_flectron", "foam_fabric", "silk_fabric", "felt_fabric"])
def test_openems_s_sheets_are_known_as_sheets_by_default(name):
    traces, lines, truth = fullwave_lines(name)
    result = solve_lines(traces, lines, LineOptions(KnownMaterial(loss_tangent=truth["loss_tangent"][1])))
    found = result.material.sheet_resistance
    assert (codes(result), result.material.conductor) == (["conductor-chosen"], "sheet")
    assert abs(found.value - truth["sheet_resistance_ohm"]) < min(2 * found.u, 0.2 * truth["sheet_resistance_ohm"])
    assert result.material.permittivity.value == pytest.approx(truth["permittivity"][1], rel=0.003)


def test_azurri_s_band_ends_before_its_attenuation_turns_negative():
    result, _, _ = solved("azurri_copper")
    assert result.band_hz[1] < 4e9
    assert (reasons_at(result, 5.5e9), reasons_at(result, 8.5e9)) == (["radiation"], ["higher-modes"])
    forced, _, (loss, true_loss) = solved("azurri_copper", band_hz=(1e9, 9e9))
    assert (forced.band_hz, "doubtful-band" in codes(forced)) == ((1e9, 9e9), True)
    assert loss is None or abs(loss.value - true_loss) < 2 * loss.u


def test_the_plain_fit_s_tiny_loss_tangent_on_azurri_is_withheld():
    result, _, (loss, _) = solved("azurri_copper", band_hz=(1e9, 9e9), objective="published")
    assert result.fit.values[1] < 0.002
    assert loss is None


@pytest.mark.parametrize("name", ["cotton_copper", "cotton_flectron"])
def test_kriging_reaches_the_direct_answer(name):
    (kriged, *found), (_, *direct) = solved(name, method="kriging"), solved(name)
    assert 24 <= kriged.fit.evaluations == len(kriged.fit.surface.trials) <= 70
    for (theirs, _), (ours, _) in zip(found, direct, strict=True):
        assert theirs.value == pytest.approx(ours.value, abs=ours.u / 2)


@pytest.mark.parametrize("causal", [True, False])
def test_the_dielectric_model_is_chosen_from_the_data(causal):
    result = solve_lines(line_traces(substrate=Dielectric(2.0, 0.03, causal), level=2e-4), LINES, EXACT)
    assert result.fit.model.causal == causal
    assert result.fit.values == pytest.approx((2.0, 0.03), rel=1e-3)


def test_step_one_s_uncertainty_carries_into_step_two():
    traces = line_traces(conductor=Conductor(0.3))

    def resistance(loss_tangent, u):
        known = KnownMaterial(loss_tangent=loss_tangent, conductor="sheet", u=u)
        return solve_lines(traces, LINES, replace(EXACT, known=known)).material.sheet_resistance

    nominal = resistance(0.008, 4e-4)
    assert nominal.value == pytest.approx(0.3, rel=1e-3)
    assert nominal.budget["held loss tangent"] == pytest.approx(nominal.value - resistance(0.0084, 0).value, rel=0.2)


def test_the_step_between_unequal_widths_is_taken_out():
    strips = [Microstrip(7.4e-3, STRIP.height), Microstrip(6.4e-3, STRIP.height)]
    traces, true_gamma = line_traces(strips=strips), strips[0].mode(BAND, COTTON, COPPER).gamma
    result = solve_lines(traces, LineSet(LENGTHS, (7.4e-3, 6.4e-3), STRIP.height), EXACT)
    assert np.abs(propagation_constant(traces, LENGTHS).gamma - true_gamma).max() > 0.5
    assert np.abs(result.propagation.gamma - true_gamma)[result.usable.mask].max() < 0.02
    assert result.fit.values == pytest.approx((1.48, 0.008), rel=2e-3)


@pytest.mark.parametrize("lengths", [(0.108, 0.108, 0.042), (0.108, 0.042, 0.042)])
@pytest.mark.parametrize("widths", list(itertools.permutations((6.2e-3, 6.6e-3, 7.4e-3))))
def test_lines_of_one_length_and_unequal_widths_in_any_order(lengths, widths):
    traces = line_traces(lengths=lengths, strips=[Microstrip(width, STRIP.height) for width in widths])
    result = solve_lines(traces, LineSet(lengths, widths, STRIP.height), EXACT)
    assert result.fit.values == pytest.approx((1.48, 0.008), rel=2e-3)


@pytest.mark.parametrize("wrong", [0.057, 0.07, 0.108])
@pytest.mark.parametrize("order", [1, -1])
def test_a_wrong_file_among_the_shortest_lines_is_named_in_either_order(wrong, order):
    traces = line_traces(lengths=(0.108, *(0.042, wrong)[::order]))
    with pytest.raises(InputError, match="do not match"):
        solve_lines(traces, LineSet((0.108, 0.042, 0.042)))


def test_a_third_line_fills_the_half_wave_gaps():
    lengths = (*LENGTHS, 0.057)
    pair, three = (solve_lines(line_traces(lengths=each, spread=0.1), LineSet(each)) for each in (LENGTHS, lengths))
    assert reasons_at(pair, 1.94e9) == ["half-wave"]
    assert not three.usable.exclusions


def test_the_pencil_cuts_the_ripple_of_unequal_connectors():
    raw, smoothed = pencil_ripples(range(20)).T
    assert np.linalg.norm(raw) > 5 * np.linalg.norm(smoothed)
    assert np.median(raw / smoothed) > 5


def test_the_pencil_keeps_dispersion_unless_the_user_asks_for_one_pole():
    traces = line_traces(substrate=Dielectric(4.4, 0.02))
    errors = {}
    for order in (None, 1):
        result = solve_lines(traces, LineSet(LENGTHS), LineOptions(pencil_order=order))
        curve = result.curves["effective_permittivity"]
        errors[result.pencil_order] = np.nanmax(np.abs(curve.smoothed / curve.raw - 1))
    assert errors.pop(1) > 0.02
    assert errors.popitem()[1] < 0.002


@pytest.mark.parametrize("index", [0, 72, 97, 400])
@pytest.mark.parametrize(
    ("where", "factor"), [(np.s_[:, :], 1j), (np.s_[1, 0], 0.8), (np.s_[0, 1], -1), (np.s_[:, :], 0)]
)
def test_one_corrupted_point_is_flagged_and_changes_nothing_else(index, where, factor):
    traces = line_traces(level=3e-4)
    clean = solve_lines(traces, LINES)
    traces[0].s[index][where] *= factor
    result = solve_lines(traces, LINES)
    assert (codes(result), reasons_at(result, BAND[index])) == (["bad-points"], ["bad-point"])
    assert np.delete(result.propagation.gamma, index) == pytest.approx(
        np.delete(clean.propagation.gamma, index), rel=1e-12
    )
    assert result.fit.values == pytest.approx(clean.fit.values, rel=3e-3)


@pytest.mark.parametrize(
    ("factor", "reason"), [([[1, 1], [1.3, 1]], "not-reciprocal"), ([[1, 1.06], [1.06, 1]], "negative-attenuation")]
)
def test_a_faulty_stretch_is_left_out_with_its_reason(factor, reason):
    traces = line_traces()
    traces[0].s[200:235] *= factor
    result = solve_lines(traces, LINES)
    assert reasons_at(result, BAND[215]) == [reason]
    assert result.fit.values == pytest.approx((1.48, 0.008), rel=5e-3)


def test_gain_is_flagged_and_gives_no_loss_tangent():
    long, short = line_traces()
    result = solve_lines([network(BAND, long.s * 1.15), short], LINES)
    assert "line-gain" in codes(result)
    assert result.material.loss_tangent is None


def test_a_wrong_conductor_model_is_a_poor_fit():
    assert "poor-fit" in codes(
        solve_lines(line_traces(substrate=Dielectric(1.48, 0.001), conductor=Conductor(1.0)), LINES)
    )


def test_a_held_loss_far_too_large_gives_no_value():
    result = solve_lines(line_traces(), LINES, LineOptions(KnownMaterial(loss_tangent=5)))
    assert "poor-fit" in codes(result)
    assert (result.material.permittivity, result.material.sheet_resistance) == (None, None)


def test_lengths_that_make_the_wave_a_little_faster_than_light():
    result = solve_lines(line_traces(substrate=Dielectric(1.01, 0.005)), replace(LINES, lengths=(0.111, 0.042)))
    assert "faster-than-light" in codes(result)
    assert result.material.permittivity is None


@pytest.mark.parametrize("step", [1, 2])
def test_two_uncertainties_cover_the_truth_as_often_as_they_should(step):
    """With all sources at once. The accuracy benchmark takes 200 trials."""
    for name, share in coverage(step, 50).items():
        assert share >= 0.90, name


def measured(folder, *names):
    return [read_trace(shared(f"measured/{folder}/{name}")) for name in names]


def test_five_measured_uncorrected_lines_in_any_order():
    lengths = (0, 2.5, 10, 15, 50)
    traces = measured("fr4-five-lines", *(f"line_{length:.1f}mm".replace(".", "_") + ".s2p" for length in lengths))
    terms = measured("fr4-five-lines", "Gamma_21.s1p", "Gamma_12.s1p")
    for at, expected, loss in ((2.45e9, 3.629, 7.8), (5e9, 3.689, 17.3), (10e9, 3.840, 36.8)):
        values = []
        for order in itertools.islice(itertools.permutations(range(5)), 0, None, 37):
            lines = LineSet(tuple(lengths[line] * 1e-3 for line in order))
            result = solve_lines([traces[line] for line in order], lines, LineOptions(at_hz=at), switch_terms=terms)
            values.append(result.effective_permittivity.value)
        assert values == pytest.approx([values[0]] * 4, rel=1e-12)
        assert values[0] == pytest.approx(expected, rel=3e-3)
        assert result.attenuation_db_per_m.value == pytest.approx(loss, rel=0.04)
    # Its author finds it unusable above 16 GHz.
    assert 15e9 < result.band_hz[1] < 17.5e9


@pytest.mark.parametrize(("at", "expected"), [(2.46e9, 2.622), (6.2e9, 2.606), (10e9, 2.603)])
def test_a_measured_pair_s_half_wave_points_are_marked_and_do_no_harm(at, expected):
    traces = measured("short-pair-raw", "thru.s2p", "line_15mm.s2p")
    terms = measured("short-pair-raw", "sw_forward.s1p", "sw_reverse.s1p")
    result = solve_lines(traces, LineSet((0, 0.015)), LineOptions(at_hz=at), switch_terms=terms)
    assert reasons_at(result, 6.2e9) == reasons_at(result, 12.4e9) == ["half-wave"]
    assert result.effective_permittivity.value == pytest.approx(expected, rel=1e-3)
    assert not result.findings


def test_advice_foresees_what_the_fullwave_pair_gave_and_that_length_helps():
    options = replace(EXACT, known=KnownMaterial(sheet_resistance=0.0131))
    short, long = (
        advise_lines(STRIP, Dielectric(1.4836, 0.0082), Conductor(0.0131), (1e9, 9e9), most, options)
        for most in (0.095, 0.25)
    )
    achieved = solved("cotton_copper")[2][0].u
    assert achieved / 2 < short.expected.material.loss_tangent.u < 2 * achieved
    assert long.expected.material.loss_tangent.u < short.expected.material.loss_tangent.u / 2
    assert short.lengths[1] < short.lengths[2] < short.lengths[0] == 0.095
