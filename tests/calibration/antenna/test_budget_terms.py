"""Each source of the patch's budget, varied alone, on a patch from the field solver."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from benches import drawn_ripple
from reference import fullwave_patch
from synthetic import network, noise

from loomwave.calibration import KnownMaterial, Quantity, Tolerances
from loomwave.calibration.antenna import PatchOptions, fit_patch
from loomwave.calibration.antenna.direct import solve_direct
from loomwave.calibration.antenna.nuisance import Nuisance
from loomwave.calibration.antenna.problem import PatchProblem
from loomwave.calibration.reflection import Reflection
from loomwave.simulators.em import Conductor, Dielectric, simulate_patch

GEOMETRY, CLOTH, METAL = fullwave_patch("cotton_copper_finite")[1], Dielectric(1.6, 0.009), Conductor(0.15)
KNOWN = {1: KnownMaterial(sheet_resistance=0.15), 2: KnownMaterial(loss_tangent=0.009, conductor="sheet")}
USUAL, EFFICIENCY_U = Tolerances(), 0.02


def simulated(geometry=GEOMETRY, substrate=CLOTH, conductor=METAL):
    found = simulate_patch(geometry, substrate, conductor, (2e9, 3e9), 401)
    return network(found.frequency_hz, found.s11), found.fields.efficiency


TRACE, EFFICIENCY = simulated()


def problem_of(trace, efficiency, step=2, tolerances=USUAL):
    given = Quantity(efficiency, {"given": EFFICIENCY_U})
    return PatchProblem(Reflection.of(trace, "trace"), GEOMETRY, KNOWN[step], tolerances, given, None)


def values(*arguments, **options):
    """Without the budget, which takes longer than the fit."""
    solution = solve_direct(problem_of(*arguments, **options))
    return np.array([solution.permittivity, solution.loss])


def stated(trace=TRACE, step=2, tolerances=USUAL):
    material = fit_patch(trace, GEOMETRY, EFFICIENCY, PatchOptions(KNOWN[step], tolerances)).material
    return material.permittivity, material.loss_tangent if step == 1 else material.sheet_resistance


@cache
def nominal(step=2):
    return stated(step=step)


def assert_matches(changed, source, step=2):
    """`changed` has the trace and the efficiency for each influence, moved by one u."""
    errors = {name: values(*each, step=step) - [q.value for q in nominal(step)] for name, each in changed.items()}
    # The value that the source hardly touches is allowed the fit's own rounding.
    largest_share = max(quantity.budget[source] / quantity.u for quantity in nominal(step))
    for index, quantity in enumerate(nominal(step)):
        term = quantity.budget.get(source, 0)
        slack = 0.03 * quantity.u * (term / quantity.u < largest_share)
        assert np.linalg.norm([each[index] for each in errors.values()]) == pytest.approx(term, rel=0.25, abs=slack)
        for effect in quantity.effects:
            if effect.source == source and effect.signed and effect.influence in errors:
                assert effect.size == pytest.approx(errors[effect.influence][index], abs=0.25 * term + slack)


@pytest.mark.parametrize(
    ("source", "spreads"),
    [
        ("patch length", {"length": USUAL.length}),
        ("patch width", {"width": USUAL.width}),
        ("height", {"height": USUAL.height * GEOMETRY.height}),
        (
            "inset and feed",
            dict.fromkeys(("inset_depth", "feed_length"), USUAL.length)
            | dict.fromkeys(("inset_gap", "feed_width"), USUAL.width),
        ),
    ],
)
def test_a_dimension(source, spreads):
    geometries = {name: replace(GEOMETRY, **{name: getattr(GEOMETRY, name) + u}) for name, u in spreads.items()}
    assert_matches({name.replace("_", " "): simulated(each) for name, each in geometries.items()}, source)


def test_the_held_values():
    assert_matches({"held conductor = 0.15": simulated(conductor=Conductor(0.165))}, "held conductor", step=1)
    assert_matches({"held loss tangent = 0.009": simulated(substrate=Dielectric(1.6, 0.0099))}, "held loss tangent")


def test_the_efficiency():
    changed = {
        "given": (TRACE, EFFICIENCY + EFFICIENCY_U),
        "efficiency: solver's efficiency": (TRACE, EFFICIENCY - 0.01),
    }
    assert_matches(changed, "efficiency")


def test_the_launch_and_the_feed():
    problem = problem_of(TRACE, EFFICIENCY)
    response, changed = problem.response(1.6, 0.15, (1.95e9, 3.05e9)), {}
    for name in ("coupling", "reactance", "susceptance", "loss"):
        nuisance = Nuisance(**{name: getattr(problem.priors, name)})
        s11 = problem.embedding.reflection(response, TRACE.f, nuisance)
        changed[f"patch's {name}"] = network(TRACE.f, s11), problem.embedding.efficiency(response, nuisance)
    assert_matches(changed, "launch and feed")


@pytest.mark.parametrize("source", ["noise", "ripple"])
def test_noise_and_ripple(source):
    random, s11, tolerances = (
        np.random.default_rng(0),
        TRACE.s[:, 0, 0],
        Tolerances(ripple=0.015 * (source == "ripple")),
    )
    errors = [
        noise(random, len(s11), 0.01) if source == "noise" else drawn_ripple(random, [TRACE], 0.015)[0]
        for _ in range(30)
    ]
    traces = [network(TRACE.f, s11 + error) for error in errors]
    scatter = np.std([values(trace, EFFICIENCY, tolerances=tolerances) for trace in traces], axis=0)
    terms = np.mean(
        [[each.budget[source] for each in stated(trace, tolerances=tolerances)] for trace in traces[:3]], axis=0
    )
    assert scatter == pytest.approx(terms, rel=0.25)


def test_with_no_kind_given_the_budget_reaches_the_other_kind_s_answer():
    trace, efficiency = simulated(conductor=Conductor(0.5, "bulk"))
    fit = fit_patch(trace, GEOMETRY, efficiency, PatchOptions(KnownMaterial(loss_tangent=0.009), Tolerances.exact()))
    found = fit.material.permittivity
    assert ([each.code for each in fit.findings], fit.material.conductor) == (["conductor-assumed"], "sheet")
    assert found.value - 1.6 == pytest.approx(2 * found.budget["conductor model"], rel=0.25)
    assert found.value - 1.6 > 0.02


def test_the_model_terms_of_the_conductor_and_the_mesh():
    permittivity, resistance = nominal()
    assert resistance.budget["model: conductor"] == pytest.approx(0.05 * resistance.value, rel=0.25)
    fine = simulate_patch(GEOMETRY, CLOTH, METAL, (2e9, 3e9), 401, refine=2)
    error = values(network(fine.frequency_hz, fine.s11), fine.fields.efficiency)[0] - permittivity.value
    assert permittivity.budget["model: mesh"] == pytest.approx(abs(error), rel=0.25)


def test_the_reactance_that_a_sheet_may_have_is_a_quarter_of_a_bulk_metal_s():
    as_bulk = values(*simulated(conductor=Conductor(0.15, "bulk")))[0] - nominal()[0].value
    [effect] = [each for each in nominal()[0].effects if each.influence == "reactance of a sheet"]
    assert effect.size == pytest.approx(as_bulk / 4, rel=0.25)
