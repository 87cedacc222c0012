from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime

import numpy as np
import pytest
from synthetic import line_traces

from loomwave.app.errors import InputError
from loomwave.app.project import Conditions, Project, SweepRecord
from loomwave.app.views.elements import Curve, Plot, Summary
from loomwave.drivers import Correction, Identity, SweepSettings

TRACE = line_traces()[0]
SWEEP = SweepRecord(
    time=datetime(2026, 1, 1, tzinfo=UTC),
    resource="TCPIP::127.0.0.1::5025::SOCKET",
    instrument=Identity("Agilent Technologies", "N5242A", "SIMULATED", "A"),
    simulated=True,
    ports=(1, 2),
    settings=SweepSettings(1e9, 9e9, 401, 1e3, -5, 1),
    correction=Correction(on=True),
)


def add(project, name="cotton"):
    sample = project.save_sample(name, "lines", {})
    return sample, project.add_capture(sample, "long line", TRACE, SWEEP, Conditions(temperature_c=21.5))


@pytest.mark.parametrize("name", ["../../out", "CON", "ipek ğüş\n1 2 3", "布"])
def test_everything_comes_back_whatever_the_name(project, name):
    sample, capture = add(project, name)
    plot = Plot("t", "x", "y", (Curve("c", np.array([1.0, 2.0]), np.array([np.nan, 3.0])),))
    project.add_result(sample, "lines", [capture], {"a": 1}, Summary({"b": None}, plots=(plot,)))
    reopened = Project(project.folder)
    assert (reopened.samples(), reopened.captures()) == ([sample], [capture])
    assert np.array_equal(reopened.trace(capture).s, TRACE.s)
    assert reopened.trace_path(capture).parent == project.folder / "captures"
    [result] = reopened.results()
    assert (result.captures, result.simulated) == ((capture.id,), True)
    assert np.array_equal(result.summary.plots[0].curves[0].y, [np.nan, 3], equal_nan=True)


def test_two_writers_at_once_lose_nothing(tmp_path):
    def write(_):
        return add(Project(tmp_path, create=True))[1].id

    with ThreadPoolExecutor(4) as pool:
        written = sorted(pool.map(write, range(24)))
    project = Project(tmp_path)
    assert ([capture.id for capture in project.captures()], project.damage()) == (written, [])


def test_listing_reads_no_trace(project):
    _, capture = add(project)
    project.trace_path(capture).unlink()
    assert Project(project.folder).captures() == [capture]


def test_a_changed_capture_is_found(project):
    _, capture = add(project)
    path = project.trace_path(capture)
    path.write_bytes(path.read_bytes()[:-2])
    with pytest.raises(InputError, match="checksum"):
        project.trace(capture)


def test_a_newer_format_and_a_plain_folder_are_refused(project, tmp_path):
    (project.folder / "loomwave-project.json").write_text('{"format": 99}')
    with pytest.raises(InputError, match="newer Loomwave"):
        Project(project.folder, create=True)
    with pytest.raises(InputError, match="not a Loomwave project"):
        Project(tmp_path)


def test_a_changed_raw_sweep_is_damage_too(project):
    sample = project.save_sample("cotton", "lines", {})
    capture = project.add_capture(sample, "long line", TRACE, SWEEP, Conditions(), raw=line_traces()[1])
    assert project.damage() == []
    raw = project.trace_path(capture).with_name(capture.raw_file_name)
    raw.write_bytes(raw.read_bytes()[:-20])
    [fault] = project.damage()
    assert raw.name in fault
