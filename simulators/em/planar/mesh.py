"""Cells and basis functions along one axis. The functions on the metal are products of one from each axis.

Between two edges the charge is a low polynomial plus a few functions with the edge's 1/√x singularity, all drawn
on cells that are graded towards the edges. The current is the charge's integral. A few hundred unknowns then do
the work of thousands of rooftops.
"""

import math
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from numpy.polynomial.legendre import leggauss, legvander
from scipy.linalg import block_diag

from ..arrays import Indices, Mask, Reals
from .pin import Pin

ORDER = 3  # Legendre terms in a cell: the charge is linear there, the current quadratic
NODES, WEIGHTS = leggauss(4)
AT_NODES = legvander(NODES, ORDER - 1)

# Loss in a sheet without thickness grows as the logarithm of how near the edge it is counted. A real edge rounds
# off within about h/200, for a foil and a coated fabric alike, so nothing nearer is counted.
_EDGE_STOP = 1 / 200
_GRADING = 4.0
_PIN_GRADING, _WIDEST_BUMP = 2.5, 0.3


@dataclass(frozen=True)
class Layout:
    """Half of a shape that is symmetric about y = 0, as blocks between the lines `x` and `y`, both from 0.

    `metal[i][j]` tells whether the block is metal. The port stands at x = 0, under block (0, 0), unless a `pin` feeds
    the shape, which is then one block. The lines and the substrate's `height` are in metres.
    """

    x: tuple[float, ...]
    y: tuple[float, ...]
    metal: tuple[tuple[bool, ...], ...]
    height: float
    pin: Pin | None = None


@dataclass(frozen=True)
class Stretch:
    """The plan for the stretch between two lines, in fractions of its length, so that it scales smoothly."""

    cells: Reals
    degree: int
    edge_scales: tuple[Reals, Reals]  # how far the singular functions reach from its start and from its end
    stop: float
    bumps: tuple[tuple[float, float], ...] = ()  # the centre and width of each Gaussian around a pin

    @property
    def size(self) -> int:
        return self.degree + 1 + sum(map(len, self.edge_scales)) + len(self.bumps)


def plan_axis(lines: tuple[float, ...], height: float, wavenumber: float, mirrored: bool, refine: int) -> list[Stretch]:
    """`refine` divides every cell, and adds functions in proportion."""
    stretches = []
    for number, (start, end) in enumerate(pairwise(lines)):
        length = end - start
        stop = min(_EDGE_STOP * height / length, 0.02)
        starts_at_edge = not (mirrored and number == 0)
        degree = max(round(0.6 + 0.8 * wavenumber * length), 1) + (refine - 1) * math.ceil(wavenumber * length / 2)
        # The field at an edge changes over the substrate's height. On a thin one, more functions bridge the gap
        # between that scale and the polynomials'.
        reach = min(0.7 * height / length, 0.3)
        count = refine + max(math.ceil(math.log10(0.02 / reach)), 0)
        scales = np.geomspace(reach / refine**2, max(reach, 0.1), count) if count > 1 else np.array([reach])
        cells = _graded_cells(stop, min(0.6 / (wavenumber * length), 1 / (degree + 1)), starts_at_edge)
        cells = np.interp(np.arange(0, len(cells) - 1 + 1e-9, 1 / refine), np.arange(len(cells)), cells)
        stretches.append(Stretch(cells, degree, (scales if starts_at_edge else scales[:0], scales), stop))
    return stretches


def with_pin(stretch: Stretch, centre: float, width: float, refine: int) -> Stretch:
    """With functions that carry a pin's current on from its attachment. `centre` and `width` are fractions."""
    cells = stretch.cells
    while True:
        middles = (cells[:-1] + cells[1:]) / 2
        if not (coarse := np.diff(cells) * refine > 0.7 * np.maximum(width, 0.7 * np.abs(middles - centre))).any():
            break
        cells = np.sort(np.r_[cells, middles[coarse]])
    # The current spreads as 1/ρ, which looks alike on every scale up to that of the polynomials.
    step = _PIN_GRADING ** (1 / refine)
    widths = width * step ** np.arange(max(math.ceil(math.log(_WIDEST_BUMP / width, step)), 1))
    return replace(stretch, cells=cells, bumps=tuple((centre, each) for each in widths.tolist()))


def _graded_cells(first: float, largest: float, starts_at_edge: bool) -> Reals:
    ladder = [0.0, first]
    while ladder[-1] * (_GRADING - 1) < largest and ladder[-1] * _GRADING < 0.4:
        ladder.append(ladder[-1] * _GRADING)
    near = ladder if starts_at_edge else [0.0]
    middle = np.linspace(near[-1], 1 - ladder[-1], math.ceil((1 - ladder[-1] - near[-1]) / largest) + 1)
    return np.concatenate([near[:-1], middle, 1 - np.array(ladder[-2::-1])])


class Axis:
    """Functions are rows of Legendre coefficients, shaped (function, cell, ORDER).

    A stretch's first charge function is its constant. The currents are a hat on each line, then the integral of
    each other charge function, which vanishes at both ends of its stretch.
    """

    def __init__(self, lines: tuple[float, ...], plan: list[Stretch], mirrored: bool) -> None:
        self.mirrored = mirrored
        lengths = np.diff(lines)
        inner = [start + length * s.cells[1:] for start, length, s in zip(lines, lengths, plan, strict=False)]
        self.edges = np.concatenate([[0.0], *inner])
        self.widths = np.diff(self.edges)
        self.nodes = (self.edges[:-1, None] + self.widths[:, None] * (NODES + 1) / 2).ravel()
        self.weights = np.outer(self.widths / 2, WEIGHTS).ravel()
        self._lossy = np.concatenate([_clear_of_edges(stretch) for stretch in plan])

        blocks = [_charge_functions(stretch) / length for stretch, length in zip(plan, lengths, strict=True)]
        self.charges = block_diag(*blocks).reshape(-1, len(self.widths), ORDER)
        self.stretch_of_charge: Indices = np.repeat(np.arange(len(plan)), list(map(len, blocks)))
        constants = np.flatnonzero(np.diff(self.stretch_of_charge, prepend=-1))
        others = np.setdiff1d(np.arange(len(self.charges)), constants)
        hats = np.zeros((len(lines), len(self.charges)))
        hats[np.arange(len(plan)), constants], hats[np.arange(len(plan)) + 1, constants] = -1, 1
        # Row i holds the derivative of current i, in charge functions.
        self.derivative = np.vstack([hats, np.eye(len(self.charges))[others]])
        self.currents = self._integral(np.tensordot(self.derivative, self.charges, 1))
        self.currents[0, :, 0] += 1
        # The stretches before and after a hat; for the others, their own twice. −1 and len(plan) lie outside.
        around = np.arange(len(lines))[:, None] + [-1, 0]
        self.stretches_of_current: Indices = np.vstack([around, np.repeat(self.stretch_of_charge[others, None], 2, 1)])

    def weighted(self, functions: Reals) -> Reals:
        """Values at the nodes times their weights: a product with this integrates."""
        return (functions @ AT_NODES.T).reshape(len(functions), -1) * self.weights

    def bump(self, centre: float, width: float) -> Reals:
        """The charge functions' coefficients for a Gaussian with an integral of 1, on an axis of one stretch."""
        coefficients = self.weighted(self.charges) @ np.exp(-(((self.nodes - centre) / width) ** 2))
        return coefficients / coefficients[0]

    def loss_overlap(self, functions: Reals) -> Reals:
        norms = np.outer(self.widths * self._lossy, 1 / (2 * np.arange(ORDER) + 1)).ravel()
        flat = functions.reshape(len(functions), -1)
        return (flat * norms) @ flat.T * (2 if self.mirrored else 1)

    def values(self, functions: Reals, positions: Reals) -> Reals:
        cell = np.clip(np.searchsorted(self.edges, positions) - 1, 0, len(self.widths) - 1)
        local = 2 * (positions - self.edges[cell]) / self.widths[cell] - 1
        return (functions[:, cell] * legvander(local, ORDER - 1)).sum(axis=-1)

    def _integral(self, functions: Reals) -> Reals:
        mean, slope = functions[..., 0] * self.widths, functions[..., 1] * self.widths
        return np.stack([np.cumsum(mean, axis=1) - mean / 2 - slope / 6, mean / 2, slope / 6], axis=-1)


def _clear_of_edges(stretch: Stretch) -> Mask:
    centres = (stretch.cells[:-1] + stretch.cells[1:]) / 2
    return (centres < 1 - stretch.stop) & ((centres > stretch.stop) | (len(stretch.edge_scales[0]) == 0))


def _charge_functions(stretch: Stretch) -> Reals:
    """Orthonormal on (0, 1), the constant first; shaped (function, cell × ORDER)."""
    widths = np.diff(stretch.cells)
    at = stretch.cells[:-1, None] + widths[:, None] * (NODES + 1) / 2
    shapes = [*np.moveaxis(legvander(2 * at - 1, stretch.degree), -1, 0)]
    for distance, scales in zip((at, 1 - at), stretch.edge_scales, strict=True):
        shapes += [np.exp(-distance / scale) / np.sqrt(distance) for scale in scales]
    shapes += [np.exp(-(((at - centre) / width) ** 2)) for centre, width in stretch.bumps]
    # Each cell's mean and slope, scaled so that the dot product is the integral.
    norms = np.sqrt(np.outer(widths, [1, 1 / 3]))
    linear = (np.array(shapes) * WEIGHTS) @ AT_NODES[:, :2] * [0.5, 1.5] * norms
    orthonormal, triangle = np.linalg.qr(linear.reshape(len(shapes), -1).T)
    functions = np.zeros((orthonormal.shape[1], len(widths), ORDER))
    functions[..., :2] = (orthonormal * np.copysign(1, np.diag(triangle))).T.reshape(-1, len(widths), 2) / norms
    return functions.reshape(len(functions), -1)
