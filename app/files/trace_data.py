"""What any trace format comes down to, and the way from there to a network."""

import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from decimal import Decimal
from itertools import product

import numpy as np
from skrf import Frequency, Network
from skrf.network import g2s, h2s, renormalize_s, y2s, z2s

from ...simulators.em.arrays import Complexes, Reals
from ..errors import InputError
from .number_rows import require_within_limits

STANDARD_OHM = 50.0
HIGHEST_HZ = 1e14
POWERS_OF_TEN = {"hz": 0, "khz": 3, "mhz": 6, "ghz": 9, "thz": 12}

PortPair = tuple[int, int]


@dataclass(frozen=True)
class TraceData:
    """S-parameters in the file's own order of points and numbering of ports. Some may be missing."""

    frequency_hz: Reals
    lines: Sequence[int]  # where each point stands in the file
    s: Mapping[PortPair, Complexes]
    reference_ohm: Mapping[int, Complexes | complex]  # by port; 50 where not given
    waves: str = "power"  # scikit-rf's name of the definition, which matters only for a complex reference
    left_out: tuple[str, ...] = ()

    @property
    def ports(self) -> list[int]:
        return sorted({port for pair in self.s for port in pair})

    def network(self, ports: Sequence[int] | None = None) -> Network:
        """With rising frequencies. Ports that are not chosen stay terminated in their reference impedance."""
        chosen = self.ports if ports is None else list(ports)
        self._require_ports(chosen)
        points = len(self.frequency_hz)
        s = np.stack([self.s[pair] for pair in product(chosen, chosen)], axis=1)
        reference = np.stack([np.broadcast_to(self.reference_ohm.get(n, STANDARD_OHM), points) for n in chosen], axis=1)
        self._require_all(np.isfinite(s), "values that give no finite S-parameters")
        self._require_all(
            np.isfinite(reference) & (np.real(reference) > 0), "a reference impedance that is not above zero"
        )
        kept = self._rising(np.hstack([s, reference]))
        return Network(
            frequency=Frequency.from_f(self.frequency_hz[kept], unit="Hz"),
            s=s[kept].reshape(-1, len(chosen), len(chosen)),
            z0=reference[kept],
            s_def=self.waves,
        )

    def _require_ports(self, chosen: list[int]) -> None:
        require_within_limits(len(self.frequency_hz), len(self.ports))
        if not chosen or len(set(chosen)) != len(chosen):
            raise InputError(f"the ports chosen ({listed(chosen) or 'none'}) must be one or more different ports")
        if unknown := [port for port in chosen if port not in self.ports]:
            raise InputError(f"it has no port {unknown[0]}, only {listed(self.ports)}")
        if missing := [pair for pair in product(chosen, chosen) if pair not in self.s]:
            whole = [port for port in self.ports if (port, port) in self.s]
            choice = f", or choose one port by adding :{whole[0]} to the file's name" if whole else ""
            raise InputError(f"it holds {_names(list(self.s))} but not {_names(missing)}. Save all of them{choice}")

    def _require_all(self, sound: np.ndarray, fault: str) -> None:
        if not sound.all():
            raise InputError(f"the point at line {self.lines[np.argwhere(~sound)[0, 0]]} has {fault}")

    def _rising(self, values: Complexes) -> np.ndarray:
        """The points' order, less exact repeats, which segmented sweeps have where segments meet."""
        plausible = (self.frequency_hz >= 0) & (self.frequency_hz <= HIGHEST_HZ)
        odd_hz = self.frequency_hz[plausible.argmin()]
        self._require_all(plausible, f"the frequency {odd_hz:g} Hz, outside 0 to 100 THz. Check the frequency's unit")
        order = np.argsort(self.frequency_hz, kind="stable")
        repeats = np.diff(self.frequency_hz[order]) == 0
        clashes = repeats & (values[order[1:]] != values[order[:-1]]).any(axis=1)
        if clashes.any():
            first, second = order[clashes.argmax() :][:2]
            raise InputError(
                f"lines {self.lines[first]} and {self.lines[second]} give different values at the same frequency, "
                f"{self.frequency_hz[first]:.12g} Hz. Keep one of them; if a spreadsheet has rounded the "
                "frequencies, save them with all their digits"
            )
        return order[np.append(True, ~repeats)]


def listed(items: Sequence[object], most: int = 16) -> str:
    return ", ".join(map(str, items[:most])) + ", ..." * (len(items) > most)


def in_hertz(frequency: Reals, unit: str) -> Reals:
    """Scaled in decimal, so that the same sweep has the same frequencies in any unit."""
    if unit == "hz":
        return frequency
    return np.array([float(Decimal(repr(value)).scaleb(POWERS_OF_TEN[unit])) for value in frequency.tolist()])


def complex_from(first: Reals, second: Reals, form: str) -> Complexes:
    """`form` is ri, ma or db. Angles are in degrees."""
    if form == "ri":
        return np.stack([first, second], axis=-1).view(complex)[..., 0]  # keeps the sign of a zero
    with np.errstate(all="ignore"):  # what overflows is refused later, by its line
        return (10 ** (first / 20) if form == "db" else first) * np.exp(1j * np.radians(second))


def require_linear(magnitudes: Reals, lines: Sequence[int]) -> None:
    """Catches decibels that are labelled as plain magnitudes. `magnitudes` has a point in each row."""
    lowest = magnitudes.reshape(len(lines), -1).min(axis=1)
    if (lowest < 0).any():
        point = int((lowest < 0).argmax())
        raise InputError(
            f"the point at line {lines[point]} has the magnitude {lowest[point]:g}, below zero. "
            "If the magnitudes are in dB, say DB in the file's header"
        )


def by_ports(matrices: Complexes, ports: Sequence[int]) -> dict[PortPair, Complexes]:
    return {(to, source): matrices[:, i, j] for (i, to), (j, source) in product(enumerate(ports), repeat=2)}


def s_from(kind: str, matrices: Complexes, reference_ohm: Complexes) -> Complexes:
    """`kind` is s, z, y, h or g; `reference_ohm` has a value for each port."""
    if kind == "s":
        return matrices
    if kind in "hg" and matrices.shape[1] != 2:
        raise InputError(f"it holds {kind.upper()}-parameters, which exist only for two ports")
    with _converting(f"its {kind.upper()}-parameters cannot be turned into S-parameters"):
        convert = {"z": z2s, "y": y2s, "h": h2s, "g": g2s}[kind]
        return convert(matrices.copy(), np.broadcast_to(reference_ohm, matrices.shape[:2]).astype(complex))


def s_from_entries(kind: str, entries: Mapping[PortPair, Complexes]) -> Mapping[PortPair, Complexes]:
    """In 50 ohm. Each S-parameter depends on every entry of a Z or Y matrix, so none may be missing."""
    if kind == "s":
        return entries
    ports = sorted({port for pair in entries for port in pair})
    if missing := [pair for pair in product(ports, ports) if pair not in entries]:
        raise InputError(f"it holds {_names(list(entries), kind)} but not {_names(missing, kind)}. Save all of them")
    matrices = np.stack([entries[pair] for pair in product(ports, ports)], axis=1).reshape(-1, len(ports), len(ports))
    return by_ports(s_from(kind, matrices, np.array([STANDARD_OHM], complex)), ports)


def single_reference(network: Network) -> float | None:
    """The one real impedance of all ports and points, if there is one. Touchstone 1 can state nothing else."""
    first = network.z0[0, 0]
    return float(first.real) if first.imag == 0 and (network.z0 == first).all() else None


def in_standard_reference(network: Network) -> Network:
    if single_reference(network) == STANDARD_OHM:
        return network
    with _converting("The data cannot be renormalised to 50 ohm"):
        s = renormalize_s(network.s.copy(), network.z0, np.full(network.z0.shape, STANDARD_OHM), "power", network.s_def)
    return Network(frequency=network.frequency, s=s, z0=STANDARD_OHM, name=network.name, comments=network.comments)


def _names(pairs: Sequence[PortPair], kind: str = "s") -> str:
    return listed([f"{kind.upper()}{to}{',' * (max(to, source) > 9)}{source}" for to, source in sorted(pairs)])


@contextmanager
def _converting(failure: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="error", category=RuntimeWarning):
            yield
    except (np.linalg.LinAlgError, RuntimeWarning) as error:
        raise InputError(f"{failure}: the matrix is singular, or too large, at some frequency") from error
