"""Command, plan, wizard and solving stored captures take the same inputs, and give the same result."""

from dataclasses import asdict

import pytest
from command import run, run_json
from operators import ScriptedOperator

from loomwave.app.bench.captured import Captured
from loomwave.app.bench.solve_procedure import SolveProcedure
from loomwave.app.bench.solver import SOLVERS
from loomwave.app.files.geometry import format_geometry, geometry_mm
from loomwave.app.methods.antenna.procedure import COTTON_PATCH
from loomwave.app.methods.catalog import METHODS
from loomwave.app.plans import plan_from_table, run_plan
from loomwave.app.procedures import Bench, run_procedure
from loomwave.app.project import Project

PATCH = geometry_mm(COTTON_PATCH)
TYPED_PATCH = {key: str(size) for key, size in PATCH.items()}
OWN = {"tolerances": "Enter my own"}
# For each solver, inputs that are not the defaults: as a plan's sample and steps, as options, and as typed in forms.
CASES = {
    "lines": (
        {"lengths": [108, 42], "widths": [6.6, 6.7], "height": 2.3, "thickness": 0.02},
        [
            {"do": "lines", "points": 201, "loss_tangent": 0.004, "known_u": 0.0002, "conductor_model": "sheet"}
            | {"tolerances": {"length": 0.1}, "dielectric": "constant", "at": "3GHz"}
            | {"band": ["1GHz", "5GHz"], "pencil_order": 2, "objective": "published", "weights": [2, 1]}
        ],
        "--lengths 108,42 --widths 6.6,6.7 --height 2.3 --thickness 0.02 --loss-tangent 0.004 --known-u 0.0002 "
        "--conductor sheet --tolerance length=0.1 --dielectric constant --at 3GHz --band 1GHz:5GHz "
        "--pencil-order 2 --objective published --weights 2,1",
        {"long_length": "108", "short_length": "42", "long_width": "6.6", "short_width": "6.7", "points": "201"}
        | {"length_0": "108", "length_1": "42", "width_0": "6.6", "width_1": "6.7", "height": "2.3"}
        | {"thickness": "0.02", "known": "Step 2: known loss tangent", "loss_tangent": "0.004", "known_u": "0.0002"}
        | {"conductor": "sheet", **OWN, "tolerance_length": "0.1", "dielectric": "constant"}
        | {"at_hz": "3GHz", "band_hz": "1GHz:5GHz", "pencil_order": "2", "objective": "published", "weights": "2,1"},
    ),
    "efficiency": (
        PATCH,
        [{"do": "cap", "points": 301, "caps": ["165x40"], "exact": True, "tolerances": {"ripple": 0.01}}],
        "--cap 165x40 --exact --tolerance ripple=0.01",
        {**TYPED_PATCH, "points": "301", "caps": "165x40", "cap_1": "165x40", **OWN}
        | {"tolerance_ripple": "0.01", "tolerance_connector": "0"},
    ),
    "patch fit": (
        PATCH,
        [
            {"do": "cap", "points": 301, "caps": ["165x40"]},
            {"do": "patch fit", "sheet_resistance": 0.02, "conductor_model": "bulk", "efficiency": 0.77}
            | {"tolerances": {"efficiency": 0.01}},
        ],
        "--geometry patch.toml --sheet-resistance 0.02 --conductor bulk --efficiency 0.77 --tolerance efficiency=0.01",
        {**TYPED_PATCH, "points": "301", "caps": "165x40", "find": "patch fit", "efficiency": "0.77", **OWN}
        | {"known": "Step 1: known sheet resistance", "sheet_resistance": "0.02", "known_sheet_kind": "bulk"}
        | {"tolerance_efficiency": "0.01"},
    ),
}


def found(values):
    """But for the names of the traces."""
    return {key: values[key] for key in values["budgets"]}


@pytest.mark.parametrize("name", CASES)
def test_every_front_gives_the_same_result(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "patch.toml").write_text(format_geometry(COTTON_PATCH, ""))
    (sizes, steps, options, typed), method = CASES[name], METHODS[SOLVERS[name].sample_kind]
    planned, guided = Project("planned", create=True), Project("guided", create=True)
    run_plan(plan_from_table({"name": "a", "sample": [{"name": "a", **sizes}], "step": steps}), planned)
    expected, files = found(planned.results()[-1].summary.values), list(map(planned.trace_path, planned.captures()))

    by_command = run_json(*name.split(), *files[: len(planned.results()[-1].captures)], *options.split())

    run("import", "by-solve", *files, "--sample", "a")
    by_solve = run_json("solve", "by-solve", "a", *options.split())

    run("import", "by-form", *files, "--sample", "a")
    stored = Project("by-form")
    form = SolveProcedure(stored, method, stored.samples()[0], None, stored.captures())
    run_procedure(form, Bench(stored, ScriptedOperator(), typed))

    # The wizard measures the plan's own sweeps again.
    recording = {each.capture.role: each for each in Captured.all_of(planned, planned.results()[0])}
    wizard = method.procedure()
    wizard.follows_up = name == "patch fit"
    presets = typed | {"analyzer": "Simulated analyzer", "name": "a"}
    run_procedure(wizard, Bench(guided, ScriptedOperator(), presets, time_scale=0, recording=recording))

    for values in (by_command, by_solve, stored.results()[-1].summary.values, guided.results()[-1].summary.values):
        for key, quantity in found(values).items():
            assert quantity == pytest.approx(expected[key], rel=1e-6), key
        assert found(values).keys() == expected.keys()


@pytest.mark.parametrize("name", CASES)
def test_every_field_of_the_stored_inputs_is_declared_and_so_offered(name):
    def paths(table, above=()):
        for key, value in table.items():
            yield from paths(value, (*above, key)) if key in ("lines", "options", "known") else [(*above, key)]

    solver = SOLVERS[name]
    inputs = solver.build({"lengths": (0.1, 0.04), "geometry": asdict(COTTON_PATCH)})
    assert set(paths(asdict(inputs))) - {("ripple",)} == {tuple(each.stored_as) for each in solver.inputs} - {()}
    own, solve = (run(*words, "--help").stdout for words in (name.split(), ["solve"]))
    assert all(each.option_names[0] in own and each.option_names[0] in solve for each in solver.typed_inputs)
