"""The one reader and writer of traces."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from skrf import Frequency, Network

from ...simulators.em.arrays import Complexes, Reals
from ..errors import InputError
from .atomic import write_atomically
from .formats.analyzer_csv import csv_data
from .formats.citifile import citifile_data, is_citifile
from .formats.touchstone import ports_in_name, touchstone_data
from .formats.touchstone_header import has_touchstone_header
from .formats.touchstone_writer import format_touchstone
from .formats.trace_data import TraceData
from .marks import marks_in, marks_of
from .reference_impedance import STANDARD_OHM
from .text import read_text


class TraceFile(NamedTuple):
    network: Network
    ports: list[int]  # the file's numbers for the network's ports
    left_out: tuple[str, ...]  # what else the file holds, in words


def read_trace(path: Path | str, ports: Sequence[int] | None = None) -> Network:
    """Read a Touchstone, CITI or CSV file as S-parameters in the file's own reference impedance.

    `ports`, or an ending such as `:1,3` on the path, chooses ports and their order, by the file's numbers from 1.
    The network is named after the file, and its frequencies rise and are in hertz. Nothing in the file is ever run.
    Raises `InputError` for a file that could be misread, and `OSError` for one that cannot be opened.
    """
    return read_trace_file(path, ports).network


def read_trace_file(path: Path | str, ports: Sequence[int] | None = None) -> TraceFile:
    """As `read_trace`, and with what was left out."""
    file, named_ports = split_ports(path)
    if ports is not None and named_ports not in (None, list(ports)):
        raise InputError(f"The ports of {path} are chosen twice, and differently. Choose them once.")
    ports = named_ports or ports
    text = read_text(file)
    try:
        data = _data_in(text, file.name)
        network = data.network(ports)
    except InputError as error:
        raise InputError(f"Cannot read {file}: {error}.") from error
    network.name = Path(path).name
    network.comments = "\n".join(marks_in(text))
    return TraceFile(network, list(ports or data.ports), data.left_out)


def split_ports(path: Path | str) -> tuple[Path, list[int] | None]:
    """`board.s4p:1,3` as a file and its ports, unless a file has that very name."""
    match = re.fullmatch(r"(.+):([0-9]{1,4}(?:,[0-9]{1,4})*)", str(path))
    if not match or Path(path).exists():
        return Path(path), None
    return Path(match[1]), [int(port) for port in match[2].split(",")]


def network_of(frequency_hz: Reals, s: Complexes, reference_ohm: float = STANDARD_OHM) -> Network:
    return Network(frequency=Frequency.from_f(frequency_hz, unit="Hz"), s=s, z0=reference_ohm)


def require_touchstone_name(path: Path, ports: int) -> None:
    if path.suffix.lower() != f".s{ports}p":
        raise InputError(f"A {ports}-port Touchstone file must end in .s{ports}p, which {path.name} does not.")


def write_trace(path: Path | str, network: Network, comments: Sequence[str] = ()) -> None:
    """Write Touchstone 1 in hertz, with every digit, whole or not at all. A two-port's path must end in `.s2p`.

    Each of `comments` becomes one line. A network that was read as simulated or uncorrected stays marked so. A
    reference other than one real impedance is renormalised to 50 Ω.
    """
    require_touchstone_name(Path(path), network.nports)
    marks = [mark for mark in marks_of(network) if mark not in comments]
    write_atomically(Path(path), format_touchstone(network, [*marks, *comments]))


def _data_in(text: str, file_name: str) -> TraceData:
    """The content decides the format; the name only where the content shows none."""
    if not text.strip():
        raise InputError("it is empty")
    if is_citifile(text):
        return citifile_data(text)
    if ports_in_name(file_name) or file_name.lower().endswith(".ts") or has_touchstone_header(text):
        return touchstone_data(text, file_name)
    return csv_data(text)
