"""The solver for one shape. All that depends on sizes alone is done once, and serves every material."""

import math
from functools import cache

import numpy as np
from scipy.linalg import lu_factor, lu_solve

from ..arrays import Complexes, Reals
from ..errors import InputError
from ..materials import Conductor, Dielectric
from ..microstrip import wavenumber
from .fields import Fields
from .greens import SeparableGreens, chebyshev_terms
from .mesh import NODES, Axis, Layout, Stretch, plan_axis, with_pin
from .projection import ProjectedSystem
from .response import BandResponse, band_nodes
from .slab import Kernels, SlabWaves
from .system import MomentSystem

_MEMORY_LIMIT_BYTES = 800 * 2**20
_SLIGHT = 1e-3  # so far past its span, the Green's functions' table still holds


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
        self._layout, self._height = layout, layout.height
        self._highest = float(wavenumber(highest_hz)) * math.sqrt(max(permittivity, 1))
        spans = (layout.x[-1], 2 * layout.y[-1])
        self._reach = math.hypot(*spans)
        # Far beyond the memory limit, and even planning its mesh would take long.
        if self._highest * self._reach > 200:
            raise self._too_large()
        self._plans: tuple[list[Stretch], list[Stretch]] = (
            like._plans if like else _plans(layout, self._highest, refine)
        )
        if self._memory_needed(layout) > _MEMORY_LIMIT_BYTES:
            raise self._too_large()
        # A slight change keeps the Green's functions too, and with them all the work on an axis that has not changed.
        twin = like if like and np.allclose(spans, like._greens.spans, rtol=_SLIGHT, atol=0) else None
        x = twin._system.x if twin and twin._layout.x == layout.x else Axis(layout.x, self._plans[0], False)
        y = twin._system.y if twin and twin._layout.y == layout.y else Axis(layout.y, self._plans[1], True)
        self._finest = like._finest if like else float(min(x.widths.min(), y.widths.min()))
        self._greens: SeparableGreens = twin._greens if twin else SeparableGreens(spans, self._finest, self._highest)
        self._system: MomentSystem = MomentSystem(layout, x, y, self._greens, twin and twin._system)
        self._projected: ProjectedSystem | None = None

    def covers(self, frequency_hz: float, permittivity: float) -> bool:
        """The mesh has a quarter in hand."""
        return float(wavenumber(frequency_hz)) * math.sqrt(max(permittivity, 1)) <= 1.25 * self._highest

    def response(
        self, band_hz: tuple[float, float], substrate: Dielectric, conductor: Conductor, basis: Reals | None = None
    ) -> BandResponse:
        """Over a band of up to about an octave.

        The `basis` of a response for a nearby material, or for a nearby size on a `like` mesh, spares all solving.
        """
        turn = float(wavenumber(np.ptp(band_hz) / 2)) * self._reach * math.sqrt(substrate.permittivity)
        nodes = band_nodes(band_hz, 3 + math.ceil(1.3 * turn))
        at = nodes[:, None]
        if basis is None:
            whole = [self._matrix(frequency, substrate, conductor) for frequency in nodes]
            basis = _spanning([_solve(matrix) for matrix in whole])
            matrices = np.array([basis.T @ matrix @ basis for matrix in whole])
        else:
            projected, surface = self._projection(basis), conductor.surface_impedance(at)
            matrices = projected.matrices(self._kernels(at, substrate.complex_permittivity(at), surface))
            matrices += surface[..., None] * projected.overlap

        @cache
        def radiation() -> Reals:
            return self._projection(basis).matrices(self._kernels(at, substrate.permittivity)).real * at[..., None]

        return BandResponse(band_hz, basis, matrices * at[..., None], radiation)

    def basis_at(self, frequencies_hz: Reals, substrate: Dielectric, conductor: Conductor) -> Reals:
        """For `response`, from the currents at just these frequencies."""
        return _spanning([_solve(self._matrix(frequency, substrate, conductor)) for frequency in frequencies_hz])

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

    def _slab(self, frequency_hz: float, permittivity: complex, surface: complex = 0) -> Complexes:
        return self._system.matrix(self._kernels(frequency_hz, permittivity, surface))

    def _kernels(
        self, frequency_hz: Reals | float, permittivity: Complexes | complex, surface: Complexes | complex = 0
    ) -> Kernels:
        if not self.covers(float(np.max(frequency_hz)), float(np.max(np.real(permittivity)))):
            raise ValueError("this solver was meshed for a longer wavelength")
        k, pin = self._greens.wavenumbers, self._layout.pin
        kernels = SlabWaves(k, wavenumber(frequency_hz), permittivity, self._height).kernels(surface)
        return pin.kernels(kernels, k, surface) if pin else kernels

    def _projection(self, basis: Reals) -> ProjectedSystem:
        if self._projected is None or self._projected.basis is not basis:
            self._projected = ProjectedSystem(self._system, basis)
        return self._projected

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


def _plans(layout: Layout, highest: float, refine: int) -> tuple[list[Stretch], list[Stretch]]:
    along_x = plan_axis(layout.x, layout.height, highest, False, refine)
    along_y = plan_axis(layout.y, layout.height, highest, True, refine)
    if not (pin := layout.pin):
        return along_x, along_y
    length, half_width = layout.x[-1], layout.y[-1]
    return (
        [with_pin(along_x[0], pin.x / length, pin.spread / length, refine)],
        [with_pin(along_y[0], 0, pin.spread / half_width, refine)],
    )


def _spanning(currents: list[Complexes]) -> Reals:
    """Real and orthonormal, in columns."""
    return np.linalg.qr(np.vstack([np.real(currents), np.imag(currents)]).T)[0]


def _solve(matrix: Complexes) -> Complexes:
    """The currents for one volt at the port."""
    port = np.zeros(len(matrix), complex)
    port[0] = 1
    # The matrix is symmetric, and its transpose is already in LAPACK's order.
    return lu_solve(lu_factor(matrix.T, check_finite=False), port, check_finite=False)
