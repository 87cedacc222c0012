"""From the numbers in a file to hertz and S-parameters."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from itertools import product

import numpy as np
from skrf.network import g2s, h2s, y2s, z2s

from ....simulators.em.arrays import Complexes, Reals
from ...errors import InputError
from ..reference_impedance import STANDARD_OHM, converting
from .trace_data import PortPair, names_of

POWERS_OF_TEN = {"hz": 0, "khz": 3, "mhz": 6, "ghz": 9, "thz": 12}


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
    with converting(f"its {kind.upper()}-parameters cannot be turned into S-parameters"):
        convert = {"z": z2s, "y": y2s, "h": h2s, "g": g2s}[kind]
        return convert(matrices.copy(), np.broadcast_to(reference_ohm, matrices.shape[:2]).astype(complex))


def s_from_entries(kind: str, entries: Mapping[PortPair, Complexes]) -> Mapping[PortPair, Complexes]:
    """In 50 ohm. Each S-parameter depends on every entry of a Z or Y matrix, so none may be missing."""
    if kind == "s":
        return entries
    ports = sorted({port for pair in entries for port in pair})
    if missing := [pair for pair in product(ports, ports) if pair not in entries]:
        raise InputError(
            f"it holds {names_of(list(entries), kind)} but not {names_of(missing, kind)}. Save all of them"
        )
    matrices = np.stack([entries[pair] for pair in product(ports, ports)], axis=1).reshape(-1, len(ports), len(ports))
    return by_ports(s_from(kind, matrices, np.array([STANDARD_OHM], complex)), ports)
