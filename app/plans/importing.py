"""Copying trace files into a project."""

from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

from skrf import Network

from ...drivers import Correction, Identity, SweepSettings
from ..errors import InputError
from ..files import read_trace
from ..files.marks import is_simulated, is_uncorrected
from ..methods.catalog import method_for
from ..project import Capture, Conditions, Project, Sample, SweepRecord


def import_trace(project: Project, path: Path | str, sample_name: str, role: str | None = None) -> Capture:
    """Copy a trace into the project, under the sample of this name, which is made if need be."""
    return _add(project, Path(path), read_one_or_two_port(path), sample_name, role)


def import_traces(project: Project, paths: Sequence[Path], sample_name: str) -> list[Capture]:
    """All of them, or none if one cannot be read."""
    networks = [read_one_or_two_port(path) for path in paths]
    return [_add(project, path, network, sample_name, None) for path, network in zip(paths, networks, strict=True)]


def read_one_or_two_port(path: Path | str) -> Network:
    network = read_trace(path)
    if network.nports > 2:
        raise InputError(f"{path} has {network.nports} ports. Choose one or two, as in {Path(path).name}:1,2.")
    return network


def sample_named(project: Project, name: str, port_count: int) -> Sample:
    """A new one is of the first method that measures so many ports."""
    sample = next((each for each in project.samples() if each.name == name), None)
    return sample or project.save_sample(name, method_for("", port_count).name, {})


def _add(project: Project, path: Path, network: Network, sample_name: str, role: str | None) -> Capture:
    sweep = SweepRecord(
        time=datetime.now().astimezone(),
        resource="",
        instrument=Identity("", "", "", ""),
        simulated=is_simulated(network),
        ports=(1, 2)[: network.nports],
        settings=SweepSettings(float(network.f[0]), float(network.f[-1]), len(network.f)),
        correction=Correction(on=not is_uncorrected(network)),
        imported_from=path.name,
    )
    return project.add_capture(
        sample_named(project, sample_name, network.nports), role or path.stem, network, sweep, Conditions()
    )
