import shutil

import pytest
from plans import SMALL_PLAN

from loomwave.app.plans import run_plan
from loomwave.app.project import Project


@pytest.fixture(scope="session")
def small_run(tmp_path_factory):
    """The plan's file, its project and its outcome. Tests that change the project take `solved`."""
    folder = tmp_path_factory.mktemp("small")
    (folder / "plan.toml").write_text(SMALL_PLAN)
    project = Project(folder / "project", create=True)
    return folder / "plan.toml", project, run_plan(folder / "plan.toml", project)


@pytest.fixture
def solved(small_run, tmp_path):
    return Project(shutil.copytree(small_run[1].folder, tmp_path / "copy"))
