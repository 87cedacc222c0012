"""The impedance matrix between a few whole currents, for any material, without the matrix of all the unknowns.

The port's impedance is stationary in the current. So currents that were found for a nearby material or size give it
to second order, at a hundredth of the cost.
"""

import numpy as np

from ..arrays import Complexes, Reals
from .slab import Kernels
from .system import MomentSystem


class ProjectedSystem:
    """`basis` has a current in each column."""

    def __init__(self, system: MomentSystem, basis: Reals) -> None:
        self.basis, self._greens = basis, system.greens
        self.overlap = basis.T @ system.overlap @ basis
        in_x, in_y, port, size = system.in_x, system.in_y, basis[0], basis.shape[1]
        charges = np.zeros((len(system.x.charges), len(system.y.charges), size))
        charges[system.charges] = system.divergence.T @ basis / 2
        along_x, along_y = system.coefficient_grids(basis)

        def reactions(grid: Reals, of_x: Reals, of_y: Reals) -> Reals:
            by_current = np.ascontiguousarray(np.moveaxis(grid, 2, 0))
            halves = of_x[:, None] @ by_current, by_current @ of_y[:, None]
            return self._greens.products(*(each.reshape(len(each), size, -1) for each in halves))

        to_port_x, to_port_y = system.charge_to_port
        seen = self._greens.products(np.tensordot(to_port_x, charges, 1).transpose(0, 2, 1), to_port_y[:, None])
        mixed = seen * port / 2
        launch = self._greens.products(*(each[:, None, None] for each in system.port_to_port)) / 4
        self._per_coefficient = np.concatenate(
            Kernels(
                reactions(along_x, in_x.currents, in_y.charges) + reactions(along_y, in_x.charges, in_y.currents),
                reactions(charges, in_x.charges, in_y.charges),
                mixed + mixed.transpose(0, 2, 1),
                launch * np.outer(port, port),
            )
        )

    def matrices(self, kernels: Kernels) -> Complexes:
        """One for each row of the kernels, as `MomentSystem.matrix` would give it between these currents."""
        coefficients = np.hstack(self._greens.coefficients(kernels))
        real, imaginary = np.tensordot([np.real(coefficients), np.imag(coefficients)], self._per_coefficient, 1)
        return real + 1j * imaginary
