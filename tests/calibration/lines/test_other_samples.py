"""One-path traces, coplanar lines and rough foil."""

from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from reference import CASES
from skrf.tlineFunctions import surface_impedance
from synthetic import COTTON, LENGTHS, STRIP, line_traces, network

from loomwave.app.files import read_trace
from loomwave.calibration import KnownMaterial, Tolerances
from loomwave.calibration.lines import LineOptions, LineSet, solve_lines
from loomwave.calibration.lines.one_path import made_whole
from loomwave.simulators.em import COPPER, Conductor, Coplanar, Dielectric, InputError, Microstrip
from loomwave.simulators.em.roughness import gradient_impedance

FREQUENCY = np.linspace(1e9, 6e9, 81)
CLOTH = LineSet(LENGTHS, (STRIP.width,), STRIP.height)
LAMINATE = LineSet((0.15, 0.05), (1.1e-3,), 0.508e-3, 35e-6)
BOARD = LineSet((0.2, 0.1), (1.7e-3,), 1.55e-3, 50e-6)
EXACT = LineOptions(tolerances=Tolerances.exact(), dielectric="constant")


def case(name):
    return [read_trace(CASES / f"{name}_{which}.s2p")[::2] for which in ("long", "short")]


def codes(result):
    return [each.code for each in result.findings]


def assert_covers(result, permittivity, loss):
    for name, true in (("permittivity", permittivity), ("loss", loss)):
        found = result.fit.budget.quantity(name)
        assert abs(found.value - true) < 2 * found.u, name


def one_path(trace, turned=False):
    return network(trace.f, (trace.s[:, ::-1, ::-1] if turned else trace.s) * [1, 0])


@pytest.mark.parametrize(
    ("name", "lines", "known", "truth", "told"),
    [
        ("ro4350", replace(LAMINATE, roughness=2.8e-6), KnownMaterial(), (3.66, 0.0037), ["valley"]),
        ("coplanar", replace(BOARD, gap=0.5e-3), KnownMaterial(), (4.42, 0.0167), []),
        (
            "onepath",
            replace(CLOTH, lengths=(0.10768, 0.04178)),
            KnownMaterial(sheet_resistance=0.0131),
            (1.4836, 0.0082),
            ["symmetry-assumed"],
        ),
    ],
)
def test_the_cases_give_their_truth(name, lines, known, truth, told):
    result = solve_lines(case(name), lines, LineOptions(known))
    assert_covers(result, *truth)
    assert (codes(result), bool(result.material.loss_tangent)) == (told, True)


def test_lines_that_were_turned_round_give_what_both_ways_do():
    long, short = line_traces(FREQUENCY, spread=0.3, level=3e-4)
    traces = [one_path(long), one_path(short), one_path(long, turned=True), one_path(short, turned=True)]
    turned, whole = solve_lines(traces, replace(CLOTH, lengths=LENGTHS * 2)), solve_lines([long, short], CLOTH)
    assert (turned.material, turned.lines, codes(turned)) == (whole.material, CLOTH, ["turned-round"])
    with pytest.raises(InputError, match="their S21 differ"):
        solve_lines(traces, LineSet((0.108, 0.108, 0.042, 0.042)))
    with pytest.raises(InputError, match="has its length twice"):
        solve_lines(traces, CLOTH)
    with pytest.raises(InputError, match="Uncorrected data"):
        solve_lines(traces[:2], CLOTH, switch_terms=(long, long))


@pytest.mark.parametrize("delay", [-20e-12, 100e-12])
def test_a_thru_that_was_not_of_no_length_is_taken_out_of_turned_lines(delay):
    strip = Microstrip(3e-3, 1.5e-3)
    both_ways, lines = line_traces(FREQUENCY, strips=strip, level=3e-4), LineSet(LENGTHS, (strip.width,), strip.height)
    traces = [one_path(each, turned) for turned in (False, True) for each in both_ways]
    for each in traces:
        each.s[:, 1, 0] *= np.exp(-2j * np.pi * FREQUENCY * delay)
    result = solve_lines(traces, replace(lines, lengths=LENGTHS * 2))
    assert result.fit.values == pytest.approx(solve_lines(both_ways, lines).fit.values, rel=0.005)
    assert (result.trust, f"{abs(delay) * 1e12:.0f} ps" in result.findings[0].message) == ("good", True)


@pytest.mark.parametrize("loss_tangent", [0.001, 0.03, 0.15])
@pytest.mark.parametrize("width", [2e-3, 7e-3, 15e-3])
def test_loss_and_unlike_launches_are_not_taken_for_a_thru(loss_tangent, width):
    strip, cloth = Microstrip(width, 2e-3), Dielectric(1.6, loss_tangent)
    both_ways = line_traces(FREQUENCY, LENGTHS, strip, cloth, level=1e-3, spread=0.3)
    traces = [one_path(each, turned) for turned in (False, True) for each in both_ways]
    assert made_whole(traces, LineSet(LENGTHS * 2)).networks == both_ways


def test_what_an_analyzer_fills_the_other_path_with_and_a_path_from_port_two():
    traces = line_traces(FREQUENCY, level=3e-4)
    filled = [network(FREQUENCY, one_path(each).s + np.array([0, 1e-5])) for each in traces]
    assert codes(solve_lines(filled, CLOTH)) == ["symmetry-assumed"]
    with pytest.raises(InputError, match="S12 and S22 alone"):
        solve_lines([network(FREQUENCY, each.s * [0, 1]) for each in traces], CLOTH)


def test_a_roughness_in_millimetres_is_refused():
    with pytest.raises(InputError, match="is in µm"):
        solve_lines(case("ro4350"), replace(LAMINATE, roughness=0.002e-6))


def test_the_row_of_symmetry_is_what_unlike_launches_cost():
    errors, stated = [], []
    for seed in range(6):
        traces = line_traces(FREQUENCY, spread=0.3, level=3e-4, seed=seed)
        whole, halved = (solve_lines(each, CLOTH, EXACT) for each in (traces, list(map(one_path, traces))))
        errors.append(halved.material.loss_tangent.value - whole.material.loss_tangent.value)
        stated.append(halved.material.loss_tangent.budget["symmetry"])
    assert (np.abs(errors) < 2 * np.array(stated)).all()
    assert np.linalg.norm(errors) == pytest.approx(np.linalg.norm(stated), rel=0.3)


@pytest.mark.parametrize(
    ("true", "typed", "hint"),
    [
        (Coplanar(4e-3, 2e-3, gap=0.6e-3), {}, "coplanar, give their gap (--gap)"),
        (Coplanar(8e-3, 1e-3, gap=0.4e-3, backed=False), {"gap": 0.4e-3}, "--no-backing"),
        (Coplanar(5e-3, 2e-3, gap=0.3e-3, backed=False), {"gap": 0.3e-3}, "--no-backing"),
        (Coplanar(5e-3, 2e-3, gap=0.3e-3), {"gap": 0.3e-3, "no_backing": True}, "a ground below after all"),
        (Coplanar(8e-3, 1e-3, gap=0.3e-3, backed=False), {"gap": 3e-3, "no_backing": True}, "gap was typed ten times"),
    ],
)
def test_the_wrong_kind_of_line_is_noticed(true, typed, hint):
    traces, lines = line_traces(FREQUENCY, strips=true), LineSet(LENGTHS, (true.width,), true.height)
    [slip] = [each for each in solve_lines(traces, replace(lines, **typed)).findings if each.code == "dimension-slip"]
    assert hint in slip.message
    assert solve_lines(traces, replace(lines, gap=true.gap, no_backing=not true.backed, roughness=0)).trust == "good"


def test_step_two_on_coplanar_fabric_and_the_row_of_its_gaps():
    strip, lines = Coplanar(6e-3, 1e-3, gap=1e-3, backed=False), LineSet(LENGTHS, (6e-3,), 1e-3, 0, 1e-3, True, 2e-6)
    options = LineOptions(KnownMaterial(loss_tangent=0.008))
    stated, wider = (
        solve_lines(line_traces(FREQUENCY, strips=[first, strip], conductor=Conductor(0.3)), lines, options)
        for first in (strip, replace(strip, gap=1.2e-3))
    )
    assert stated.fit.values == pytest.approx((COTTON.permittivity, 0.3), rel=5e-3)
    assert (stated.material.conductor, "roughness-unused" in codes(stated), stated.trust) == ("sheet", True, "good")
    [effect] = [each for each in stated.material.permittivity.effects if each.influence == "gap 1"]
    assert effect.size == pytest.approx(wider.fit.values[0] - stated.fit.values[0], rel=0.25)


def test_a_roughness_that_was_not_given_is_told_where_it_could_decide():
    thin, thick = solve_lines(case("ro4350"), LAMINATE), solve_lines(line_traces(FREQUENCY), CLOTH)
    assert ("roughness-unknown" in codes(thin), thin.trust, codes(thick)) == (True, "check", [])
    assert next(iter(thin.material.loss_tangent.budget)) == "roughness"
    assert 0 < thick.material.loss_tangent.budget["roughness"] < 0.08 * COTTON.loss_tangent
    exact = solve_lines(case("ro4350"), LAMINATE, EXACT)
    assert ("roughness" in exact.material.loss_tangent.budget, codes(exact)) == (False, ["roughness-unknown"])


def test_foil_that_follows_the_gradient_model_is_covered():
    surface = surface_impedance(FREQUENCY, {"sigma": 5.8e7}, 2e-6, rtol=1e-3)
    assert gradient_impedance(FREQUENCY, 5.8e7, 2e-6) == pytest.approx(surface, rel=5e-3)
    foil, strip = SimpleNamespace(surface_impedance=lambda _: surface), Microstrip(1.1e-3, 0.508e-3, 35e-6)
    traces = line_traces(FREQUENCY, LAMINATE.lengths, strip, Dielectric(3.66, 0.0037), foil, 3e-4)
    assert_covers(solve_lines(traces, replace(LAMINATE, roughness=2e-6), EXACT), 3.66, 0.0037)


@pytest.mark.parametrize("method", ["direct", "pointwise"])
def test_the_curves_and_each_method_heed_the_roughness(method):
    traces = line_traces(
        FREQUENCY, LAMINATE.lengths, LAMINATE.strip, Dielectric(3.66, 0.0037), replace(COPPER, roughness=1e-6)
    )
    result = solve_lines(traces, replace(LAMINATE, roughness=1e-6), replace(EXACT, method=method))
    assert (result.fit.values[1], np.median(result.curves["loss_tangent"].raw)) == pytest.approx([0.0037] * 2, rel=0.01)
