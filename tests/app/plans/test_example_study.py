from command import run

from loomwave.app.project import Project


def test_the_example_study_runs_unattended_to_a_report(tmp_path):
    project, report = tmp_path / "project", tmp_path / "report.html"
    run("example", tmp_path)
    outcome = run("run", tmp_path / "study.toml", "--resource", "sim", "--project", project)
    assert outcome.exit_code == 0, outcome.output
    assert len(Project(project).results()) == 38
    assert run("report", project, "-o", report).exit_code == 0
    assert "Azurri Flectron 5 patch" in report.read_text(encoding="utf-8")
