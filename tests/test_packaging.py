import os
import shutil
import subprocess
import sys
import zipfile

import pytest
from reference import ROOT

FOLDERS = ("app", "calibration", "docs", "drivers", "simulators")


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    source = tmp_path_factory.mktemp("source")
    for folder in FOLDERS:
        shutil.copytree(ROOT / folder, source / folder, ignore=shutil.ignore_patterns("__pycache__"))
    for file in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / file, source)
    subprocess.run(
        [sys.executable, "-m", "build", "--wheel", "--no-isolation", source], check=True, capture_output=True
    )
    return next((source / "dist").glob("*.whl"))


def test_the_wheel_holds_every_module_and_data_file(wheel):
    files = (path for folder in FOLDERS for path in (ROOT / folder).rglob("*") if path.is_file())
    expected = {f"loomwave/{path.relative_to(ROOT).as_posix()}" for path in files if path.suffix != ".pyc"}
    with zipfile.ZipFile(wheel) as archive:
        assert {name for name in archive.namelist() if ".dist-info/" not in name} == expected


@pytest.fixture
def from_the_wheel(wheel, tmp_path):
    """Runs Python with no Loomwave but the wheel's, beside a lab's own calibration.py."""
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(tmp_path / "site")
    (tmp_path / "calibration.py").write_text("raise SystemExit('the wrong module')")
    search = [str(tmp_path / "site"), *(path for path in sys.path if path.endswith("site-packages"))]

    def python(*arguments):
        # -S leaves out the editable install's hook.
        done = subprocess.run(
            [sys.executable, "-S", *arguments],
            cwd=tmp_path,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(search)},
            capture_output=True,
            text=True,
            check=False,
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    return python


def test_the_demo_runs_from_the_wheel(from_the_wheel):
    assert "Loss tangent" in from_the_wheel("-m", "loomwave.app.cli", "demo", "--headless", "--project", "demo")


def test_the_window_opens_from_the_wheel_with_its_drawings_and_the_example_study(from_the_wheel):
    drawings = [path.stem for path in (ROOT / "app" / "gui" / "drawings").glob("*.svg")]
    script = f"""
from loomwave.app.gui.application import opened_window
from loomwave.app.gui.widgets.drawing import Drawing
from loomwave.app.plans import read_plan
from loomwave.app.plans.example_study import EXAMPLE_PLAN

with opened_window() as window:
    window.session.plans.show(read_plan(EXAMPLE_PLAN))
    drawn = [Drawing(name) for name in {drawings}]
    print(len(window.plans.tasks.rows), sum(each.renderer().isValid() for each in drawn))
"""
    assert from_the_wheel("-c", script).split() == ["38", str(len(drawings))]
