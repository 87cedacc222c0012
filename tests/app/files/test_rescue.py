import tempfile

import numpy as np
import pytest
from synthetic import one_way_device

from loomwave.app.files import read_trace
from loomwave.app.files import rescue as rescuing

SWEEP = one_way_device(np.linspace(1e9, 3e9, 11))


@pytest.fixture
def data_folder(tmp_path, monkeypatch):
    """On a machine whose temporary folders are all full."""

    def none_is_usable():
        raise FileNotFoundError(2, "No usable temporary directory found")

    monkeypatch.setattr(tempfile, "gettempdir", none_is_usable)
    monkeypatch.setattr(rescuing, "user_data_path", lambda *_, **__: tmp_path / "data")
    return tmp_path / "data"


def test_a_sweep_is_rescued_into_the_data_folder_though_there_is_no_temporary_one(data_folder):
    copy = rescuing.rescue(SWEEP, [])
    assert copy.parent == data_folder
    assert np.array_equal(read_trace(copy).s, SWEEP.s)


def test_with_no_place_at_all_the_caller_can_still_ask_for_one(data_folder):
    data_folder.write_text("a file in the folder's place")
    assert rescuing.rescue(SWEEP, []) is None
