"""Copying trace files into a project."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import datetime
from pathlib import Path

import numpy as np

from ...calibration.traces import is_one_port
from ...drivers import Correction, Identity, SweepSettings
from ..errors import BAD_INPUT, InputError
from ..files.marks import is_simulated, is_uncorrected
from ..files.traces import TraceFile, read_trace_file, split_ports
from ..methods.catalog import method_for
from ..project import Capture, Conditions, Project, Sample, SweepRecord

# An antenna's two-port passes no more, and even a line before its correction passes more.
_MOST_CROSSTALK = 0.03


def import_trace(
    project: Project,
    path: Path | str,
    sample_name: str,
    role: str | None = None,
    *,
    columns: Sequence[str] | None = None,
    material: str | None = None,
    conductor: str | None = None,
) -> Capture:
    """Copy a trace into the project, under the sample of this name, which is made if need be.

    `columns` is as for `read_trace`. `material` and `conductor` label the sample, and group it in a study.
    """
    file = read_one_or_two_port(Path(path), columns)
    sample = sample_named(project, sample_name, ports_in_use(file), material, conductor)
    return _add(project, sample, Path(path).name, file, role)


def import_files(
    project: Project,
    files: Mapping[Path, TraceFile],
    sample_name: str,
    material: str | None = None,
    conductor: str | None = None,
) -> list[Capture]:
    sample = sample_named(project, sample_name, ports_in_use(next(iter(files.values()))), material, conductor)
    names = [path.name for path in files]
    # Files of one name are told apart by their folders, or the later would pass for a retake of the earlier.
    whole = {path: f"{path.resolve().parent.name}/" * (names.count(path.name) > 1) + path.name for path in files}
    return [_add(project, sample, whole[path], file, None) for path, file in files.items()]


def imported_as(project: Project, files: Mapping[Path, TraceFile]) -> tuple[Sample, list[Capture]] | None:
    """The sample that holds these very traces already, and its captures of them."""

    def holds(capture: Capture, file: TraceFile) -> bool:
        if not (capture.sweep.imported_from and capture.sweep.settings.points == len(file.network.f)):
            return False
        with suppress(*BAD_INPUT):
            stored = project.trace(capture).s
            return stored.shape == file.network.s.shape and np.allclose(stored, file.network.s, rtol=0, atol=1e-6)
        return False

    for sample in reversed(project.samples()):
        own = [each for each in project.captures() if each.sample == sample.id]
        found = [next((each for each in own if holds(each, file)), None) for file in files.values()]
        if all(found):
            return sample, [each for each in own if each in found]
    return None


def read_one_or_two_port(path: Path, columns: Sequence[str] | None = None) -> TraceFile:
    file = read_trace_file(path, columns=columns)
    if len(file.ports) > 2:
        raise InputError(f"{path} has {len(file.ports)} ports. Choose one or two, as in {path.name}:1,2.")
    return file


def sample_named(
    project: Project, name: str, port_count: int, material: str | None = None, conductor: str | None = None
) -> Sample:
    """A new one is of the first method that measures so many ports. Labels that are given replace the old ones."""
    if not name.strip():
        raise InputError("The sample needs a name.")
    old = next((each for each in project.samples() if each.name == name), None)
    if old and material is None and conductor is None:
        return old
    was = old or Sample(id="new", program_version="", name=name, kind=method_for("", port_count).name, dimensions={})
    return project.save_sample(
        name,
        was.kind,
        was.dimensions,
        was.notes,
        material=was.material if material is None else material.strip(),
        conductor=was.conductor if conductor is None else conductor.strip(),
        replacing=old,
    )


def ports_in_use(file: TraceFile) -> int:
    return 1 if is_one_port(file.network, _MOST_CROSSTALK) else 2


def _add(project: Project, sample: Sample, name: str, file: TraceFile, role: str | None) -> Capture:
    network = file.network
    sweep = SweepRecord(
        time=datetime.now().astimezone(),
        resource="",
        instrument=Identity("", "", "", ""),
        simulated=is_simulated(network),
        ports=(1, 2)[: network.nports],
        settings=SweepSettings(float(network.f[0]), float(network.f[-1]), len(network.f)),
        correction=Correction(on=not is_uncorrected(network)),
        imported_from=name,
        columns=file.columns,
        reading=file.findings,
    )
    plain, ports = split_ports(name)
    return project.add_capture(
        sample, role or (name if ports else name.removesuffix(plain.suffix)), network, sweep, Conditions()
    )
