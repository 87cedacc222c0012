"""Checks that every method makes on the traces it is given."""

import numpy as np
from skrf import Network

from ..simulators.em.errors import InputError


def label(network: Network, fallback: str) -> str:
    """What to call a trace in a message."""
    return f"'{network.name}'" if network.name else fallback


def require_sound(network: Network, name: str, least_points: int) -> None:
    if len(network.f) < least_points:
        raise InputError(f"{name} has {len(network.f)} points; at least {least_points} are needed.")
    if not (np.isfinite(network.f).all() and (np.diff(network.f) > 0).all() and network.f[0] >= 0):
        raise InputError(f"The frequencies of {name} do not rise from point to point.")


def same_grid(first: Network, second: Network) -> bool:
    """True where the frequencies differ by no more than rounding in a text file would explain."""
    if len(first.f) != len(second.f):
        return False
    return bool(np.allclose(first.f, second.f, rtol=1e-7, atol=1e-6 * float(np.ptp(first.f)) / len(first.f)))
