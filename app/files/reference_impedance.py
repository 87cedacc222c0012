"""A network's reference impedance."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from skrf import Network
from skrf.network import renormalize_s

from ..errors import InputError
from .marks import INCOMPLETE_MARK, marks_of

STANDARD_OHM = 50.0


def single_reference(network: Network) -> float | None:
    """The one real impedance of all ports and points, if there is one. Touchstone 1 can state nothing else."""
    first = network.z0[0, 0]
    return float(first.real) if first.imag == 0 and (network.z0 == first).all() else None


def in_standard_reference(network: Network) -> Network:
    if single_reference(network) == STANDARD_OHM:
        return network
    if INCOMPLETE_MARK in marks_of(network):
        raise InputError(f"{network.name} is not in 50 ohm, and lacks a phase or a parameter that renormalising needs.")
    with converting("The data cannot be renormalised to 50 ohm"):
        s = renormalize_s(network.s.copy(), network.z0, np.full(network.z0.shape, STANDARD_OHM), "power", network.s_def)
    return Network(frequency=network.frequency, s=s, z0=STANDARD_OHM, name=network.name, comments=network.comments)


def for_display(network: Network) -> Network:
    """In 50 ohm, unless it lacks what renormalising needs."""
    return network if INCOMPLETE_MARK in marks_of(network) else in_standard_reference(network)


@contextmanager
def converting(failure: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="error", category=RuntimeWarning):
            yield
    except (np.linalg.LinAlgError, RuntimeWarning) as error:
        raise InputError(f"{failure}: the matrix is singular, or too large, at some frequency") from error
