import shutil

import numpy as np
import pytest
from PyQt6.QtWidgets import QInputDialog
from reference import CASES, FULLWAVE, ROOT, fullwave_patch

from loomwave.app.bench.prompts import Choice
from loomwave.app.files.traces import network_of, write_trace
from loomwave.app.gui.widgets.columns_dialog import ColumnsDialog
from loomwave.app.gui.widgets.form_dialog import FormDialog
from loomwave.app.plans import plan_from_table, run_plan
from loomwave.app.project import Project

LINES = {"material": "cotton", "lengths": [108, 42], "widths": 6.65, "height": 2.3}
STUDY = {
    "name": "two steps",
    "sample": [
        LINES | {"name": "copper", "conductor": "copper"},
        LINES | {"name": "fabric", "conductor": "fabric", "simulated_sheet_resistance": 0.3},
    ],
    "step": [
        {"do": "lines", "id": "first", "conductor": "copper", "points": 201, "limits": {"permittivity": {"max": 1.7}}},
        {"do": "lines", "conductor": "fabric", "points": 201, "loss_tangent_from": "first", "conductor_model": "sheet"},
    ],
}


def browse(hands, picks, folder):
    picks.append(folder)
    hands.key("Ctrl+O")


@pytest.fixture
def study(hands, picks, project):
    run_plan(plan_from_table(STUDY), project)
    browse(hands, picks, project.folder)
    return project


@pytest.fixture
def drop(hands):
    def dropped(paths, sample=""):
        hands.drop(paths)
        if hands.window.findChild(FormDialog):
            hands.fill_dialog("Import", name=sample)

    return dropped


def test_the_summary_a_result_a_capture_and_a_comparison(hands, study):
    assert "Materials: mean ± standard uncertainty [SIMULATED]" in hands.text
    hands.choose("copper / Result: lines")
    assert "Against the limits" in hands.text
    hands.click("Details")
    for shown in ("Uncertainty budget", "Verdicts", "Dimensions used", "simulated data"):
        assert shown in hands.text
    hands.choose("copper / long line")
    assert "the file matches its checksum" in hands.text
    hands.choose("copper", "fabric")
    verdicts, table = hands.window.project.summary.summary.tables
    assert verdicts.rows == (("εr", "Yes, within their uncertainty."),)
    # What each held is not shown as if it had been found.
    assert [("±" in row[4], "±" in row[5]) for row in table.rows] == [(True, False), (False, True)]
    hands.choose("copper / long line", "fabric / long line")
    assert [len(plot.curves) for plot in hands.window.project.summary.summary.plots] == [2, 2, 2]
    hands.click("Overlay on live")
    assert [overlay.name for overlay in hands.session.display.overlays] == [
        "copper, long line (simulated)",
        "fabric, long line (simulated)",
    ]


def test_solving_again_unchanged_stores_nothing_and_a_correction_updates_what_rests_on_it(hands, study):
    copper, fabric = study.results()
    hands.choose("fabric")
    hands.click("Solve again…")
    hands.finish()
    assert len(study.results()) == 2
    assert hands.window.page is hands.window.project

    hands.choose("copper")
    hands.click("Solve again…")
    hands.type({"length_0": "105,5"})
    hands.press(Choice.NEXT)
    assert "These rest on the old result: 'fabric' (lines)" in hands.text
    hands.type({"at_hz": "2.45 GHz", "band_hz": "1GHz:9GHz"})
    hands.press(Choice.SOLVE)
    hands.click("Details")
    assert "were solved again too: 'fabric' (lines)" in hands.text
    hands.finish()
    corrected, updated = study.results()[2:]
    assert (updated.supersedes, corrected.inputs["options"]["band_hz"]) == (fabric.id, [1e9, 9e9])
    assert (corrected.supersedes, corrected.inputs["lines"]["lengths"]) == (copper.id, [0.1055, 0.042])
    # A shorter span for the same phase: the effective permittivity rises as its square.
    effective = [each.summary.values["effective_permittivity"]["value"] for each in (copper, corrected)]
    assert effective[1] / effective[0] == pytest.approx((66 / 63.5) ** 2, rel=1e-3)
    assert [verdict.outcome for verdict in corrected.verdicts] != ["pass"]

    hands.choose("fabric")
    hands.click("Solve again…")
    hands.press(Choice.NEXT)
    offered = hands.prompts.page.form.editors["known"]
    assert sum("(copper, lines" in offered.itemText(n) for n in range(offered.count())) == 1


def test_dropped_files_are_imported_and_solved(hands, picks, drop, project):
    truth = fullwave_patch("cotton_copper_finite")[2]
    browse(hands, picks, project.folder)
    assert "This project is empty" in hands.text
    # In the order in which a file manager would list them.
    drop([FULLWAVE / f"patch_cotton_copper_{state}.s1p" for state in ("cap180", "finite")], "patch")
    hands.choose("patch")
    assert "has no result yet" in hands.text
    hands.click("Solve…")
    hands.type({"state_0": "under a cap", "cap_0": "180x40", "state_1": "free space"})
    hands.finish()
    hands.click("Solve again…")
    hands.type({"find": "patch fit"})
    hands.press(Choice.NEXT)
    hands.type({key: str(size) for key, size in truth["geometry_mm"].items()})
    hands.finish()
    efficiency, fit = project.results()
    assert efficiency.summary.values["efficiency"]["value"] == pytest.approx(truth["efficiency_at_dip"], abs=0.02)
    assert fit.summary.values["permittivity"]["value"] == pytest.approx(truth["permittivity"], rel=0.012)
    assert fit.supersedes is None


def test_one_unreadable_file_keeps_the_whole_drop_out(hands, picks, drop, project, tmp_path):
    (tmp_path / "bad.s2p").write_text("# GHz S RI R 50\n1 2 3\n")
    browse(hands, picks, project.folder)
    drop([FULLWAVE / "line_cotton_copper_long.s2p", tmp_path / "bad.s2p"], "lines")
    assert "bad.s2p" in hands.window.banner.messages[0]
    assert project.captures() == project.samples() == []


def test_a_dropped_plan_is_opened_and_a_wrong_one_is_refused(hands, drop, tmp_path):
    (tmp_path / "plan.toml").write_text('name = "a"\n[[step]]\ndo = "sweeep"\n')
    drop([tmp_path / "plan.toml"])
    assert "sweeep" in hands.window.banner.messages[0]
    drop([ROOT / "app" / "plans" / "example" / "study.toml"])
    assert len(hands.window.plans.tasks.rows) == 38


def test_exports_and_a_saved_trace_stay_clear_of_the_records(hands, picks, study, tmp_path):
    hands.choose("copper / long line")
    picks += [study.trace_path(study.captures()[1]), tmp_path / "long.s2p", tmp_path / "out"]
    hands.click("Save trace…")
    assert "among the records" in hands.text
    hands.click("Save trace…")
    assert "SIMULATED" in (tmp_path / "long.s2p").read_text()
    hands.click("Export…")
    assert {path.suffix for path in (tmp_path / "out").rglob("*.*")} == {".csv", ".json", ".svg", ".png"}
    assert study.damage() == []


def test_every_entry_of_a_stored_project_has_a_page_and_damage_is_marked(hands, picks, tmp_path):
    project = Project(shutil.copytree(ROOT / "tests" / "data" / "project-format-1", tmp_path / "old"))
    changed = project.captures_of(project.results()[-1])[0]
    project.trace_path(changed).write_text("cut")
    browse(hands, picks, project.folder)
    tree, summary = hands.window.project.tree, hands.window.project.summary
    for number in range(tree.topLevelItemCount()):
        tree.topLevelItem(number).setExpanded(True)
    marks = {}
    for key in list(tree.items_by_key):
        tree.choose([key])
        hands.settle()
        assert summary.summary.tables
        marks[key] = summary.mark.text()
    assert marks.keys() >= {each.id for each in (*project.samples(), *project.captures(), *project.results())}
    assert all("DAMAGED" in marks[key] for key in (changed.id, project.results()[-1].id))


def test_a_damaged_record_is_named_with_what_to_do(hands, picks, project):
    (project.folder / "results").mkdir()
    (project.folder / "results" / "a.json").write_text("{")
    browse(hands, picks, project.folder)
    assert "a.json is damaged" in hands.text
    assert "Restore it" in hands.text


def test_a_four_port_file_asks_for_its_ports(hands, picks, project, tmp_path, monkeypatch):
    s = np.arange(16).reshape(1, 4, 4) / 100 * np.ones((3, 1, 1))
    write_trace(tmp_path / "board.s4p", network_of(np.array([1e9, 2e9, 3e9]), s))
    monkeypatch.setattr(QInputDialog, "getText", lambda *_, **__: ("4, 2", True))
    browse(hands, picks, project.folder)
    picks.append([tmp_path / "board.s4p"])
    hands.key("Ctrl+I")
    hands.fill_dialog("Import", name="board")
    assert project.trace(project.captures()[0]).s[0].tolist() == [[0.15, 0.13], [0.07, 0.05]]


def test_an_unclear_file_asks_for_its_columns_and_is_compared_with_a_magnitude(hands, picks, project, drop):
    browse(hands, picks, project.folder)
    drop([CASES / "ena_formatted.csv", CASES / "fieldfox_db_only.csv"])
    dialog = hands.window.findChild(ColumnsDialog)
    assert "+1.39395742301E-01" in hands.text
    for titles, is_sound in ((("GHz", "S11 real", "S11 imag"), False), (("Hz",), True)):
        for choice, title in zip(dialog.choices, titles, strict=False):
            choice.setCurrentText(title)
        assert dialog.read_button.isEnabled() == is_sound
    assert "31 points from 2.3 GHz" in hands.text
    hands.click("Read it so")
    hands.fill_dialog("Import", name="patch", material="denim")
    assert [each.sweep.columns for each in project.captures()] == [("Hz", "S11 real", "S11 imag"), None]
    assert project.samples()[0].material == "denim"
    hands.choose("patch / ena_formatted.csv", "patch / fieldfox_db_only.csv")
    in_db, smith = hands.window.project.summary.summary.plots
    assert (in_db.curves[0].y, len(smith.curves)) == (pytest.approx(in_db.curves[1].y), 1)


def test_solving_again_offers_the_retake(hands, study, drop):
    drop([study.trace_path(study.captures()[1])], "copper")
    hands.choose("copper")
    hands.click("Solve again…")
    hands.finish()
    assert study.results()[2].captures == (study.captures()[0].id, study.captures()[-1].id)


@pytest.mark.parametrize(
    ("wizard", "retaken", "left_at", "key", "truth"),
    [
        ("Measure lines", "Short line", "Material", "permittivity", 1.6041),
        ("Measure an antenna", "Cap 1, 180 × 40 mm", "Cap 2, 150 × 40 mm", "efficiency", 0.769),
    ],
)
def test_the_captures_of_a_wizard_that_was_left_early_are_solved_with_no_typing(
    hands, wizard, retaken, left_at, key, truth
):
    hands.try_simulator()
    hands.go("Measure")
    hands.click(wizard)
    hands.go_on_to(retaken)
    (picker,) = hands.prompts.page.form.editors
    hands.type({picker: "nothing"})
    hands.press(Choice.MEASURE)
    hands.go_on_to(left_at)
    hands.click("Leave the wizard")
    project = hands.session.project.project
    hands.go("Project")
    hands.choose(project.samples()[0].name)
    hands.click("Solve…")
    hands.finish()
    (result,) = project.results()
    assert list(result.captures) == [project.captures()[number].id for number in (0, 2)]
    assert result.summary.values[key]["value"] == pytest.approx(truth, rel=0.01)
