"""The unknowns on the metal, and their impedance matrix (Galerkin, mixed potentials)."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from ..arrays import Complexes, Indices, Mask, Reals
from .greens import SeparableGreens
from .mesh import Axis, Layout
from .moments import Moments, axis_moments, point_moments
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
    """Unknown 0 is the port: one ampere up the launch and into the feed, or up the pin and into its attachment.

    Currents along x follow, then along y. An axis that is `like`'s own keeps its moments.
    """

    def __init__(
        self, layout: Layout, x: Axis, y: Axis, greens: SeparableGreens, like: "MomentSystem | None" = None
    ) -> None:
        self.x, self.y, self.pin, self.greens = x, y, layout.pin, greens
        # A border of no metal stands for the indices −1 and len.
        metal: Mask = np.pad(np.array(layout.metal), ((0, 1), (0, 1)))
        has_charge = metal[x.stretch_of_charge][:, y.stretch_of_charge]
        carries_x: Mask = metal[x.stretches_of_current].min(axis=1)[:, y.stretch_of_charge]
        carries_y = metal[x.stretch_of_charge][:, y.stretches_of_current].min(axis=2)
        carries_x[0, 0] = True
        self.charges, self.along_x, self.along_y = map(_products, (has_charge, carries_x, carries_y))
        self.split = len(self.along_x.x)
        self.size = self.split + len(self.along_y.x)
        # A pin takes the place of the feed's first function.
        self._first = int(self.pin is not None)

        of_x, of_y = ((greens.widths, *each) for each in zip(greens.terms, greens.spans, strict=True))
        self.in_x: Moments = like.in_x if like and like.x is x else axis_moments(x, *of_x)
        self.in_y: Moments = like.in_y if like and like.y is y else axis_moments(y, *of_y)
        charges = self.charges
        divergence = np.vstack(
            [
                x.derivative[self.along_x.x][:, charges.x] * (self.along_x.y[:, None] == charges.y),
                y.derivative[self.along_y.y][:, charges.y] * (self.along_y.x[:, None] == charges.x),
            ]
        )
        to_port_x, port_x = point_moments(x, self.pin.x if self.pin else 0, *of_x)
        to_port_y, port_y = self.in_y.charges[:, :, 0], self.in_y.charges[:, 0, 0]
        if pin := self.pin:
            divergence[0] = -x.bump(pin.x, pin.spread)[charges.x] * y.bump(0, pin.spread)[charges.y]
            to_port_y, port_y = (4 * each for each in point_moments(y, 0, *of_y))  # either factor has two halves
        self.divergence = csr_array(divergence)
        self.charge_to_port, self.port_to_port = (to_port_x, to_port_y), (port_x, port_y)

    @cached_property
    def overlap(self) -> Reals:
        """The metal's own surface impedance adds this, times Zs, to `matrix`."""
        x, y, first, split = self.x, self.y, self._first, self.split
        overlap = np.zeros((self.size, self.size))
        overlap[first:split, first:split] = self._overlap(self.along_x, x.currents, y.charges)[first:, first:]
        overlap[split:, split:] = self._overlap(self.along_y, x.charges, y.currents)
        # Each function carries one ampere in either half of the shape; halve it, so that the port's total is one.
        return overlap / 4

    def matrix(self, kernels: Kernels) -> Complexes:
        """The reactions through the slab."""
        green = Kernels(*(self.greens.as_matrix(each / 4) for each in self.greens.coefficients(kernels)))
        (charge_block, x_block, y_block), first, split = self._blocks, self._first, self.split
        z = self.divergence @ np.ascontiguousarray((self.divergence @ charge_block.matrix(green.charge)).T)
        z[first:split, first:split] += x_block.matrix(green.current)[first:, first:]
        z[split:, split:] += y_block.matrix(green.current)
        in_x, in_y = self.charge_to_port
        mixed = self.divergence @ (in_x.T @ green.mixed @ in_y)[self.charges]
        z[0] += mixed
        z[:, 0] += mixed
        z[0, 0] += self.port_to_port[0] @ green.launch @ self.port_to_port[1]
        return z

    def coefficient_grids(self, currents: Complexes) -> tuple[Complexes, Complexes]:
        """Jx by (x current, y charge) function, and Jy by (x charge, y current) function. Further axes are kept."""
        along_x = np.zeros((len(self.x.currents), len(self.y.charges), *currents.shape[1:]), currents.dtype)
        along_y = np.zeros((len(self.x.charges), len(self.y.currents), *currents.shape[1:]), currents.dtype)
        along_x[self.along_x], along_y[self.along_y] = currents[: self.split] / 2, currents[self.split :] / 2
        along_x[: self._first, 0] = 0
        return along_x, along_y

    @cached_property
    def _blocks(self) -> tuple[_Block, _Block, _Block]:
        in_x, in_y = self.in_x, self.in_y
        return (
            _Block(self.charges, in_x.charges, in_y.charges),
            _Block(self.along_x, in_x.currents, in_y.charges),
            _Block(self.along_y, in_x.charges, in_y.currents),
        )

    def _overlap(self, products: Products, in_x: Reals, in_y: Reals) -> Reals:
        return (
            self.x.loss_overlap(in_x)[np.ix_(products.x, products.x)]
            * self.y.loss_overlap(in_y)[np.ix_(products.y, products.y)]
        )


def _products(present: Mask) -> Products:
    return Products(*np.nonzero(present))
