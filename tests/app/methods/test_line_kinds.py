"""Coplanar lines, rough foil and one-path traces, in each front."""

import pytest
from command import codes, refusal, run, run_json
from operators import ScriptedOperator
from synthetic import line_traces, network

from loomwave.app.bench.solve_procedure import SolveProcedure
from loomwave.app.files import write_trace
from loomwave.app.methods.catalog import METHODS
from loomwave.app.methods.lines.sketch import sketch_lines
from loomwave.app.plans import plan_from_table, replay, run_plan
from loomwave.app.procedures import Bench, LineProcedure, run_procedure
from loomwave.app.project import Project

SAMPLE = {"name": "a", "lengths": [108, 42], "widths": 8, "height": 1, "gap": 0.4}
SAMPLE |= {"no_backing": "Yes", "roughness": "tape"}  # as a table's cells hold them
OPTIONS = "--lengths 108,42 --widths 8 --height 1 --gap 0.4 --no-backing --roughness 0.3um"
TYPED = {"long_length": "108", "short_length": "42", "long_width": "8", "short_width": "8", "height": "1"}
TYPED |= {"thickness": "0", "gap": "0.4", "line_kind": "Coplanar, no ground below"}
TYPED |= {"roughness_by_name": "Tape or rolled foil", "analyzer": "Simulated analyzer", "name": "a", "points": "101"}


def test_plan_command_wizard_and_form_agree_on_a_coplanar_line_of_tape(tmp_path):
    planned, guided = (Project(tmp_path / name, create=True) for name in ("planned", "guided"))
    run_plan(plan_from_table({"name": "a", "sample": [SAMPLE], "step": [{"do": "lines", "points": 101}]}), planned)
    [result] = planned.results()
    found = result.summary.values["permittivity"]
    assert (found["value"], result.summary.trust) == (pytest.approx(1.6041, rel=0.01), "good")
    by_command = run_json("lines", *map(planned.trace_path, planned.captures()), *OPTIONS.split())
    assert by_command["permittivity"] == pytest.approx(found, rel=1e-6)

    run_procedure(LineProcedure(), Bench(guided, ScriptedOperator(), TYPED, time_scale=0))
    again = SolveProcedure(planned, METHODS["lines"], planned.samples()[0], result)
    run_procedure(again, Bench(planned, ScriptedOperator(), {"at_hz": "3GHz"}))
    for other in (guided.results()[-1], planned.results()[-1]):
        stored = {key: other.inputs["lines"][key] for key in ("gap", "no_backing", "roughness")}
        assert stored == {"gap": pytest.approx(0.4e-3), "no_backing": True, "roughness": pytest.approx(0.3e-6)}
    assert [shape.material for shape in sketch_lines(result.inputs["lines"]).shapes] == ["metal", "cloth", "metal"] * 2


def test_one_path_files_are_imported_solved_and_replayed(tmp_path):
    files = []
    for name, trace in zip(("long", "short"), line_traces(spread=0.2), strict=True):
        for way, s in (("", trace.s), ("-turned", trace.s[:, ::-1, ::-1])):
            files.append(tmp_path / f"{name}{way}.s2p")
            write_trace(files[-1], network(trace.f[::4], s[::4] * [1, 0]))
    run("import", tmp_path / "p", *files, "--sample", "a")
    answer = run_json("solve", tmp_path / "p", "a", "--lengths", "108,108,42,42", "--widths", 6.65, "--height", 2.3)
    assert ("turned-round" in codes(answer), answer["trust"]) == (True, "good")
    assert answer["permittivity"]["value"] == pytest.approx(1.48, rel=0.02)
    assert replay(Project(tmp_path / "p")).same


def test_the_designers_and_their_refusals():
    cloth = ["--permittivity", 1.6, "--loss-tangent", 0.01, "--height", 1]
    smooth, rough = (run_json("design", "line", *cloth, "--gap", 0.5, "--roughness", each) for each in (0, "standard"))
    assert rough["attenuation_db_per_m"] > 1.1 * smooth["attenuation_db_per_m"]
    pair = run_json("design", "lines", *cloth, "--gap", 0.5, "--roughness", "tape", "--band", "1GHz:5GHz")
    assert (pair["width_mm"], pair["trust"]) == (pytest.approx(smooth["width_mm"]), "good")
    assert "gaps" in pair["budgets"]["permittivity"]
    for wrong, cause in (
        ("--no-backing", "give its gap"),
        ("--roughness=shiny", "tape"),
        ("--roughness=300", "in µm: from 0.02 to 20,"),
    ):
        assert cause in refusal("design", "line", *cloth, wrong)
