"""The one reader and writer of traces."""

from collections.abc import Sequence
from pathlib import Path

from skrf import Frequency, Network

from ...simulators.em.arrays import Complexes, Reals
from ..errors import InputError
from .atomic import write_atomically
from .text import read_text
from .touchstone import format_touchstone, parse_touchstone

SIMULATED_MARK = "SIMULATED: these data were not measured"


def read_trace(path: Path | str) -> Network:
    """Read a Touchstone file. The network is named after the file, and nothing in the file is ever run."""
    path = Path(path)
    text = read_text(path)
    try:
        network = parse_touchstone(text, path.name)
    except InputError as error:
        raise InputError(f"Cannot read {path}: {error}.") from error
    network.name = path.name
    network.comments = SIMULATED_MARK if SIMULATED_MARK in text else ""
    return network


def network_of(frequency_hz: Reals, s: Complexes, reference_ohm: float = 50.0) -> Network:
    return Network(frequency=Frequency.from_f(frequency_hz, unit="Hz"), s=s, z0=reference_ohm)


def is_simulated(network: Network) -> bool:
    return SIMULATED_MARK in (network.comments or "")


def require_touchstone_name(path: Path, ports: int) -> None:
    if path.suffix.lower() != f".s{ports}p":
        raise InputError(f"A {ports}-port Touchstone file must end in .s{ports}p, which {path.name} does not.")


def write_trace(path: Path | str, network: Network, comments: Sequence[str] = ()) -> None:
    require_touchstone_name(Path(path), network.nports)
    write_atomically(Path(path), format_touchstone(network, comments))
