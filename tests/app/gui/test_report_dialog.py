import shutil

import pytest
from reference import ROOT

from loomwave.app.gui.widgets.report_dialog import ReportDialog
from loomwave.app.project import Project
from loomwave.app.report import exports, page


@pytest.fixture
def opened(hands, picks, tmp_path):
    project = Project(shutil.copytree(ROOT / "tests" / "data" / "project-format-1", tmp_path / "old"))
    picks.append(project.folder)
    hands.key("Ctrl+O")
    (tmp_path / "out").mkdir()
    return project


def test_the_summary_is_offered_first_and_one_sample_can_be_had_as_a_pdf(hands, picks, opened, tmp_path):
    picks += [tmp_path / "summary.html", tmp_path / "one v1.2"]
    hands.click("Report…")
    hands.click("Write the report")
    assert "<h1>old: summary</h1>" in (tmp_path / "summary.html").read_text("utf-8")

    sample = [each for each in opened.samples() if each.kind != "standards"][-1]
    hands.choose(sample.name)
    hands.click("Report…")
    (dialog,) = [each for each in hands.window.findChildren(ReportDialog) if each.isVisible()]
    hands.type({"scope": "One sample", "ending": "PDF"}, dialog.form)
    hands.click("Write the report")
    assert f"old: {sample.name}".encode() in (tmp_path / "one v1.2.pdf").read_bytes()


def test_a_report_and_an_export_can_be_cancelled(hands, picks, opened, tmp_path, monkeypatch):
    def wait_for_cancel(plot, mark, formats=("svg",)):
        assert hands.session.background.cancel.wait(60)
        return [b""] * len(formats)

    for module in (page, exports):
        monkeypatch.setattr(module, "render", wait_for_cancel)
    picks += [tmp_path / "out" / "report.html", tmp_path / "out" / "tables"]
    hands.click("Report…")
    hands.type({"scope": "Everything"}, hands.window.findChild(ReportDialog).form)
    for start, told in (("Write the report", "Writing the report…"), ("Export…", "Exporting…")):
        hands.click(start, wait=False)
        assert told in hands.text
        hands.click("Cancel")
        assert told not in hands.text
    assert list((tmp_path / "out").iterdir()) == []
