"""What any trace format comes down to, and the way from there to a network."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
from skrf import Frequency, Network

from ....simulators.em.arrays import Complexes, Reals
from ....simulators.em.findings import Finding
from ...errors import InputError
from ..reference_impedance import STANDARD_OHM
from .number_rows import require_within_limits

HIGHEST_HZ = 1e14

PortPair = tuple[int, int]


@dataclass(frozen=True)
class TraceData:
    """S-parameters in the file's own order of points and numbering of ports. Some may be missing."""

    frequency_hz: Reals
    lines: Sequence[int]  # where each point stands in the file
    s: Mapping[PortPair, Complexes]
    reference_ohm: Mapping[int, Complexes | complex]  # by port; 50 where not given
    waves: str = "power"  # scikit-rf's name of the definition, which matters only for a complex reference
    left_out: tuple[str, ...] = ()  # what else the file holds, in words
    findings: tuple[Finding, ...] = ()  # on how it was understood
    magnitudes: frozenset[PortPair] = frozenset()  # those of `s` that have no phase

    @property
    def ports(self) -> list[int]:
        return sorted({port for pair in self.s for port in pair})

    def is_whole(self, ports: Sequence[int]) -> bool:
        return all(pair in self.s and pair not in self.magnitudes for pair in product(ports, ports))

    def network(self, ports: Sequence[int] | None = None) -> Network:
        """With rising frequencies, and with zeros for what is missing, as analyzers write it.

        Ports that are not chosen stay terminated in their reference impedance.
        """
        chosen = self.ports if ports is None else list(ports)
        self._require_ports(chosen)
        points = len(self.frequency_hz)
        s = np.stack([self.s.get(pair, np.zeros(points, complex)) for pair in product(chosen, chosen)], axis=1)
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
        if not any(pair in self.s for pair in product(chosen, chosen)):
            raise InputError(f"it holds {names_of(list(self.s))}, and nothing of the ports chosen ({listed(chosen)})")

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


def names_of(pairs: Sequence[PortPair], kind: str = "s") -> str:
    return listed([f"{kind.upper()}{to}{',' * (max(to, source) > 9)}{source}" for to, source in sorted(pairs)])
