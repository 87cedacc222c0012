"""Projects that crashes, sync clients, git and slips of the hand have been at."""

import json
import shutil

import pytest
from command import codes, refusal, run, run_json
from reference import CASES

from loomwave.app.browser.tree import ProjectTree
from loomwave.app.plans import plan_from_table, run_plan, solve_again
from loomwave.app.project import Project
from loomwave.app.report import page, summarise_study, write_report

LINES = {"material": "cotton", "conductor": "copper", "lengths": [108, 42], "widths": 6.65, "height": 2.3}
PLAN = {
    "name": "Three",
    "sample": [{"name": name, **LINES} for name in ("first", "second", "third")],
    "step": [{"do": "calibrate", "points": 51, "stop": "4 GHz"}, {"do": "lines", "method": "pointwise"}],
}
HARMS = {
    "emptied": lambda path: path.write_bytes(b""),
    "cut": lambda path: path.write_bytes(path.read_bytes()[: path.stat().st_size // 2]),
    "doubled": lambda path: path.write_bytes(path.read_bytes() * 2),
    "deleted": lambda path: path.unlink(),
}
FILES = (
    *("loomwave-project.json", "runs/*", "calibrations/*", "samples/*first*", "results/*first*"),
    *("captures/*first-long*.json", "captures/*first-long*.s2p"),
)


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("whole"), create=True)
    assert run_plan(plan_from_table(PLAN), project).passed
    return project.folder


@pytest.fixture
def folder(whole, tmp_path):
    return shutil.copytree(whole, tmp_path / "project")


def contents_of(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize("harm", HARMS)
@pytest.mark.parametrize("pattern", FILES)
def test_one_harmed_file_is_named_and_blocks_nothing_else(folder, monkeypatch, pattern, harm):
    [path] = folder.glob(pattern)
    HARMS[harm](path)
    assert [each["sample"] for each in run_json("list", folder)["captures"]][-4:] == ["second"] * 2 + ["third"] * 2
    told = json.loads(run("check", folder, "--json").stdout)["warnings"]
    if (harm, pattern) != ("deleted", "runs/*"):  # whose loss does no harm
        name = "'first'" if (harm, pattern) == ("deleted", "results/*first*") else path.stem
        assert any(name in each["message"] for each in told)
    project = Project(folder)
    assert solve_again(project, "second", height=2.31e-3).summary.values["permittivity"]["value"] == pytest.approx(
        1.6, abs=0.02
    )
    tree = ProjectTree(project)
    assert all(tree.page([entry.key]) for entry in tree.entries)
    monkeypatch.setattr(page, "render", lambda *_: [b""])  # figures take most of the time
    findings = [each.code for each in write_report(project, folder / "report.html").findings]
    assert "third" in (folder / "report.html").read_text("utf-8")
    assert ("mean-incomplete" in findings) == pattern.startswith(("samples", "results"))
    before = len(project.captures())
    assert run_plan(plan_from_table(PLAN), project, resume=True).passed
    assert len(project.captures()) == before


def test_a_sound_project_passes_its_check(folder):
    before = contents_of(folder)
    assert run_json("check", folder)["warnings"] == []
    assert contents_of(folder) == before


def test_conflict_copies_do_not_count(folder):
    before = summarise_study(Project(folder)).values
    for path in list(folder.glob("*/*first*")):
        for name in (f"{path.stem} (conflicted copy){path.suffix}", f"Copy of {path.name}"):
            shutil.copy(path, path.with_name(name))
    project = Project(folder)
    assert (len(project.samples()), len(project.captures()), len(project.results())) == (3, 6, 3)
    assert summarise_study(project).values == before
    assert set(codes(run_json("check", folder))) == {"conflict-copy"}
    assert len(solve_again(project, "first", height=2.2e-3).captures) == 2
    # The sample has now changed, and its copies have not.
    assert "another version" in run("check", folder).stdout


def test_a_copy_stands_in_for_a_lost_record(folder):
    [path] = folder.glob("captures/*first-long*.json")
    path.rename(path.with_stem(f"{path.stem}-LAB-PC"))
    assert solve_again(Project(folder), "first").summary.trust == "good"


def test_other_line_ends_are_no_damage_but_another_digit_is(folder):
    for path, content in contents_of(folder).items():
        path.write_bytes(content.replace(b"\r\n", b"\n").replace(b"\n", b"\r\n"))
    assert Project(folder).damage() == []
    [path] = folder.glob("captures/*first-long*.s2p")
    path.write_bytes(path.read_bytes().replace(b"4000000000.0", b"4000000001.0"))
    assert [path.name in fault for fault in Project(folder).damage()] == [True]


def test_no_output_replaces_a_record_or_takes_another_kinds_ending(folder, tmp_path):
    [capture], [record] = folder.glob("captures/*first-long*.s2p"), folder.glob("results/*first*")
    trace, lines = shutil.copy(CASES / "edge.s1p", tmp_path), [CASES / "narrow_long.s2p", CASES / "narrow_short.s2p"]
    foreign = shutil.copy(CASES / "two_traces_in_s1p.s1p", tmp_path)
    (link := tmp_path / "link.txt").symlink_to(capture)
    design = ("design", "patch", "--permittivity", "1.6", "--loss-tangent", "0.01", "--height", "2")
    sweep = ("sweep", "TCPIP::127.0.0.1::1::SOCKET", "--start", "1GHz", "--stop", "2GHz", "--points", "11")
    before = contents_of(tmp_path)
    for cause, *arguments in (
        ("among the records", "convert", lines[0], capture),
        ("among the records", "lines", *lines, "--lengths", "108,42", "--section", capture),
        ("among the records", *sweep, "-o", capture),
        ("among the records", "doctor", sweep[1], "-o", record),
        ("among the records", "list", folder, "--transcript", link),
        ("among the records", "import", folder / "captures", trace, "--sample", "a"),
        ("among the records", "report", folder, "-o", folder / "loomwave-project.json"),
        ("ending of a Touchstone", "report", folder, "-o", trace),
        ("ending of a Touchstone", "lines", *lines, "--lengths", "108,42", "--csv", trace),
        ("ending of a Touchstone", *design, "-o", trace),
        ("did not write", "convert", CASES / "rs_matlab.dat", foreign),
        ("ending of a TOML", *design, "--svg", tmp_path / "a.toml"),
        ("input files", "efficiency", trace, trace, "--transcript", trace),
    ):
        assert cause in refusal(*arguments)
    assert contents_of(tmp_path) == before
