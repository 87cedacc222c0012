"""From files to an answer, from one sample to the next, and on again after a crash."""

import os
import shutil
import subprocess
import sys

import pytest
from PyQt6.QtCore import QPoint, QPointF, Qt
from PyQt6.QtGui import QWheelEvent
from PyQt6.QtWidgets import QApplication, QLabel
from reference import FULLWAVE, ROOT, truth

from loomwave.app.bench.prompts import Choice
from loomwave.app.gui.widgets.answer_view import AnswerView
from loomwave.app.gui.widgets.manual_view import ManualView
from loomwave.app.project import Project

SIZES = {"length_0": "107,68", "width_0": "6.65", "length_1": "41.78 mm", "width_1": "6.65"}
CRASHING = """
import os, signal
from clicking import Hands
from loomwave.app.gui.application import opened_window

with opened_window(time_scale=0) as window:
    hands = Hands(window)
    hands.try_simulator()
    hands.go("Measure")
    hands.click("Measure lines")
    hands.key("F9")
    hands.type({"name": "denim", "long_length": "120"})
    hands.go_on_to("Short line")
    hands.click_step("Sample")
    hands.type({"notes": "never confirmed"})
    hands.settle()
    os.kill(os.getpid(), signal.SIGKILL)
"""


def pair(kind):
    """Short first, as a file manager might list them."""
    return [FULLWAVE / f"line_cotton_{kind}_{which}.s2p" for which in ("short", "long")]


def start_lines(hands):
    hands.try_simulator()
    hands.go("Measure")
    hands.click("Measure lines")


def values_of(hands):
    return hands.session.project.project.results()[-1].summary.values


def test_two_files_give_the_answer_in_three_actions_and_the_fabric_follows(hands, picks):
    hands.window.resize(1366, 700)
    hands.drop(pair("copper"))
    hands.type(SIZES)
    hands.key("Return")
    hands.type({"height": "2,3", "thickness": "0"})
    assert "the impedance is 55 to 67 Ω" in hands.text
    hands.key("Return")
    copper = values_of(hands)
    assert copper["permittivity"]["value"] == pytest.approx(1.4836, rel=3e-3)
    # The answer, the trust and the plot are in sight, and nothing is yellow.
    answer = hands.window.findChild(AnswerView)
    hands.until(lambda: not answer.plots.is_placing)
    large = [each for each in answer.findChildren(QLabel) if each.property("role") == "answer"]
    assert (large[0].text()[:4], answer.trust.text()[:6], hands.window.height()) == ("1.48", "✓ Good", 700)
    assert all(each.visibleRegion().boundingRect() == each.rect() for each in (*large, answer.trust, answer.plots))
    shown = {each.property("role") for each in hands.window.findChildren(QLabel) if each.isVisible()}
    assert (shown & {"warning", "doubtful"}, answer.plots.height() > 300) == (set(), True)

    picks.append(pair("flectron"))
    hands.click("Now the conductive fabric")
    hands.until(lambda: "flectron" in hands.text)
    hands.settle()
    assert "The sizes are carried over" in hands.text
    hands.go_on_to("Result")
    assert values_of(hands)["loss_tangent"] == pytest.approx(copper["loss_tangent"], rel=1e-12)
    assert values_of(hands)["sheet_resistance_ohm"]["value"] == pytest.approx(0.14, rel=0.2)
    hands.finish()
    hands.go("Start")
    hands.drop(pair("copper"))  # once more
    assert hands.prompts.page.form.typed()["length_0"] == "107.68"
    assert [each.name for each in hands.session.project.project.samples()] == [
        "line_cotton_copper",
        "line_cotton_flectron",
    ]


def test_a_copper_pair_a_fabric_pair_and_a_patch_with_nothing_typed_twice(hands):
    start_lines(hands)
    hands.type({"humidity": "45"})
    hands.key("F9")
    hands.type({"name": "denim", "material": "denim", "height": "2,1"})
    hands.go_on_to("Result")
    hands.click("Now the conductive fabric")
    hands.go_on_to("Result")
    project = hands.session.project.project
    copper, fabric = (each.summary.values for each in project.results())
    assert fabric["loss_tangent"] == pytest.approx(copper["loss_tangent"], rel=1e-12)
    assert fabric["sheet_resistance_ohm"]["value"] == pytest.approx(0.3, rel=0.1)
    assert [(each.name, each.material, each.dimensions["height"]) for each in project.samples()] == [
        (name, "denim", pytest.approx(2.1e-3)) for name in ("denim", "denim, fabric")
    ]
    assert {each.conditions.humidity_percent for each in project.captures()} == {45}

    hands.click("Design with these values")
    typed = hands.window.design.views[2].form.typed()
    assert [float(typed[key]) for key in ("permittivity", "height", "sheet_resistance")] == pytest.approx(
        [fabric["permittivity"]["value"], 2.1, fabric["sheet_resistance_ohm"]["value"]], rel=3e-3
    )
    length = hands.window.design.views[2].summary.summary.values["geometry_mm"]["length"]
    hands.click("Measure this")
    hands.key("F9")
    typed = hands.prompts.page.form.typed()
    assert (float(typed["length"]), typed["made_of"]) == (pytest.approx(length, abs=0.005), "fabric")
    assert "it resonates at about" in hands.text


def test_an_antennas_files_lead_to_its_materials_and_on_to_the_fabric(hands, picks):
    def traces(conductor):
        return [FULLWAVE / f"patch_cotton_{conductor}_{state}.s1p" for state in ("cap180", "finite")]

    hands.drop(traces("copper"))
    hands.go_on_to("Result")
    assert "Measure under a second" in hands.text
    hands.click("Now the materials")
    hands.go_on_to("Inputs")
    hands.type({key: str(size) for key, size in truth("patch_cotton_copper_finite")["geometry_mm"].items()})
    hands.click("Leave the wizard")
    hands.go("Start")
    hands.click("Go on")
    assert hands.step == "Inputs"
    hands.key("Return")
    copper = values_of(hands)
    picks.append(traces("flectron"))
    hands.click("Now the conductive fabric")
    hands.until(lambda: "flectron" in hands.text)
    hands.settle()
    hands.go_on_to("Inputs")
    hands.type({key: str(size) for key, size in truth("patch_cotton_flectron_finite")["geometry_mm"].items()})
    hands.key("Return")
    assert values_of(hands)["loss_tangent"] == pytest.approx(copper["loss_tangent"], rel=1e-12)
    true = truth("patch_cotton_flectron_finite")["sheet_resistance_ohm"]
    assert values_of(hands)["sheet_resistance_ohm"]["value"] == pytest.approx(true, rel=0.2)


@pytest.mark.skipif(os.name == "nt", reason="it sends SIGKILL")
def test_a_wizard_goes_on_after_a_kill(window_opened):
    crashed = subprocess.run([sys.executable, "-c", CRASHING], cwd=ROOT / "tests" / "helpers", check=False)
    assert crashed.returncode == -9
    with window_opened() as hands:
        assert "Unfinished: Lines 'denim', left at Sample" in hands.text
        hands.click("Go on")
        hands.key("F9")
        assert [hands.prompts.page.form.typed()[key] for key in ("long_length", "notes")] == ["120", "never confirmed"]
        hands.finish()
        project = hands.session.project.project
        assert [len(each) for each in (project.samples(), project.captures(), project.results())] == [1, 2, 1]
        assert hands.session.wizards.drafts.waiting() == []


def test_a_wizard_that_was_left_comes_back_to_its_step_and_a_name_is_not_doubled(hands):
    start_lines(hands)
    hands.go_on_to("Short line")
    hands.click("Leave the wizard")
    hands.click("Go on")
    hands.key("F9")
    assert hands.step == "Short line"
    hands.click_step("Sweep")
    hands.click_step("Material")  # not reached yet
    assert hands.step == "Sweep"
    hands.click_step("Short line")
    assert hands.step == "Short line"
    hands.finish()
    project = hands.session.project.project
    for choice, names in ((Choice.AGAIN, 1), (Choice.NEXT, 2)):
        hands.click("Measure lines")
        hands.press(Choice.NEXT, Choice.NEXT)
        assert "has a sample 'Cotton lines, copper (demo)' already" in hands.text
        hands.press(choice)
        hands.click("Leave the wizard")
        assert len({each.name for each in project.samples()}) == len(project.samples()) == names


def test_the_running_value_settles_and_shows_a_wrong_line(hands):
    start_lines(hands)
    hands.go_on_to("Short line")
    reading = hands.prompts.page.reading
    hands.until(lambda: reading.text().endswith("settled"))
    assert float(reading.text().split()[2].rstrip(",")) == pytest.approx(1.6041, abs=0.01)
    hands.type({"simulated short line": "nothing"})
    hands.until(lambda: "Nothing gets through" in reading.text())
    assert len(hands.session.project.project.captures()) == 1


def test_a_form_marks_every_bad_field_and_keeps_the_focus_there(hands):
    start_lines(hands)
    form = hands.prompts.page.form
    hands.type({"operator": "A", "temperature": "warm", "humidity": "450"})
    assert ("'warm' is not a number" in hands.text, "between 0 and 100" in hands.text) == (True, True)
    hands.type({"temperature": "21"})
    hands.key("Return")
    for key in "45":
        hands.key(key)
    assert (hands.step, form.typed()) == ("Connect", {"operator": "A", "temperature": "21", "humidity": "45"})
    hands.key("Return")
    assert "the impedance is" in hands.text
    hands.type({"short_length": "200"})
    hands.key("Return")
    form = hands.prompts.page.form
    assert QApplication.focusWidget() is form.editors["short_length"]
    closed, at = form.editors["simulated_conductor"], QPointF(5, 5)
    plain = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase, False
    QApplication.sendEvent(closed, QWheelEvent(at, at, QPoint(), QPoint(0, -120), *plain))
    assert closed.text() == "copper"
    hands.type({"short_length": "40"})
    hands.key("Return")
    assert hands.prompts.page.form.editors["averages"].isHidden()
    hands.type({"ports": "2"})
    assert "choose 2" in hands.text


def test_the_table_sorts_filters_renames_and_archives(hands, picks, tmp_path):
    picks.append(folder := shutil.copytree(ROOT / "tests" / "data" / "project-format-1", tmp_path / "cloths"))
    hands.key("Ctrl+O")
    page = hands.window.project

    def shown(column):
        return [page.tree.topLevelItem(row).text(column) for row in range(2, page.tree.topLevelItemCount())]

    page.tree.header().setSortIndicator(3, Qt.SortOrder.DescendingOrder)
    values, first, count = [float(each) for each in shown(3) if each], shown(0)[0], len(shown(0))
    assert (len(values) > 1, values) == (True, sorted(values, reverse=True))
    hands.choose(first)
    hands.click("Edit…")
    hands.fill_dialog("Save changes", name="spoilt", material="wool", archived="Yes")
    assert len(shown(0)) == count - 1
    hands.choose("Study summary")
    assert "in no mean: 'spoilt'" in hands.text
    page.archived.setChecked(True)
    page.filter.setText("WOOL")
    assert shown(0) == ["spoilt (archived)"]
    assert len(Project(folder).results()) == len(Project(ROOT / "tests" / "data" / "project-format-1").results())


def test_a_new_project_needs_no_folder_and_the_example_asks_before_it_fills_it(hands, tmp_path):
    hands.key("Ctrl+N")
    hands.fill_dialog("Make the project", folder=str(tmp_path / "not" / "yet"))
    hands.try_simulator()
    hands.go("Plans")
    hands.click("Example study")
    hands.click("Run")
    assert "which you may not want in 'yet'" in hands.text
    hands.fill_dialog("Cancel")
    assert Project(tmp_path / "not" / "yet").runs() == []


def test_each_page_opens_its_part_of_the_manual(hands):
    headings = set()
    for page in hands.window.pages.values():
        hands.window.show_page(page)
        hands.window.show_manual()
        browser = hands.window.findChild(ManualView).browser
        headings.add(browser.cursorForPosition(QPoint(9, 12)).block().text())
    assert headings >= {"First measurement", "Measure", "Plans"}


def test_no_field_and_no_name_is_squeezed_on_a_small_screen(hands, picks, tmp_path):
    hands.window.resize(1366, 700)
    hands.settle()
    fields = [each for each in hands.window.start.analyzer_form.editors.values() if each.isVisible()]
    assert [each.height() >= each.sizeHint().height() for each in fields] == [True, True]
    picks.append(shutil.copytree(ROOT / "tests" / "data" / "project-format-1", tmp_path / "cloths"))
    hands.key("Ctrl+O")
    tree = hands.window.project.tree
    assert (tree.columnWidth(0) > 160, tree.header().length()) == (True, tree.viewport().width())
