from pathlib import Path

import pytest
from command import codes, refusal, run, run_json


def files(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_the_demo_project_is_summarised_and_reported_and_left_as_it_was(tmp_path):
    folder, output = tmp_path / "demo", tmp_path / "report.html"
    assert run("demo", "--headless", "--project", folder).exit_code == 0
    before = files(folder)
    summary = run_json("summary", folder)
    assert (codes(summary), summary["trust"]) == (["simulated"], "good")
    assert {method for group in summary["groups"] for method in group["methods"]} == {
        "lines",
        "patch fit",
        "efficiency",
    }
    assert "[SIMULATED]" in run("summary", folder).stdout
    assert run_json("report", folder, "-o", output) == summary | {"report": str(output), "exported": []}
    assert "Uncertainty budget (standard uncertainties)" in output.read_text("utf-8")
    assert run_json("report", folder, "-o", tmp_path / "short.pdf", "--summary")["groups"] == summary["groups"]
    assert (tmp_path / "short.pdf").read_bytes().startswith(b"%PDF")
    assert files(folder) == before


def test_an_empty_project_says_so(project, tmp_path):
    answer = run_json("report", project.folder, "-o", tmp_path / "out.html", "--export", tmp_path / "new" / "folder")
    assert codes(answer) == ["nothing-to-summarise"]
    assert "study.csv" in [Path(file).name for file in answer["exported"] if Path(file).exists()]


@pytest.mark.parametrize(
    ("output", "export", "cause"),
    [
        ("project/loomwave-project.json", "out", "among the records"),
        ("out.html", "project/captures", "among the records"),
        ("nowhere/out.html", "out", "out.html"),
    ],
)
def test_a_bad_place_is_refused_before_anything_is_written(project, tmp_path, output, export, cause):
    before = files(tmp_path)
    assert cause in refusal("report", project.folder, "-o", tmp_path / output, "--export", tmp_path / export)
    assert files(tmp_path) == before


def test_one_sample_is_chosen_by_its_name(project, tmp_path):
    project.save_sample("cotton 1", "lines", {})
    words = ("report", project.folder, "-o", tmp_path / "out.html", "--sample")
    assert "'cotton 1'" in refusal(*words, "coton 1")
    assert "Choose one" in refusal(*words, "cotton 1", "--summary")
    assert not (tmp_path / "out.html").exists()
    assert run(*words, "cotton 1").exit_code == 0
    assert ": cotton 1</h1>" in (tmp_path / "out.html").read_text("utf-8")


def test_a_folder_that_is_no_project_is_refused(tmp_path):
    assert "not a Loomwave project" in refusal("summary", tmp_path)
