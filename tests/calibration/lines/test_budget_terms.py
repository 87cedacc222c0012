"""Each source of the lines' budget, varied alone. Independent influences are moved by one u each, and the root sum of
squares of the errors is the scatter. The model terms cannot be drawn; docs/theory.md lists them.
"""

from dataclasses import replace

import numpy as np
import pytest
from synthetic import LENGTHS, STRIP, line_traces, network, noise

from loomwave.calibration import KnownMaterial, Tolerances
from loomwave.calibration.lines import LineOptions, LineSet, solve_lines
from loomwave.simulators.em import COPPER, Conductor, Dielectric, Microstrip
from loomwave.simulators.vna import Connector, ModelledLine

FREQUENCY = np.linspace(1e9, 6e9, 201)
LINES = LineSet(LENGTHS, (STRIP.width,), STRIP.height)
USUAL, CLOTH = Tolerances(), Dielectric(1.48, 0.008, causal=True)
KNOWN = {1: KnownMaterial(), 2: KnownMaterial(loss_tangent=0.008, conductor="sheet")}
METAL = {1: COPPER, 2: Conductor(0.25)}


def scaled(thing, name, factor):
    return replace(thing, **{name: getattr(thing, name) * factor})


def with_strip(line, name, factor):
    return replace(line, strip=scaled(line.strip, name, factor))


def with_substrate(line, name, factor):
    return replace(line, substrate=scaled(line.substrate, name, factor))


def traces_of(lines, first_connection=1):
    traces = [network(FREQUENCY, line.s_parameters(FREQUENCY)) for line in lines]
    traces[0].s[:, (0, 1), (1, 0)] *= np.reshape(first_connection, (-1, 1))
    traces[0].s[:, 0, 0] *= np.square(first_connection)
    return traces


def solved(traces, step, tolerances, lines=LINES):
    result = solve_lines(traces, lines, LineOptions(KNOWN[step], tolerances, dielectric="causal"))
    material = result.material
    return {
        "permittivity": material.permittivity,
        "loss": material.loss_tangent if step == 1 else material.sheet_resistance,
        "effective": result.effective_permittivity,
        "attenuation": result.attenuation_db_per_m,
    }


def nominal(step):
    return [ModelledLine(STRIP, length, CLOTH, METAL[step]) for length in LENGTHS]


def only(name):
    return replace(Tolerances.exact(), **{name: getattr(USUAL, name)})


OF_ONE_LINE = {
    "length": lambda line: replace(line, length=line.length + USUAL.length),
    "width": lambda line: with_strip(line, "width", 1 + USUAL.width / STRIP.width),
    "permittivity": lambda line: with_substrate(line, "permittivity", 1 + USUAL.cloth),
    "loss tangent": lambda line: with_substrate(line, "loss_tangent", 1 + 3 * USUAL.cloth),
    "height": lambda line: with_strip(line, "height", 1 + 3 * USUAL.cloth),
}


def assert_matches(errors, quantity, source, where):
    """`errors` are by influence. Terms that are nothing beside the rest of the budget need only be as small."""
    stated, slack = quantity.budget.get(source, 0), 0.03 * quantity.u
    assert np.linalg.norm(list(errors.values())) == pytest.approx(stated, rel=0.25, abs=slack), where
    for effect in quantity.effects:
        if effect.source == source and effect.influence in errors:
            assert effect.size == pytest.approx(errors[effect.influence], abs=0.25 * stated + slack), where


@pytest.mark.parametrize("step", [1, 2])
@pytest.mark.parametrize(
    ("source", "tolerance", "influences"),
    [("lengths", "length", ["length"]), ("widths", "width", ["width"]), ("cloth", "cloth", list(OF_ONE_LINE)[2:])],
)
def test_what_each_line_has_of_its_own(step, source, tolerance, influences):
    stated, errors = solved(traces_of(nominal(step)), step, only(tolerance)), {}
    for name in influences:
        for number in (0, 1):
            lines = nominal(step)
            lines[number] = OF_ONE_LINE[name](lines[number])
            found = solved(traces_of(lines), step, only(tolerance))
            error = {key: found[key].value - stated[key].value for key in found}
            # ε_eff and the attenuation are the long line's own.
            before, after = (
                line.strip.mode(2.45e9, line.substrate, line.conductor).gamma for line in (nominal(step)[0], lines[0])
            )
            error["effective"] -= stated["effective"].value * ((after.imag / before.imag) ** 2 - 1)
            error["attenuation"] -= 8.686 * (after - before).real
            errors[f"{name} {number + 1}"] = error
    for key, quantity in stated.items():
        assert_matches({name: error[key] for name, error in errors.items()}, quantity, source, key)
    assert source in stated["permittivity"].budget
    assert source in stated["effective"].budget
    assert not any(effect.shared for effect in stated["permittivity"].effects if effect.source == source)


@pytest.mark.parametrize(
    ("step", "source", "tolerance", "change"),
    [
        *((step, "height", "height", lambda line: with_strip(line, "height", 1 + USUAL.height)) for step in (1, 2)),
        (1, "held conductor", "held", lambda line: replace(line, conductor=scaled(COPPER, "sheet_resistance", 1.1))),
        (2, "held loss tangent", "held", lambda line: with_substrate(line, "loss_tangent", 1 + USUAL.held)),
    ],
)
def test_what_the_lines_share(step, source, tolerance, change):
    stated, found = (
        solved(traces_of(lines), step, only(tolerance)) for lines in (nominal(step), map(change, nominal(step)))
    )
    for key in ("permittivity", "loss"):
        [effect] = [each for each in stated[key].effects if each.source == source]
        assert effect.shared
        assert effect.size == pytest.approx(found[key].value - stated[key].value, rel=0.25, abs=0.03 * stated[key].u)


@pytest.mark.parametrize("step", [1, 2])
def test_the_connectors(step):
    stated, errors = solved(traces_of(nominal(step)), step, only("connector")), {}
    for part, change in (("loss", USUAL.connector / 5), ("phase", 1j * USUAL.connector * FREQUENCY / 2.45e9)):
        found = solved(traces_of(nominal(step), np.exp(-change)), step, only("connector"))
        # One of four connections was changed.
        errors[f"connectors' {part}"] = {key: 2 * (found[key].value - stated[key].value) for key in found}
    for key, quantity in stated.items():
        assert_matches({name: error[key] for name, error in errors.items()}, quantity, "connectors", key)


def test_the_noise():
    random, clean = np.random.default_rng(0), traces_of(nominal(1))
    found = [
        solved(
            [network(FREQUENCY, each.s + noise(random, each.s.shape, 2e-3)) for each in clean], 1, Tolerances.exact()
        )
        for _ in range(50)
    ]
    for key in found[0]:
        stated = np.sqrt(np.mean([each[key].budget["noise"] ** 2 for each in found]))
        assert np.std([each[key].value for each in found]) == pytest.approx(stated, rel=0.25), key


def test_three_lines_show_how_far_their_lengths_are_off():
    random, lengths, found = np.random.default_rng(0), (0.108, 0.07, 0.042), []
    lines = LineSet(lengths, (STRIP.width,), STRIP.height)
    for _ in range(40):
        traces = line_traces(FREQUENCY, random.normal(lengths, 3e-4), substrate=CLOTH)
        found.append(solved(traces, 1, Tolerances.exact(), lines)["permittivity"])
    stated = np.sqrt(np.mean([each.budget.get("disagreement of the lines", 0) ** 2 for each in found]))
    assert np.std([each.value for each in found]) == pytest.approx(stated, rel=0.25)


@pytest.mark.parametrize("connector", [Connector(), Connector(0, 0, 0, 0)], ids=["connectors", "bare"])
def test_two_lines_of_unlike_cloth(connector):
    lines = [
        ModelledLine(STRIP, length, Dielectric(value, 0.008), COPPER, (connector, connector))
        for length, value in zip(LENGTHS, (1.51, 1.45), strict=True)
    ]
    result = solve_lines(
        traces_of(lines),
        LINES,
        LineOptions(tolerances=replace(USUAL, length=2e-4 if not connector.delay else USUAL.length)),
    )
    found = result.material.permittivity
    assert 0.06 < found.value - 1.48 < 2 * found.u
    # With nothing in front of them, the lines' own delays give them away.
    assert [each.code for each in result.findings] == ["lines-differ"] * (not connector.delay)


@pytest.mark.parametrize("strip", [Microstrip(3.6e-3, 1e-3), Microstrip(11e-3, 2.8e-3)], ids=["thin", "thick"])
@pytest.mark.parametrize("kind", ["sheet", "bulk"])
@pytest.mark.parametrize("resistance", [0.03, 0.1, 0.3, 1])
def test_by_default_either_kind_of_conductor_comes_out_right(strip, kind, resistance):
    substrate = Dielectric(1.6, 0.004, causal=True)
    traces = line_traces(
        strips=strip, substrate=substrate, conductor=Conductor(resistance, kind), level=3e-4, spread=0.03
    )
    options = LineOptions(KnownMaterial(loss_tangent=0.004, u=2e-4), Tolerances.exact())
    result = solve_lines(traces, LineSet(LENGTHS, (strip.width,), strip.height), options)
    for name, true in (("permittivity", 1.6), ("loss", resistance)):
        found = result.fit.budget.quantity(name)
        assert abs(found.value - true) < 2 * found.u
    told = [each.code for each in result.findings]
    if "conductor-chosen" in told:
        assert result.material.conductor == kind
    else:
        assert ("conductor-assumed" in told, resistance < 0.3) == (True, True)


def test_where_the_band_cannot_choose_the_budget_has_half_the_difference():
    traces = line_traces(np.linspace(2.4e9, 2.5e9, 101), conductor=Conductor(0.1, "bulk"), level=3e-4)
    open_choice, sheet, bulk = (
        solve_lines(traces, LINES, LineOptions(KnownMaterial(loss_tangent=0.008, conductor=kind))).material.permittivity
        for kind in (None, "sheet", "bulk")
    )
    assert open_choice.value == sheet.value
    assert open_choice.budget["conductor model"] == pytest.approx(abs(sheet.value - bulk.value) / 2)
    assert "conductor model" not in sheet.budget


@pytest.mark.parametrize(("given", "told"), [("sheet", []), ("bulk", ["conductor-contradicted"])])
def test_a_kind_that_is_given_holds_and_is_checked(given, told):
    result = solve_lines(traces_of(nominal(2)), LINES, LineOptions(replace(KNOWN[2], conductor=given)))
    assert (result.material.conductor, [each.code for each in result.findings]) == (given, told)


@pytest.mark.parametrize(("step", "share"), [(1, 0.1), (2, 0.2)])
def test_the_model_term_of_the_conductor(step, share):
    lossier = [replace(line, conductor=scaled(line.conductor, "sheet_resistance", 1 + share)) for line in nominal(step)]
    stated, found = (solved(traces_of(lines), step, Tolerances.exact())["loss"] for lines in (nominal(step), lossier))
    assert stated.budget["model: conductor"] == pytest.approx(found.value - stated.value, rel=0.25)


@pytest.mark.parametrize("skin_depths", [0.5, 0.85, 1.3])
def test_a_coating_between_a_sheet_and_a_bulk_metal(skin_depths):
    strip, depths = Microstrip(1.5e-3, 0.5e-3), (1 + 1j) * skin_depths * np.sqrt(FREQUENCY / 2.45e9)
    surface = depths / np.tanh(depths)  # 1 Ω/sq at 0 Hz
    gamma = strip.mode_for(FREQUENCY, CLOTH.complex_permittivity(FREQUENCY), surface).gamma
    traces = [network(FREQUENCY, np.exp(-gamma * each)[:, None, None] * np.eye(2)[::-1]) for each in LENGTHS]
    options = LineOptions(KnownMaterial(loss_tangent=0.008))
    material = solve_lines(traces, LineSet(LENGTHS, (strip.width,), strip.height), options).material
    for found, true in (
        (material.permittivity, 1.48),
        (material.sheet_resistance, np.interp(2.45e9, FREQUENCY, surface.real)),
    ):
        assert abs(found.value - true) < 2 * found.u


def test_lengths_from_a_common_zero_do_not_shrink_the_cloth_s_term():
    true, from_zero = (
        solved(traces_of(nominal(1)), 1, USUAL, replace(LINES, lengths=lengths))["permittivity"].budget["cloth"]
        for lengths in (LENGTHS, (LINES.span, 0))
    )
    assert from_zero == pytest.approx(true, rel=0.15)
