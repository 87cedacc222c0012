"""The manual's links, pictures and examples."""

import re
import shlex
import shutil

import numpy as np
import pytest
from command import run, served
from reference import FULLWAVE, ROOT, write_geometry

from loomwave.app.files import write_trace
from loomwave.app.files.geometry import read_geometry
from loomwave.app.files.kit import read_kit
from loomwave.app.files.traces import network_of
from loomwave.app.gui.menus import KEYS
from loomwave.app.plans import run_plan
from loomwave.app.project import Project
from loomwave.simulators.vna import Simulator

DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.glob("*.md"))]
ADDRESS = "TCPIP::192.0.2.10::5025::SOCKET"
# The second works on the project that the first makes.
ON_THE_STUDY = ("plans.md", "replay.md")
TRACES = {
    "long.s2p": "line_cotton_copper_long.s2p",
    "short.s2p": "line_cotton_copper_short.s2p",
    "fabric-long.s2p": "line_cotton_unequal_long.s2p",
    "fabric-short.s2p": "line_cotton_unequal_short.s2p",
    "free.s1p": "patch_cotton_copper_finite.s1p",
    "big.s1p": "patch_cotton_copper_cap180.s1p",
    "small.s1p": "patch_cotton_copper_cap150.s1p",
    "fabric-free.s1p": "patch_cotton_flectron_finite.s1p",
    "fabric-capped.s1p": "patch_cotton_flectron_cap180.s1p",
}
GEOMETRIES = {
    "patch.toml": "cotton_copper_finite",
    "corrected.toml": "cotton_copper_finite",
    "fabric-patch.toml": "cotton_flectron_finite",
}


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text(encoding="utf-8"), re.DOTALL)


@pytest.fixture
def follow(tmp_path, monkeypatch):
    """Runs a page's examples in a folder with the files that they name. Returns the names that its Python made."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("loomwave.app.cli.display.has_display", lambda: False)
    for name, source in TRACES.items():
        shutil.copy(FULLWAVE / source, name)
    for name, case in GEOMETRIES.items():
        write_geometry(case, tmp_path).rename(name)
    shutil.copytree(ROOT / "tests" / "data" / "project-format-1", "cloths")
    write_trace("board.s4p", network_of(np.array([1e9, 2e9]), np.full((2, 4, 4), 0.1 + 0.2j)))

    def followed(page):
        for line in "".join(blocks(page, "sh")).replace(ADDRESS, simulator.resource).splitlines():
            program, *arguments = shlex.split(line, comments=True)
            assert program == "loomwave"
            if arguments[0] == "sim":  # it serves until it is stopped, and here on any free port
                with served(*arguments[1:], "--port", "0") as (resource, _):
                    assert resource.startswith("TCPIP::127.0.0.1::")
            else:
                done = run(*arguments, typed="\n" * 100)  # a wizard's defaults
                assert done.exit_code == 0, f"{line}\n{done.output}"
        names = {}
        exec("\n".join(blocks(page, "python")).replace(ADDRESS, simulator.resource), names)
        return names

    with Simulator(time_scale=0) as simulator:
        yield followed


@pytest.mark.parametrize(
    "page",
    [
        page.name
        for page in PAGES[1:]
        if page.name not in (*ON_THE_STUDY, "python.md") and blocks(page, "(?:sh|python)")
    ],
)
def test_the_examples_run(follow, page):
    follow(page)


def test_the_example_study_runs_to_a_report_replays_and_is_solved_again(follow, tmp_path):
    follow(ON_THE_STUDY[0])
    assert len(Project("study/project").results()) == 38
    assert "Azurri Flectron 5 patch" in (tmp_path / "study" / "report.html").read_text(encoding="utf-8")
    # To save time, only the cotton on copper is replayed.
    project = Project("study/project")
    kept = [sample.id for sample in project.samples() if sample.name.startswith("cotton copper")]
    for result in project.results():
        if result.sample not in kept:
            next(tmp_path.glob(f"study/project/results/{result.id}.json")).unlink()
    follow(ON_THE_STUDY[1])
    assert sum(bool(result.supersedes) for result in Project("study/project").results()) == 2


def test_the_python_examples_find_the_simulated_material(follow):
    assert follow("python.md")["found"].material.loss_tangent.value == pytest.approx(0.0089, rel=0.05)


def test_the_plan_the_kit_and_the_geometry_are_sound(tmp_path, project):
    for page in ("plans", "calibration", "field-solver"):
        (tmp_path / f"{page}.toml").write_text(blocks(f"{page}.md", "toml")[0], encoding="utf-8")
    assert run_plan(tmp_path / "plans.toml", project).passed
    assert read_kit(tmp_path / "calibration.toml").open_offset.delay == pytest.approx(29.2e-12)
    assert 0.01 < read_geometry(tmp_path / "field-solver.toml").length < 0.1


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_every_page_picture_key_and_benchmark_has_its_place():
    text = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    assert all(f"(docs/{page.name})" in text for page in PAGES[1:])
    assert all(f"images/{picture.name})" in text for picture in (DOCS / "images").iterdir())
    assert all(f"| {keys} | {does}" in text for keys, does in KEYS)
    named = set(re.findall(r"run\.py bench ([a-z]+)", text))
    assert named == {path.stem.removeprefix("bench_") for path in (ROOT / "tests" / "benchmarks").glob("bench_*.py")}
