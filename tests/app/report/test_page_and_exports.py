import base64
import csv
import json
import re
from html.parser import HTMLParser
from xml.etree import ElementTree

import numpy as np
import pytest

from loomwave.app.errors import InputError
from loomwave.app.project import Verdict
from loomwave.app.report import export_tables_and_figures, page, write_report
from loomwave.app.report.figures import render
from loomwave.app.views.elements import Curve, Image, Plot
from loomwave.app.views.verification import summarise_checks
from loomwave.calibration.verification import Check
from loomwave.drivers import Correction

AWKWARD = "=1+1;@x <script>alert(1)</script> $\\frac{$ ../../布\x07"


class Page(HTMLParser):
    def __init__(self, project, folder):
        super().__init__()
        self.tags, self.text = [], ""
        write_report(project, folder / "report.html")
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
    for told in ("VNA-7", "21.5 °C", "≤ 1.5", "held loss tangent", project.captures()[0].sha256):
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
    assert re.search(r"<h3>[\d.]+ changed: lines[^\n]*DAMAGED CAPTURE", report.source)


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


def test_gaps_bands_shading_and_images_are_drawn():
    x, gaps = np.arange(4.0), np.array([1, np.nan, 2, 3])
    curves = (Curve("_first", x, gaps, u=gaps / 10), Curve("empty", x, x * np.nan), Curve("best", x, x, "points"))
    image = Image("depth", np.outer(gaps, x), (0, 3), (0, 3))
    svg, png = render(Plot("All", "x", "y", curves, shaded=((1, 2),), image=image), "REPLAY", ("svg", "png"))
    assert all(word in words(svg) for word in ("_first", "left out", "depth", "REPLAY"))
    assert b"<image" in svg
    assert png.startswith(b"\x89PNG")
