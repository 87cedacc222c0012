"""The one reader and writer of traces."""

import re
from collections.abc import Sequence
from contextlib import closing, suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np
from skrf import Frequency, Network

from ...calibration.traces import frequency_findings, lacking
from ...simulators.em.arrays import Complexes, Reals
from ...simulators.em.findings import Finding
from ..errors import InputError
from .atomic import write_atomically
from .formats.analyzer_csv import csv_data
from .formats.citifile import citifile_data, is_citifile
from .formats.csv_columns import UnclearColumns
from .formats.csv_table import tables_in
from .formats.number_rows import TraceText
from .formats.touchstone import ports_in_name, touchstone_data
from .formats.touchstone_header import has_touchstone_header
from .formats.touchstone_writer import format_touchstone
from .formats.trace_data import TraceData
from .marks import INCOMPLETE_MARK, marks_in
from .outputs import require_clear_of_records
from .reference_impedance import STANDARD_OHM
from .text import text_chunks

_HOW_TO_STATE = "Say what each column is, as in --columns Hz,re,im or --columns 'GHz,S21 dB,skip'."


class TraceFile(NamedTuple):
    network: Network
    ports: list[int]  # the file's numbers for the network's ports
    findings: tuple[Finding, ...]  # what was left out, assumed or doubted
    columns: tuple[str, ...] | None  # as the user stated them, if they were needed


class UnclearFile(InputError):
    """A file that can be read once the user has said what its columns are."""

    def __init__(self, path: Path, cause: str) -> None:
        super().__init__(f"Cannot read {path}: {cause}. {_HOW_TO_STATE}")
        self.path, self.cause = path, cause


def read_trace(
    path: Path | str, ports: Sequence[int] | None = None, *, columns: Sequence[str] | None = None
) -> Network:
    """Read a Touchstone, CITI, CSV or .xlsx file as S-parameters in the file's own reference impedance.

    `ports`, or an ending such as `:1,3` on the path, chooses ports and their order, by the file's numbers from 1.
    `columns`, such as `["GHz", "dB", "deg"]`, says what a table's columns are. A parameter or a phase that the file
    lacks is zero. The network is named after the file, and its frequencies rise and are in hertz. Nothing in the file
    is ever run. Raises `InputError` for a file that could be misread, and `OSError` for one that cannot be opened.
    """
    return read_trace_file(path, ports, columns).network


def read_trace_file(
    path: Path | str, ports: Sequence[int] | None = None, columns: Sequence[str] | None = None
) -> TraceFile:
    """As `read_trace`, and with what the user should know of it."""
    file, named_ports = split_ports(path)
    if ports is not None and named_ports not in (None, list(ports)):
        raise InputError(f"The ports of {path} are chosen twice, and differently. Choose them once.")
    try:
        with closing(text_chunks(file)) as chunks:
            text = TraceText(chunks)
            columns = None if is_citifile(text.head) or has_touchstone_header(text.head) else columns
            data = _data_in(text, file.name, columns)
        chosen = list(named_ports or (data.ports if ports is None else ports))
        network = data.network(chosen)
    except UnclearColumns as error:
        raise UnclearFile(Path(path), str(error)) from error
    except InputError as error:
        raise InputError(f"Cannot read {file}: {error}.") from error
    network.name = Path(path).name
    marks = marks_in("\n".join(text.comments)) + [INCOMPLETE_MARK] * (not data.is_whole(chosen))
    network.comments = "\n".join(marks)
    findings = list(data.findings)
    if data.left_out:
        findings.append(Finding("left-out", f"Left out: {'; '.join(data.left_out)}."))
    if columns and _reads_otherwise_alone(path, chosen, network):
        findings.append(Finding("columns-overridden", "Its own titles give other values than the columns as stated."))
    named = tuple(Finding(each.code, f"{network.name}: {each.message}", each.level) for each in findings)
    return TraceFile(network, chosen, named, tuple(columns) if columns else None)


def reading_findings(files: Sequence[TraceFile], columns: Sequence[str] | None) -> list[Finding]:
    findings = [finding for each in files for finding in each.findings]
    if columns and not any(each.columns for each in files):
        findings.append(Finding("no-effect", "--columns has no effect: Touchstone and CITIfile state their own."))
    return findings


def lack_findings(network: Network) -> list[Finding]:
    missing, magnitudes = (" and ".join(names) for names in lacking(network))
    return [
        *[Finding("parameters-missing", f"{network.name} holds no measurement of {missing}.")] * bool(missing),
        *[Finding("no-phase", f"{network.name} holds the magnitude of {magnitudes}, with no phase.")]
        * bool(magnitudes),
        *(each for each in frequency_findings([network]) if each.code == "frequency-unit"),
    ]


def preview(path: Path, row_count: int) -> list[tuple[str, list[str]]]:
    """Each column's title and first cells, in the order in which `columns` states them."""
    with closing(text_chunks(split_ports(path)[0])) as chunks:
        tables, _ = tables_in(TraceText(chunks))
    return [
        (title, [cell for row in table.first_rows(row_count) for cell in row[place : place + 1]])
        for table in tables
        for place, title in enumerate(table.titles + [""] * (table.width - len(table.titles)))
    ]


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


def require_no_measurement_at(path: Path) -> None:
    """What Loomwave wrote can be made again. A trace from elsewhere may be the only copy."""
    if not path.is_file():
        return
    with path.open("rb") as file:
        if file.read(3) == b"!: ":
            return
    try:
        read_trace(path)
    except InputError:
        return
    raise InputError(f"{path} holds a trace that Loomwave did not write. Choose another name, or delete it first.")


def write_trace(path: Path | str, network: Network, comments: Sequence[str] = ()) -> None:
    """Write Touchstone 1 in hertz, with every digit, whole or not at all. A two-port's path must end in `.s2p`.

    Each of `comments` becomes one line. A network that was read as simulated or uncorrected stays marked so. A
    reference other than one real impedance is renormalised to 50 Ω.
    """
    require_touchstone_name(Path(path), network.nports)
    require_clear_of_records(Path(path))
    write_atomically(Path(path), format_touchstone(network, comments))


def _data_in(text: TraceText, file_name: str, columns: Sequence[str] | None) -> TraceData:
    """The content decides the format; the name only where the content shows none."""
    if not text.head.strip():
        raise InputError("it is empty")
    if is_citifile(text.head):
        return citifile_data(text)
    is_named_so = ports_in_name(file_name) or file_name.lower().endswith(".ts")
    if has_touchstone_header(text.head) or (is_named_so and not columns):
        return touchstone_data(text, file_name)
    return csv_data(text, columns)


def _reads_otherwise_alone(path: Path | str, ports: list[int], stated: Network) -> bool:
    with suppress(InputError):
        alone = read_trace(split_ports(path)[0], ports)
        return not (np.array_equal(alone.f, stated.f) and np.allclose(alone.s, stated.s))
    return False
