"""A method that is added from outside works in every front."""

import json

import pytest
import typer
from cable_method import CABLE
from clicking import Hands
from command import run, run_json
from reference import ROOT
from typer.testing import CliRunner

from loomwave.app.bench.solver import SOLVERS
from loomwave.app.browser.tree import ProjectTree
from loomwave.app.cli.deferred import add_deferred
from loomwave.app.gui.application import opened_window
from loomwave.app.methods.catalog import METHODS, register
from loomwave.app.plans import plan_from_table, replay, run_plan
from loomwave.app.project import Project
from loomwave.app.report import summarise_study, write_report

TRUE_LOSS = pytest.approx(2.2, rel=0.05)  # dB/m, of the simulated line at 2.45 GHz


@pytest.fixture(autouse=True)
def _registered():
    register(CABLE)
    yield
    del METHODS["cable"], SOLVERS["cable loss"]


def loss_of(result):
    return result.summary.values["loss_db_per_m"]["value"]


def test_it_is_one_small_file():
    assert len((ROOT / "tests" / "helpers" / "cable_method.py").read_text("utf-8").splitlines()) < 150


def test_in_a_plan_and_its_replay_the_browser_the_report_and_the_commands(project, tmp_path):
    samples = [{"name": name, "material": "RG", "conductor": "copper", "cable_length": 500} for name in "ab"]
    step = {"do": "cable", "at": "2.45GHz", "points": 201, "limits": {"loss_db_per_m": {"max": 3}}}
    assert run_plan(plan_from_table({"name": "Cables", "sample": samples, "step": [step]}), project).passed
    assert [loss_of(each) for each in project.results()] == [TRUE_LOSS] * 2
    assert replay(project).same

    tree = ProjectTree(project)
    assert tree.page([each.id for each in project.results()]).summary.tables[1].header[3] == "α (dB/m)"
    assert tree.result_to_solve_again([project.samples()[0].id]) is project.results()[0]
    [group] = summarise_study(project).values["groups"]
    assert group["methods"]["cable loss"]["loss_db_per_m"]["mean"]["value"] == TRUE_LOSS
    write_report(project, tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text("utf-8")
    assert all(told in page for told in ("Cable loss: mean", "Cable length", "500 mm"))

    commands = typer.Typer()
    commands.callback()(lambda: None)
    add_deferred(commands, "cable", "cable loss", "")
    add_deferred(commands, "solve", "solve", "")
    for words in (("cable", project.trace_path(project.captures()[0])), ("solve", project.folder, "a")):
        done = CliRunner().invoke(commands, [*map(str, words), "--cable-length", "250", "--json"])
        assert json.loads(done.stdout)["loss_db_per_m"]["value"] == pytest.approx(2 * loss_of(project.results()[0]))


def test_in_the_terminal(tmp_path):
    # Connect; then the sample's name and length; then every default.
    typed = "\n" * 8 + "lead\n500\n" + "\n" * 40
    done = run("measure", "cable", "--headless", "--resource", "sim", "--project", tmp_path, typed=typed)
    assert "dB/m" in done.stdout
    assert loss_of(Project(tmp_path).results()[0]) == TRUE_LOSS
    assert run_json("replay", tmp_path)["same"]


def test_in_the_window(qapp):
    with opened_window(time_scale=0) as window:
        hands = Hands(window)
        hands.try_simulator()
        hands.go("Measure")
        hands.click("Measure a cable")
        hands.go_on_to("Sample")
        hands.type({"name": "lead", "cable_length": "500"})
        hands.finish()
        hands.go("Project")
        hands.choose("lead")
        assert "dB/m" in hands.text
        hands.click("Solve again…")
        hands.go_on_to("Inputs")
        hands.type({"cable_length": "250"})
        hands.finish()
        first, second = hands.session.project.project.results()
    assert (loss_of(first), second.supersedes) == (TRUE_LOSS, first.id)
    assert loss_of(second) == pytest.approx(2 * loss_of(first))
