"""Green's functions as sums of products f(Δx)·g(Δy), which turns each fourfold integral into two small ones.

At high k a kernel is smooth, and is fitted with Gaussians: these are Gaussians in space too, carry the
singularity, and separate exactly. What is left is band-limited. Its Sommerfeld integral runs on a path above the
branch point and the surface-wave pole, and is tabulated in even Chebyshev polynomials of Δx and Δy.

Both steps are linear in the kernel and depend on sizes alone, so a new frequency or material costs only the
kernel's values at a few hundred wavenumbers.
"""

import math

import numpy as np
from numpy.polynomial.chebyshev import chebvander
from scipy.special import jv, roots_legendre

from ..arrays import Complexes, Reals
from .slab import Kernels

_LOG_STEP = 0.42  # between the Gaussians' widths; their sum then follows 1/k to 2e-5


def chebyshev_terms(highest_wavenumber: float, span: float) -> int:
    return math.ceil(highest_wavenumber * span) + 6


class SeparableGreens:
    """For distances up to `spans` along x and y, cells down to `finest`, and a slab wavenumber up to `highest`."""

    def __init__(self, spans: tuple[float, float], finest: float, highest: float) -> None:
        split, self.spans = 2 * highest, spans
        self.widths = np.exp(np.arange(np.log(5 / split), np.log(finest / 4), -_LOG_STEP))
        self.terms = tuple(chebyshev_terms(highest, span) for span in spans)
        tail = np.geomspace(split, 2 / self.widths[-1], 3 * len(self.widths))
        path, weights = _path(split, math.hypot(*spans))
        self.wavenumbers = np.concatenate([tail, path])
        self._tail = len(tail)
        self._fits = {power: self._gaussian_fit(tail, power) for power in (1, 2)}
        self._gaussians_on_path = self._gaussian_spectra(path)
        self._to_table = self._sommerfeld(path, weights, spans, highest)

    def coefficients(self, kernels: Kernels) -> Kernels:
        """Of each kernel, given at `wavenumbers` along its last axis: the Gaussians', then the table's row by row."""
        return Kernels(*(self._fit(kernel, power) for kernel, power in zip(kernels, (1, 1, 2, 2), strict=True)))

    def as_matrix(self, coefficients: Complexes) -> Complexes:
        """x function by y function."""
        count = len(self.widths)
        matrix = np.zeros((count + self.terms[0], count + self.terms[1]), complex)
        np.fill_diagonal(matrix[:count, :count], coefficients[:count])
        matrix[count:, count:] = coefficients[count:].reshape(self.terms)
        return matrix

    def products(self, in_x: Reals, in_y: Reals) -> Reals:
        """For each coefficient, the sum over the last axis of its two factors' products. Each is (term, i, n)."""
        count, (_, rows, _), (_, columns, _) = len(self.widths), in_x.shape, in_y.shape
        table = np.tensordot(in_x[count:], in_y[count:], (2, 2)).transpose(0, 2, 1, 3).reshape(-1, rows, columns)
        return np.concatenate([in_x[:count] @ in_y[:count].transpose(0, 2, 1), table])

    def _fit(self, kernel: Complexes, power: int) -> Complexes:
        gaussians = kernel[..., : self._tail] @ self._fits[power].T
        table = (kernel[..., self._tail :] - gaussians @ self._gaussians_on_path.T) @ self._to_table.T
        return np.concatenate([gaussians, table], axis=-1)

    def _gaussian_spectra(self, k: Complexes) -> Complexes:
        return np.pi * self.widths**2 * np.exp(-((np.outer(k, self.widths) / 2) ** 2))

    def _gaussian_fit(self, k: Reals, power: int) -> Complexes:
        """Least squares in the relative error of a kernel that falls as 1/k^power."""
        weights = k**power
        design = self._gaussian_spectra(k) * weights[:, None]
        scale = np.linalg.norm(design, axis=0)
        return (np.linalg.pinv(design / scale, rcond=1e-9) / scale[:, None] * weights).astype(complex)

    def _sommerfeld(self, path: Complexes, weights: Complexes, spans: tuple[float, float], highest: float) -> Complexes:
        """From values on the path to the table, by way of a short one in ρ that spares Bessel functions."""
        reach = math.hypot(*spans)
        radii, to_radial = _even_chebyshev(chebyshev_terms(highest, reach) + 2)
        radial = to_radial @ (jv(0, np.outer(radii * reach, path)) * weights * path / (2 * np.pi))
        (x, to_x), (y, to_y) = map(_even_chebyshev, self.terms)
        distance = np.hypot(x[:, None] * spans[0], y * spans[1]) / reach
        values = chebvander(2 * distance**2 - 1, len(radii) - 1)
        return (to_y @ np.tensordot(to_x, values, 1)).reshape(-1, len(radii)) @ radial


def _even_chebyshev(terms: int) -> tuple[Reals, Reals]:
    """Nodes in (0, 1), and the matrix from values there to the coefficients of T0, T2, T4…"""
    angles = (np.arange(terms) + 0.5) * np.pi / terms
    transform = 2 / terms * np.cos(np.outer(np.arange(terms), angles))
    transform[0] /= 2
    return np.cos(angles / 2), transform


def _path(end: float, reach: float) -> tuple[Complexes, Complexes]:
    """Half an ellipse from 0 to `end`, low enough that J0 stays tame out to `reach`."""
    height = min(end / 4, 3 / reach)
    nodes, weights = roots_legendre(16 + math.ceil(6 * end / height))
    angle = (nodes + 1) * np.pi / 2
    path = end / 2 * (1 - np.cos(angle)) + 1j * height * np.sin(angle)
    return path, (end / 2 * np.sin(angle) + 1j * height * np.cos(angle)) * weights * np.pi / 2
