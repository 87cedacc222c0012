"""The integrals ∬ p(x)·g(x − x')·q(x') of one axis's functions with each term g of the Green's function."""

from typing import NamedTuple

import numpy as np
from scipy.special import erfc

from ..arrays import Reals
from .mesh import AT_NODES, NODES, ORDER, Axis

# P0, P1, P2 and their derivatives at a cell's start and, negated, at its end: (end, derivative, polynomial).
_JUMPS = np.array([[[1, -1, 1], [0, 1, -3], [0, 0, 3]], [[-1, -1, -1], [0, -1, -3], [0, 0, -3]]], dtype=float)
# From a function's weighted values at a cell's nodes to its Legendre coefficients, for a cell of width 1.
_TO_LEGENDRE = AT_NODES * (2 * np.arange(ORDER) + 1)


class Moments(NamedTuple):
    """Each is shaped (term, function, function)."""

    charges: Reals
    currents: Reals


def axis_moments(axis: Axis, widths: Reals, terms: int, span: float) -> Moments:
    """On a mirrored axis the integrals cover both halves: charges are even there, and currents odd."""
    charges, currents = axis.weighted(axis.charges), axis.weighted(axis.currents)

    def potentials(edges: Reals, nodes: Reals, sources: Reals) -> Reals:
        kernels = _node_kernels(axis, edges, nodes, widths, terms, span)
        return (kernels.reshape(-1, len(nodes)) @ sources.T).reshape(len(kernels), len(nodes), -1)

    seen = potentials(axis.edges, axis.nodes, np.vstack([charges, currents]))
    if axis.mirrored:
        seen += potentials(-axis.edges[::-1], -axis.nodes[::-1], np.vstack([charges, -currents])[:, ::-1].copy())
        seen *= 2
    return Moments(charges @ seen[..., : len(charges)], currents @ seen[..., len(charges) :])


def point_moments(axis: Axis, position: float, widths: Reals, terms: int, span: float) -> tuple[Reals, Reals]:
    """Of each charge function with a point source, shaped (term, function); and of that source with itself, g(0)."""
    values = _terms(np.append(axis.nodes - position, 0), widths, terms, span)
    moments = values[:, :-1] @ axis.weighted(axis.charges).T
    # A Gaussian may be narrower than a cell, so those are integrated exactly. The charge is linear in each.
    z = (axis.edges - position) / widths[:, None]
    mean = np.sqrt(np.pi) / 2 * widths[:, None] * -np.diff(erfc(z))
    first = widths[:, None] ** 2 / 2 * -np.diff(np.exp(-np.minimum(z**2, 50)))
    slope = (first - (axis.edges[:-1] + axis.widths / 2 - position) * mean) / (axis.widths / 2)
    moments[: len(widths)] = mean @ axis.charges[..., 0].T + slope @ axis.charges[..., 1].T
    return moments, values[:, -1]


def _terms(distance: Reals, widths: Reals, terms: int, span: float) -> Reals:
    """The Gaussians, then the even Chebyshev polynomials."""
    squared = distance**2
    values = np.empty((len(widths) + terms, *distance.shape))
    for term, width in enumerate(widths):
        # The floor keeps exp off its slow path through denormal numbers.
        np.exp(np.maximum(squared * -(width**-2), -50), out=values[term])
    polynomials = values[len(widths) :]
    polynomials[0], polynomials[1] = 1, 2 * squared / span**2 - 1
    twice = 2 * polynomials[1]
    for order in range(2, terms):
        np.subtract(twice * polynomials[order - 1], polynomials[order - 2], out=polynomials[order])
    return values


def _node_kernels(axis: Axis, edges: Reals, nodes: Reals, widths: Reals, terms: int, span: float) -> Reals:
    """g between the axis's nodes and `nodes`; where a Gaussian is too narrow for them, values that act as g."""
    values = _terms(axis.nodes[:, None] - nodes, widths, terms, span)
    gap = np.maximum(axis.edges[:-1, None] - edges[1:], edges[:-1] - axis.edges[1:, None])
    larger = np.maximum(axis.widths[:, None], np.diff(edges))
    term, row, column = np.nonzero((widths[:, None, None] < larger) & (gap < 4.5 * widths[:, None, None]))
    exact = _gaussian_moments(
        np.stack([axis.edges[row], axis.edges[row + 1]]), np.stack([edges[column], edges[column + 1]]), widths[term]
    )
    by_cell = values.reshape(len(values), len(axis.widths), len(NODES), -1, len(NODES))
    by_cell[term, row, :, column, :] = (exact.reshape(-1, ORDER**2) @ np.kron(_TO_LEGENDRE, _TO_LEGENDRE).T).reshape(
        -1, len(NODES), len(NODES)
    )
    return values


def _gaussian_moments(first: Reals, second: Reals, width: Reals) -> Reals:
    """The mean of P_a·exp(−Δx²/width²)·P_b over pairs of cells, by parts; cells are (2, pairs) of their ends."""
    # Of the two chains of antiderivatives, take the one that dies away between these cells.
    side = np.where(first.sum(axis=0) > second.sum(axis=0), -1.0, 1.0)
    z = side * (second[None] - first[:, None]) / width
    repeated = [2 / np.sqrt(np.pi) * np.exp(-np.minimum(z**2, 50)), erfc(np.minimum(z, np.sqrt(50)))]
    repeated = [np.where(z > 7, 0, values) for values in repeated]
    for order in range(1, 2 * ORDER):
        repeated.append((repeated[-2] - 2 * z * repeated[-1]) / (2 * order))
    orders = np.arange(ORDER)
    steps = [2 * side * width / (cell[1] - cell[0]) for cell in (first, second)]
    scale = (-steps[0]) ** (orders[:, None, None] + 1) * steps[1] ** (orders[:, None] + 1) * np.sqrt(np.pi) / 8
    # (derivative, derivative', end, end', pair)
    integrals = np.array(repeated)[orders[:, None] + orders + 2] * scale[:, :, None, None]
    return np.tensordot(integrals, np.einsum("ena,fmb->nmefab", _JUMPS, _JUMPS), ((0, 1, 2, 3), (0, 1, 2, 3)))
