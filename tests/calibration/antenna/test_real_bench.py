"""The patch fit through ripple and cables, and with slips in its dimensions."""

from dataclasses import replace

import pytest
from benches import coax, ended, through_bench
from reference import CASES, fullwave_patch, known_and_true_loss, shared
from synthetic import network

from loomwave.app.files import read_trace
from loomwave.app.files.geometry import read_geometry
from loomwave.calibration import Quantity
from loomwave.calibration.antenna import PatchOptions, fit_patch
from loomwave.calibration.efficiency import solve_efficiency
from loomwave.simulators.em import Dielectric, InputError, simulate_patch
from loomwave.simulators.em.findings import worth_telling

TRACE, GEOMETRY, TRUTH = fullwave_patch("cotton_copper_finite")
CAPPED = fullwave_patch("cotton_copper_cap180")[0]
OPTIONS = PatchOptions(known_and_true_loss(TRUTH)[0])


def swapped(geometry):
    return replace(geometry, length=geometry.width, width=geometry.length)


@pytest.mark.parametrize("grade", ["lab", "worn", "hobby"])
def test_the_whole_chain_on_each_bench(grade):
    free, capped = through_bench([TRACE, CAPPED], grade, 3)
    fit = fit_patch(free, GEOMETRY, solve_efficiency(free, [capped]).efficiency, OPTIONS)
    permittivity, loss = fit.material.permittivity, fit.material.loss_tangent
    assert permittivity.value == pytest.approx(1.6041, rel=0.01)
    assert abs(loss.value - 0.0089) < min(2 * loss.u, 0.0018)
    assert "ripple" in loss.budget
    assert fit.trust == "good"


def test_the_measured_patch_fits_alike_with_any_number_of_points():
    trace, geometry = read_trace(shared("measured/fr4-patch/patch.s1p")), shared("measured/fr4-patch/geometry.toml")
    whole, *thinned = (fit_patch(trace[::every], read_geometry(geometry)) for every in (1, 5, 10))
    assert whole.material.permittivity.value == pytest.approx(4.5, abs=2 * whole.material.permittivity.u)
    for fit in (whole, *thinned):
        assert fit.trust == "good"
        assert fit.material.loss_tangent.value == pytest.approx(whole.material.loss_tangent.value, rel=0.02)


def test_a_pigtail_is_noticed_and_does_not_pass_for_the_cloth_s_loss():
    cable = coax(TRACE.f, 0.15)
    free, capped = cable**TRACE, cable**CAPPED
    for adapter, told in ((None, ["cable"]), (ended(cable, 1), [])):
        efficiency = solve_efficiency(free, [capped], adapter=adapter).efficiency
        fit = fit_patch(free, GEOMETRY, efficiency, OPTIONS, adapter=adapter)
        assert [each.code for each in fit.findings] == told
        assert fit.material.loss_tangent.value == pytest.approx(0.0089, rel=0.1)


def test_an_efficiency_that_was_measured_just_above_one_is_no_error():
    fit = fit_patch(TRACE, GEOMETRY, Quantity(1.005, {"ripple": 0.1}), OPTIONS)
    assert fit.material.permittivity.value == pytest.approx(1.6041, rel=0.01)
    assert fit.efficiency.value == 1.005


@pytest.mark.parametrize(
    ("name", "slip", "named"),
    [
        ("cotton_copper", swapped, "length and width were swapped"),
        ("cotton_copper", lambda g: replace(g, height=g.height / 10), "height was typed ten times too small"),
        ("fr4", lambda g: replace(g, height=g.height * 10), "height was typed ten times too large"),
        ("denim", lambda g: replace(g, feed_width=g.height, height=g.feed_width), "feed width and height were swapped"),
    ],
)
def test_a_slip_is_named_and_told_once(name, slip, named):
    trace, geometry, _ = fullwave_patch(f"{name}_finite")
    told = [each for each in worth_telling(fit_patch(trace, slip(geometry)).findings) if each.level != "note"]
    assert [each.code for each in told] == ["dimension-slip"]
    assert named in told[0].message


def test_a_slip_that_allows_no_fit_is_named_in_the_error():
    trace, geometry, _ = fullwave_patch("azurri_copper_finite")
    with pytest.raises(InputError, match="length and width were swapped"):
        fit_patch(trace, swapped(geometry))


def test_an_edge_fed_patch_typed_both_ways():
    right, wrong = (
        fit_patch(read_trace(CASES / "edge.s1p"), read_geometry(CASES / f"{name}.toml"))
        for name in ("edge", "edge_swapped")
    )
    assert (right.material.permittivity.value, right.trust) == (pytest.approx(4.0, abs=0.02), "good")
    assert (wrong.findings[0].code, wrong.trust) == ("dimension-slip", "unreliable")


def test_a_patch_that_really_is_longer_than_wide_is_not_questioned():
    geometry = replace(GEOMETRY, width=GEOMETRY.length / 1.1, inset_depth=0.013)
    simulation = simulate_patch(geometry, Dielectric(1.6, 0.009))
    [trace] = through_bench([network(simulation.frequency_hz, simulation.s11)], "lab")
    assert fit_patch(trace, geometry, simulation.fields.efficiency).trust == "good"
