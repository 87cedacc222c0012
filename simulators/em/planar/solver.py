"""The solver for one shape. All that depends on sizes alone is done once, and serves every material."""

import math
from collections.abc import Iterable
from functools import cache

import numpy as np
from scipy.linalg import lu_factor, lu_solve

from ..arrays import Complexes
from ..errors import InputError
from ..materials import Conductor, Dielectric
from ..microstrip import wavenumber
from .fields import Fields
from .greens import SeparableGreens, chebyshev_terms
from .mesh import NODES, Axis, Layout, Stretch, plan_axis
from .response import BandResponse, band_nodes
from .slab import SlabWaves
from .system import MomentSystem

_MEMORY_LIMIT_BYTES = 800 * 2**20


class PlanarSolver:
    """The currents on one layout, and the impedance in ohms at its port. Frequencies are in hertz.

    It is good for every frequency and material with f·√εr up to `highest_hz`·√`permittivity`.
    `refine` = 2 halves the cells. `like` lends its mesh, stretched, so that small changes of size act smoothly.
    """

    def __init__(
        self,
        layout: Layout,
        highest_hz: float,
        permittivity: float,
        *,
        refine: int = 1,
        like: "PlanarSolver | None" = None,
    ) -> None:
        self._height = layout.height
        self._highest = float(wavenumber(highest_hz)) * math.sqrt(max(permittivity, 1))
        spans = (layout.x[-1], 2 * layout.y[-1])
        self._reach = math.hypot(*spans)
        # Far beyond the memory limit, and even planning its mesh would take long.
        if self._highest * self._reach > 200:
            raise self._too_large()
        self._plans: tuple[list[Stretch], list[Stretch]] = (
            like._plans
            if like
            else (
                plan_axis(layout.x, layout.height, self._highest, False, refine),
                plan_axis(layout.y, layout.height, self._highest, True, refine),
            )
        )
        if self._memory_needed(layout) > _MEMORY_LIMIT_BYTES:
            raise self._too_large()
        x, y = Axis(layout.x, self._plans[0], False), Axis(layout.y, self._plans[1], True)
        self._finest = like._finest if like else float(min(x.widths.min(), y.widths.min()))
        self._greens = SeparableGreens(spans, self._finest, self._highest)
        self._system = MomentSystem(layout, x, y, self._greens)

    def covers(self, frequency_hz: float, permittivity: float) -> bool:
        """The mesh has a quarter in hand."""
        return float(wavenumber(frequency_hz)) * math.sqrt(max(permittivity, 1)) <= 1.25 * self._highest

    def response(self, band_hz: tuple[float, float], substrate: Dielectric, conductor: Conductor) -> BandResponse:
        """Over a band of up to about an octave."""
        turn = float(wavenumber(np.ptp(band_hz) / 2)) * self._reach * math.sqrt(substrate.permittivity)
        nodes = band_nodes(band_hz, 3 + math.ceil(1.3 * turn))
        matrices = [self._matrix(frequency, substrate, conductor) for frequency in nodes]
        currents = np.array([_solve(matrix) for matrix in matrices])
        basis = np.linalg.qr(np.vstack([np.real(currents), np.imag(currents)]).T)[0]

        def project(whole: Iterable[Complexes]) -> Complexes:
            return np.array([basis.T @ matrix @ basis for matrix in whole]) * nodes[:, None, None]

        radiation = cache(lambda: project(self._slab(frequency, substrate.permittivity) for frequency in nodes).real)
        return BandResponse(band_hz, basis[0], project(matrices), radiation)

    def fields(self, frequency_hz: float, substrate: Dielectric, conductor: Conductor) -> Fields:
        permittivity = complex(substrate.complex_permittivity(frequency_hz))
        whole = self._matrix(frequency_hz, substrate, conductor)
        currents = _solve(whole)
        accepted, with_dielectric, lossless = (
            float(np.real(currents.conj() @ matrix @ currents))
            for matrix in (whole, self._slab(frequency_hz, permittivity), self._slab(frequency_hz, permittivity.real))
        )
        k0 = float(wavenumber(frequency_hz))
        return Fields(
            self._system,
            currents,
            k0,
            permittivity,
            self._height,
            with_dielectric - lossless,
            accepted - with_dielectric,
        )

    def _matrix(self, frequency_hz: float, substrate: Dielectric, conductor: Conductor) -> Complexes:
        surface = complex(conductor.surface_impedance(frequency_hz))
        matrix = self._slab(frequency_hz, complex(substrate.complex_permittivity(frequency_hz)), surface)
        matrix += surface * self._system.overlap
        return matrix

    def _slab(self, frequency_hz: float, permittivity: complex, ground_impedance: complex = 0) -> Complexes:
        k0 = float(wavenumber(frequency_hz))
        if not self.covers(frequency_hz, permittivity.real):
            raise ValueError("this solver was meshed for a longer wavelength")
        waves = SlabWaves(self._greens.wavenumbers, k0, permittivity, self._height)
        return self._system.matrix(waves.kernels(ground_impedance))

    def _memory_needed(self, layout: Layout) -> float:
        along_x, along_y = (np.array([stretch.size for stretch in plan]) for plan in self._plans)
        unknowns = 2 * float(along_x @ np.array(layout.metal) @ along_y)
        nodes = len(NODES) * max(sum(len(stretch.cells) for stretch in plan) for plan in self._plans)
        terms = 30 + chebyshev_terms(self._highest, self._reach)
        frequencies = 4 + self._highest * self._reach / 4
        every_pair = float(along_x.sum() * along_y.sum()) ** 2
        return (16 * frequencies + 80) * unknowns**2 + 16 * every_pair + 40 * terms * nodes**2

    def _too_large(self) -> InputError:
        return InputError(
            f"The shape is {self._highest * self._reach / (2 * math.pi):.3g} wavelengths across, and solving it would "
            f"take more than {_MEMORY_LIMIT_BYTES // 2**20} MB of memory. Check the units, or lower the frequency."
        )


def _solve(matrix: Complexes) -> Complexes:
    """The currents for one volt at the port."""
    port = np.zeros(len(matrix), complex)
    port[0] = 1
    # The matrix is symmetric, and its transpose is already in LAPACK's order.
    return lu_solve(lu_factor(matrix.T, check_finite=False), port, check_finite=False)
