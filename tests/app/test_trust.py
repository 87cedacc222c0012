import json
import re

import pytest
from benches import coax, ended
from command import codes, run, run_json
from reference import FULLWAVE, ROOT, fullwave_patch, write_geometry

from loomwave.app.files import write_trace
from loomwave.app.plans import plan_from_table, run_plan
from loomwave.app.project import Project
from loomwave.calibration import Finding
from loomwave.simulators.em.findings import trust_in, worth_telling

NOTE, CAUTION, GRAVE = Finding("simulated", "a"), Finding("cap-leak", "b"), Finding("poor-fit", "c")
LINES = [FULLWAVE / f"line_cotton_copper_{which}.s2p" for which in ("long", "short")]


@pytest.mark.parametrize(
    ("findings", "trust"),
    [([], "good"), ([NOTE], "good"), ([NOTE, CAUTION], "check"), ([GRAVE, CAUTION], "unreliable")],
)
def test_the_gravest_finding_sets_the_trust(findings, trust):
    assert trust_in(findings) == trust


def test_a_cause_hides_what_follows_from_it_but_nothing_graver_than_itself():
    certain, doubtful = Finding("dimension-slip", "d"), Finding("dimension-slip", "d", "caution")
    assert worth_telling([NOTE, GRAVE, CAUTION, certain]) == [certain, CAUTION, NOTE]
    assert worth_telling([doubtful, GRAVE]) == [GRAVE, doubtful]


def test_the_manual_gives_each_code_its_level():
    pages = "".join(path.read_text() for path in (ROOT / "docs").glob("*.md"))
    rows = re.findall(r"^\| ((?:`[a-z-]+`(?:, )?)+) \| (note|caution|unreliable)\b", pages, re.MULTILINE)
    told = [(code, level) for cell, level in rows for code in re.findall(r"[a-z-]+", cell)]
    assert len(told) > 30
    assert [(code, Finding(code, "").level) for code, _ in told] == told


def test_levels_and_trust_are_in_the_json_the_terminal_and_the_store(tmp_path):
    typed = ["--lengths", "107.68,41.78", "--widths", 6.65, "--height"]
    assert run_json("lines", *LINES, *typed, 2.3)["trust"] == "good"
    answer = run_json("lines", *LINES, *typed, 0.23)
    assert answer["trust"] == "unreliable"
    assert {each["code"]: each["level"] for each in answer["warnings"]}["dimension-slip"] == "unreliable"
    printed = run("lines", *LINES, *typed, 0.23).stdout
    assert "Unreliable (dimension-slip)" in printed
    assert "Unreliable: do not use these values." in printed
    run("import", tmp_path, *LINES, "--sample", "a")
    run("solve", tmp_path, "a", *typed, 0.23)
    stored = json.loads(next((tmp_path / "results").glob("*.json")).read_text())["summary"]
    assert stored["trust"] == Project(tmp_path).results()[0].summary.trust == "unreliable"
    assert "unreliable" in [each["level"] for each in stored["findings"]]
    assert run_json("summary", tmp_path)["trust"] == "unreliable"


def test_both_commands_take_an_adapter_off(tmp_path):
    free, capped = (fullwave_patch(f"cotton_copper_{state}")[0] for state in ("finite", "cap180"))
    cable = coax(free.f, 0.3)
    files = [tmp_path / f"{name}.s1p" for name in ("free", "capped", "short")]
    for path, trace in zip(files, (cable**free, cable**capped, ended(cable, -1)), strict=True):
        write_trace(path, trace)
    fit = [
        "patch",
        "fit",
        files[0],
        "--capped",
        files[1],
        "--geometry",
        write_geometry("cotton_copper_finite", tmp_path),
    ]
    for command in (["efficiency", *files[:2]], fit):
        unaware, aware = run_json(*command), run_json(*command, "--adapter", files[2])
        assert (codes(unaware), unaware["trust"], aware["trust"]) == (["cable"], "check", "good")
        assert aware["efficiency"]["value"] == pytest.approx(0.763, abs=0.015)


def test_a_plan_on_a_worn_bench_measures_its_adapter(project):
    step = {"do": "cap", "caps": ["150x40"], "adapter": True}
    plan = plan_from_table({"name": "p", "simulated_bench": "worn", "sample": [{"name": "a"}], "step": [step]})
    [(_, result)] = run_plan(plan, project).results
    found = result.summary.values["efficiency"]
    assert next(capture.role for capture in project.captures()) == "adapter"
    assert result.summary.values["budgets"]["efficiency"].keys() > {"adapter", "ripple"}
    assert (found["value"], result.summary.trust) == (pytest.approx(0.767, abs=2 * found["u"]), "good")


def test_ripple_beyond_the_limits_fails_a_plan_but_does_not_end_it(project):
    steps = [
        {"do": "calibrate", "ports": [1], "start": 2e9, "stop": 3e9, "verify": "all"},
        {"do": "cap", "caps": ["180x40"]},
    ]
    plan = plan_from_table({"name": "p", "simulated_bench": "hobby", "sample": [{"name": "a"}], "step": steps})
    outcome = run_plan(plan, project)
    assert (outcome.run.finished, outcome.passed) == (True, False)
    assert [result.summary.trust for _, result in outcome.results] == ["check", "check"]
