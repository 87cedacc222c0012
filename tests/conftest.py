import os

# Small matrices are slower on several threads, above all on a shared machine. Set before NumPy loads.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import threading

import pytest
from hypothesis import settings

from loomwave.app.project import Project

os.environ["QT_QPA_PLATFORM"] = "offscreen"
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _no_leaked_thread():
    before = set(threading.enumerate())
    yield
    # Python keeps a dummy for every Qt thread that it has seen, even after the thread's end.
    left = [t for t in set(threading.enumerate()) - before if not isinstance(t, threading._DummyThread)]
    for thread in left:
        thread.join(2)
    assert not [thread for thread in left if thread.is_alive()]


@pytest.fixture(autouse=True)
def _own_home(tmp_path_factory, monkeypatch):
    """No test reads or writes a person's preferences or demo project."""
    home = tmp_path_factory.mktemp("home")
    for kind in ("CONFIG", "DATA"):
        monkeypatch.setenv(f"XDG_{kind}_HOME", str(home / kind))
    monkeypatch.setenv("XDG_DOCUMENTS_DIR", str(home / "documents"))


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path / "project", create=True)
