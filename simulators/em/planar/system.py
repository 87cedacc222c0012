"""The unknowns on the metal, and their impedance matrix (Galerkin, mixed potentials)."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from ..arrays import Complexes, Indices, Mask, Reals
from .greens import SeparableGreens
from .mesh import Axis, Layout
from .moments import axis_moments
from .slab import Kernels


class Products(NamedTuple):
    """Functions on the metal, as the indices of their factors along x and along y."""

    x: Indices
    y: Indices


class _Block:
    """The matrix of one family of products, for any Green's function."""

    def __init__(self, products: Products, along_x: Reals, along_y: Reals) -> None:
        self._along_x = np.ascontiguousarray(along_x.reshape(len(along_x), -1).T)
        self._along_y = along_y.reshape(len(along_y), -1).astype(complex)
        x_pair = products.x[:, None] * along_x.shape[1] + products.x
        self._places = x_pair * self._along_y.shape[1] + products.y[:, None] * along_y.shape[1] + products.y

    def matrix(self, coefficients: Complexes) -> Complexes:
        # Seen as pairs of reals, the large product is a real one.
        every_pair = self._along_x @ (coefficients @ self._along_y).view(float)
        return every_pair.view(complex).take(self._places)


class MomentSystem:
    """Unknown 0 is the port: one ampere up the launch and into the feed. Currents along x follow, then along y."""

    def __init__(self, layout: Layout, x: Axis, y: Axis, greens: SeparableGreens) -> None:
        self.x, self.y, self._greens = x, y, greens
        # A border of no metal stands for the indices −1 and len.
        metal: Mask = np.pad(np.array(layout.metal), ((0, 1), (0, 1)))
        has_charge = metal[x.stretch_of_charge][:, y.stretch_of_charge]
        carries_x: Mask = metal[x.stretches_of_current].min(axis=1)[:, y.stretch_of_charge]
        carries_y = metal[x.stretch_of_charge][:, y.stretches_of_current].min(axis=2)
        carries_x[0, 0] = True
        charges, self.along_x, self.along_y = map(_products, (has_charge, carries_x, carries_y))
        self.split = len(self.along_x.x)
        self.size = self.split + len(self.along_y.x)

        in_x, in_y = (
            axis_moments(axis, greens.widths, terms) for axis, terms in zip((x, y), greens.terms, strict=True)
        )
        self._charge_block = _Block(charges, in_x.charges, in_y.charges)
        self._x_block = _Block(self.along_x, in_x.currents, in_y.charges)
        self._y_block = _Block(self.along_y, in_x.charges, in_y.currents)
        self._divergence = csr_array(
            np.vstack(
                [
                    x.derivative[self.along_x.x][:, charges.x] * (self.along_x.y[:, None] == charges.y),
                    y.derivative[self.along_y.y][:, charges.y] * (self.along_y.x[:, None] == charges.x),
                ]
            )
        )
        self._charge_to_launch = in_x.at_start[:, charges.x], in_y.charges[:, charges.y, 0]
        self._launch_to_launch = in_x.at_zero, in_y.charges[:, 0, 0]
        self.overlap = np.zeros((self.size, self.size))
        self.overlap[: self.split, : self.split] = self._overlap(self.along_x, x.currents, y.charges)
        self.overlap[self.split :, self.split :] = self._overlap(self.along_y, x.charges, y.currents)
        # Each function carries one ampere in either half of the shape; halve it, so that the port's total is one.
        self.overlap /= 4

    def matrix(self, kernels: Kernels) -> Complexes:
        """The reactions through the slab. The metal's own surface impedance adds Zs·`overlap`."""
        green = Kernels(*(coefficients / 4 for coefficients in self._greens.expand(kernels)))
        z = self._divergence @ np.ascontiguousarray((self._divergence @ self._charge_block.matrix(green.charge)).T)
        z[: self.split, : self.split] += self._x_block.matrix(green.current)
        z[self.split :, self.split :] += self._y_block.matrix(green.current)
        in_x, in_y = self._charge_to_launch
        mixed = self._divergence @ (in_x * (green.mixed @ in_y)).sum(axis=0)
        z[0] += mixed
        z[:, 0] += mixed
        z[0, 0] += self._launch_to_launch[0] @ green.launch @ self._launch_to_launch[1]
        return z

    def coefficient_grids(self, currents: Complexes) -> tuple[Complexes, Complexes]:
        """Jx by (x current, y charge) function, and Jy by (x charge, y current) function."""
        along_x = np.zeros((len(self.x.currents), len(self.y.charges)), complex)
        along_y = np.zeros((len(self.x.charges), len(self.y.currents)), complex)
        along_x[self.along_x], along_y[self.along_y] = currents[: self.split] / 2, currents[self.split :] / 2
        return along_x, along_y

    def _overlap(self, products: Products, in_x: Reals, in_y: Reals) -> Reals:
        return (
            self.x.loss_overlap(in_x)[np.ix_(products.x, products.x)]
            * self.y.loss_overlap(in_y)[np.ix_(products.y, products.y)]
        )


def _products(present: Mask) -> Products:
    return Products(*np.nonzero(present))
