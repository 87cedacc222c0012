import re

import pytest
from reference import ROOT

from loomwave.app.files.kit import read_kit
from loomwave.app.plans import run_plan

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text(encoding="utf-8"), re.DOTALL)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_the_python_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    exec("\n".join(blocks("python.md", "python")), names)
    assert names["found"].material.loss_tangent.value == pytest.approx(0.0089, rel=0.05)


def test_the_plan_and_the_kit_are_sound(tmp_path, project):
    (tmp_path / "plan.toml").write_text(blocks("plans.md", "toml")[0], encoding="utf-8")
    (tmp_path / "kit.toml").write_text(blocks("calibration.md", "toml")[0], encoding="utf-8")
    assert run_plan(tmp_path / "plan.toml", project).passed
    assert read_kit(tmp_path / "kit.toml").open_offset.delay == pytest.approx(29.2e-12)
