import base64
import csv
import json
import re
from html.parser import HTMLParser
from threading import Event
from xml.etree import ElementTree

import pypdfium2
import pytest

from loomwave.app.errors import InputError
from loomwave.app.project import Verdict
from loomwave.app.report import export_tables_and_figures, exports, page, write_report
from loomwave.app.views.verification import summarise_checks
from loomwave.calibration import Finding
from loomwave.calibration.verification import Check
from loomwave.drivers import Cancelled, Correction

AWKWARD = "=1+1;@x <script>alert(1)</script> $\\frac{$ ../../布\x07"


class Page(HTMLParser):
    def __init__(self, project, folder, **scope):
        super().__init__()
        self.tags, self.text = [], ""
        write_report(project, folder / "report.html", **scope)
        self.source = (folder / "report.html").read_text("utf-8")
        self.feed(self.source)

    def handle_starttag(self, tag, attrs):
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data):
        self.text += data

    def all(self, attribute):
        return [attributes[attribute] for _, attributes in self.tags if attribute in attributes]

    def figures(self):
        return [words(base64.b64decode(each.removeprefix("data:image/svg+xml;base64,"))) for each in self.all("src")]


def words(svg):
    return " ".join(" ".join(ElementTree.fromstring(svg).itertext()).split())


def test_the_page_stands_alone_and_tells_the_whole_record(project, add, tmp_path):
    first = add("a", verdicts=[Verdict(key="permittivity", low=None, high=1.5, outcome="fail")])
    add(project.samples()[0], supersedes=first)
    report = Page(project, tmp_path)
    assert {link.removeprefix("#") for link in report.all("href")} <= set(report.all("id"))
    assert not re.search(r"url\(|@import|<link", report.source)
    for told in ("VNA-7", "21.5 °C", "≤ 1.5", "assumed loss tangent", project.captures()[0].sha256):
        assert told in report.text
    assert "SIMULATED" not in report.text
    assert ["SUPERSEDED" in figure for figure in report.figures()] == [True, True] + [False] * 4


def test_a_failed_verification_is_shown_as_one(project, add, tmp_path):
    add("a", sweep={"verified": False})
    checks = [Check("Load S11, reflection", -20, -35, "dB"), Check("Open S11, phase", 1, 10, "°")]
    project.add_result(project.samples()[0], "verification", project.captures(), {}, summarise_checks(checks, [], 0.1))
    text = " ".join(Page(project, tmp_path).text.split())
    assert "0 pass, 0 inconclusive, 1 fail." in text
    assert "verification FAILED" in text
    assert re.search(r"-20.00 dB ?-35 ?FAIL ?Open S11, phase ?1.00 ° ?10 ?pass", text)


def test_users_text_stays_text_and_simulated_data_are_marked_everywhere(project, add, tmp_path):
    add(AWKWARD, material=AWKWARD, sweep={"simulated": True})
    report = Page(project, tmp_path)
    assert "script" not in {tag for tag, _ in report.tags}
    assert AWKWARD[:-1] in report.text
    assert "$\\frac{$" in report.figures()[0]
    assert all("SIMULATED" in figure for figure in report.figures())
    assert all("SIMULATED" in caption for caption in re.findall("<caption>.*?</caption>", report.source, re.DOTALL))

    files = export_tables_and_figures(project, tmp_path / "out")
    assert set(files) == {path for path in (tmp_path / "out").rglob("*") if path.is_file()}
    assert {file.suffix for file in files} == {".csv", ".json", ".svg", ".png"}
    for file in files:
        assert re.fullmatch(r"[\w.-]+", file.name, re.ASCII)
        assert b"SIMULATED" in file.read_bytes().upper()
        if file.suffix == ".csv":
            for delimiter in ",;":
                rows = csv.reader(file.read_text("utf-8-sig").splitlines(), delimiter=delimiter)
                assert not [cell for row in rows for cell in row if cell.startswith(("=", "@"))]


def test_exported_numbers_keep_every_digit_and_held_values_are_flagged(project, add, tmp_path):
    add("a", 1.23456789012, None)
    export_tables_and_figures(project, tmp_path)
    rows = {
        row["quantity"]: row for row in csv.DictReader((tmp_path / "results.csv").read_text("utf-8-sig").splitlines())
    }
    assert (rows["permittivity"]["value"], rows["permittivity"]["data"]) == ("1.23456789012", "measured")
    assert (rows["loss_tangent"]["held"], rows["sheet_resistance_ohm"]["value"]) == ("True", "")
    assert json.loads((tmp_path / "results.json").read_bytes())[0]["values"]["permittivity"]["value"] == 1.23456789012


@pytest.mark.parametrize("harm", [lambda path: path.write_bytes(path.read_bytes()[:-20]), lambda path: path.unlink()])
def test_a_damaged_capture_is_told_first_and_marks_what_rests_on_it(project, add, tmp_path, harm):
    add("a")
    capture = project.captures()[0]
    harm(project.trace_path(capture))
    report = Page(project, tmp_path)
    assert report.text.index("DAMAGED CAPTURES") < report.text.index("Contents")
    assert ["DAMAGED" in figure for figure in report.figures()] == [True, True]
    assert str(tmp_path) not in report.source


def test_a_file_that_cannot_be_read_does_not_let_a_changed_one_pass_for_sound(project, add, tmp_path, monkeypatch):
    monkeypatch.setattr(page, "MOST_FIGURES", 0)  # Drawing a trace would check it again.
    add("unreadable")
    add("changed")
    unreadable, changed = map(project.trace_path, project.captures())
    unreadable.unlink()
    unreadable.mkdir()
    changed.write_bytes(changed.read_bytes()[:-20])
    report = Page(project, tmp_path)
    assert "matches its checksum" not in report.text
    assert re.search(r"<h3[^>]*>[\d.]+ changed: lines[^\n]*DAMAGED CAPTURE", report.source)


def test_an_imported_capture_claims_no_instrument(project, add, tmp_path):
    add("a", sweep={"imported_from": "old.s1p"})
    text = Page(project, tmp_path).text
    assert "unknown: imported from a file" in text
    assert "VNA-7" not in text


def test_an_imported_capture_whose_file_said_so_is_shown_as_uncorrected(project, add, tmp_path):
    add("a", sweep={"imported_from": "raw.s1p", "correction": Correction(False)})
    assert re.search(r">Correction</td><td[^>]*>OFF<", Page(project, tmp_path).source)


def test_figures_beyond_the_limit_are_left_out_with_a_notice(project, add, tmp_path, monkeypatch):
    monkeypatch.setattr(page, "MOST_FIGURES", 1)
    add("a")
    report = Page(project, tmp_path)
    assert len(report.figures()) == 1
    assert "Only the first 1 figures" in report.text


def test_no_record_is_overwritten(project, add):
    add("a")
    before = {path: path.read_bytes() for path in project.folder.rglob("*.*")}
    for path in (project.trace_path(project.captures()[0]), project.folder / "loomwave-project.json"):
        with pytest.raises(InputError, match="among the records"):
            write_report(project, path)
    with pytest.raises(InputError, match="among the records"):
        export_tables_and_figures(project, project.folder / "results")
    assert {path: path.read_bytes() for path in project.folder.rglob("*.*")} == before


def test_a_result_opens_on_its_answer_and_folds_the_rest_away(project, add, tmp_path):
    add("a", findings=(Finding("cap-mode", "A mode was taken out."), Finding("small-ground", "The board is small.")))
    source = Page(project, tmp_path, sample="a").source
    order = ('class="answer"', "Assumed: tanδ", "Check:", "The board is small.", "Next:", "<img", "<details>")
    places = [source.index(each) for each in (*order, "Smith chart", "A mode was taken out.", "Record")]
    assert places == sorted(places)
    assert source.count('class="finding caution"') == 1
    # Only a screen hides it, so that a print loses nothing.
    assert "</summary></details>" in source
    assert re.search(r"@media screen {[^}]*\.fold { display: none", source)


def test_the_summary_opens_on_its_values_and_tells_one_cause_once(project, add, tmp_path):
    for material in ("cotton", "felt"):
        add(material, resistance=0.02, material=material)
    add("failed", material="wool", verdicts=[Verdict(key="permittivity", low=None, high=1.5, outcome="fail")])
    report = Page(project, tmp_path, summary=True)
    assert report.text.index("1.600") < report.text.index("Good:") < report.text.index("lopsided")
    assert report.text.count("Quote Rs.") == 1
    assert re.search(r'class="finding note".*cotton, fabric.*; felt, fabric', report.source)
    assert "failed: lines" in report.text
    assert "cotton: lines" not in report.text
    assert "SHA-256" not in report.text


def test_one_samples_report_has_no_other_but_keeps_the_doubts_about_it(project, add, tmp_path):
    for name, permittivity in {"first": 1.6, "odd": 1.9, "third": 1.61, "fourth": 1.59, "fifth": 1.6}.items():
        add(name, permittivity)
    project.trace_path(project.captures()[-1]).unlink()
    report = Page(project, tmp_path, sample="odd")
    assert "Caution (outlier)" in report.text
    assert "third" not in report.text
    assert "DAMAGED" not in report.text
    assert {link.removeprefix("#") for link in report.all("href")} <= set(report.all("id"))
    assert "outlier" not in Page(project, tmp_path, sample=project.samples()[0].id).text
    assert "DAMAGED CAPTURES" in Page(project, tmp_path, sample="fifth").text


def test_a_pdf_loses_nothing_and_users_text_stays_text(project, add, tmp_path):
    name = '#panic("x") *Ωμέγα* $a_1$ <b> @x'
    first = add(name, sweep={"simulated": True})
    add(project.samples()[0], supersedes=first, sweep={"simulated": True})
    add(AWKWARD, material=AWKWARD, sweep={"simulated": True})
    write_report(project, tmp_path / "report.PDF")
    with pypdfium2.PdfDocument(tmp_path / "report.PDF") as document:
        pages = [each.get_textpage().get_text_range() for each in document]
    assert all("All data: SIMULATED" in each for each in pages)
    text = "".join("".join(pages).split())
    for told in (name, "Permittivity εr", "tanδ", "Superseded:", "Smith chart", project.captures()[0].sha256):
        assert "".join(told.split()) in text


@pytest.mark.parametrize("name", ["report.html", "report.pdf", "exported"])
def test_cancelling_part_of_the_way_leaves_what_was_there(project, add, tmp_path, monkeypatch, name):
    add("a")
    out, cancel, drawn = tmp_path / "out", Event(), []
    out.mkdir()
    (out / "report.html").write_text("old")

    def render(plot, mark, formats=("svg",)):
        cancel.set()
        drawn.append(plot)
        return [b""] * len(formats)

    module, write = (exports, export_tables_and_figures) if name == "exported" else (page, write_report)
    monkeypatch.setattr(module, "render", render)
    with pytest.raises(Cancelled):
        write(project, out / name, cancel=cancel)
    assert len(drawn) == 1
    assert {path.name: path.read_text() for path in out.iterdir()} == {"report.html": "old"}
