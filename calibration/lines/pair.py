"""The two-line method: exp(−γΔl) from one pair of lines, each frequency on its own."""

from typing import NamedTuple

import numpy as np

from ...simulators.em.arrays import Complexes


class PairRoots(NamedTuple):
    forward: Complexes  # exp(−γΔl)
    product: Complexes  # of the two eigenvalues; 1 for reciprocal lines between like connectors


def pair_roots(long: Complexes, short: Complexes) -> PairRoots:
    """The eigenvalues of T_long·T_short⁻¹, in which like connectors cancel. Inputs are S, shaped (n, 2, 2).

    The eigenvectors are the columns of the first connector's T, so the forward root is the one nearer the first
    diagonal element whenever |S11·S22| < |S11·S22 − S12·S21| for that connector. Unlike "the root below 1", this
    needs no loss, and so it holds on noisy low-loss lines. A point with no transmission gives NaN.
    """
    with np.errstate(all="ignore"):
        a11, a12, a21, a22 = _scaled_transfer(long)
        b11, b12, b21, b22 = _scaled_transfer(short)
        scale = 1 / (long[:, 1, 0] * short[:, 0, 1])
        first, second = (a11 * b22 - a12 * b21) * scale, (a22 * b11 - a21 * b12) * scale
        product = long[:, 0, 1] * short[:, 1, 0] * scale
        mean = (first + second) / 2
        spread = np.sqrt(mean**2 - product)
        spread = np.where(np.real(spread * np.conj(first - second)) < 0, -spread, spread)
        # The larger root has no cancellation in it; dividing by √product averages the two directions.
        forward = np.sqrt(product) / (mean - spread)
    return PairRoots(np.where(np.isfinite(forward) & (forward != 0), forward, np.nan), product)


def endless_line_reflection(long: Complexes, short: Complexes, forward: Complexes) -> Complexes:
    """What port 1 would see if the line had no end: the step in impedance, behind its connector.

    It is the eigenvector of the backward wave; `forward` is exp(−γΔl).
    """
    with np.errstate(all="ignore"):
        a11, a12, _, _ = _scaled_transfer(long)
        b11, b12, b21, b22 = _scaled_transfer(short)
        scale = 1 / (long[:, 1, 0] * short[:, 0, 1])
        return (a12 * b11 - a11 * b12) * scale / (1 / forward - (a11 * b22 - a12 * b21) * scale)


def _scaled_transfer(s: Complexes) -> tuple[Complexes, Complexes, Complexes, float]:
    """The elements of S21·T."""
    return s[:, 0, 1] * s[:, 1, 0] - s[:, 0, 0] * s[:, 1, 1], s[:, 0, 0], -s[:, 1, 1], 1.0
