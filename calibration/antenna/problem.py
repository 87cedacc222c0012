"""One measured patch against the field solver: the data, the model and their misfit."""

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from scipy.optimize import brentq, least_squares

from ...simulators.em.arrays import Reals
from ...simulators.em.errors import InputError
from ...simulators.em.findings import ghz
from ...simulators.em.materials import Conductor, Dielectric
from ...simulators.em.patch_geometry import PatchGeometry
from ...simulators.em.planar.response import BandResponse
from ...simulators.em.planar.solver import PlanarSolver
from ..material import KnownMaterial
from ..reflection import Dip, Reflection, phase_line
from ..uncertainty import Quantity, Tolerances
from .nuisance import Embedding, Nuisance, prior_widths

PERMITTIVITY_LIMITS = (0.92, 16.0)
_WINDOW_BANDWIDTHS = 2.0  # to either side of the resonance
_WIDEST_WINDOW = 0.16
# The model follows a real locus to about this much, and its misfit is smooth: a window holds few independent points.
LOCUS_ERROR = 0.01
_INDEPENDENT_POINTS = 5
EXPECTED_CHI_SQUARED = 8  # of a sound fit
# The solver's efficiency has been confirmed to this, and no better.
_EFFICIENCY_FLOOR = 0.01


class PatchProblem:
    """The steady objective: resonance, Q and efficiency, by way of the complex locus with its nuisances."""

    def __init__(
        self,
        trace: Reflection,
        geometry: PatchGeometry,
        known: KnownMaterial,
        tolerances: Tolerances,
        efficiency: Quantity | None,
        checkpoint: Callable[[], None] | None,
    ) -> None:
        self.trace, self.geometry, self.known, self.efficiency = trace, geometry, known, efficiency
        self.dip = _first_mode(trace, geometry)
        reach = min(_WINDOW_BANDWIDTHS * self.dip.width_hz, _WIDEST_WINDOW * self.dip.hz)
        self.window = trace.within(self.dip.hz - reach, self.dip.hz + reach)
        self.data = self.window.averaged(100)
        self.textbook_permittivity: float = brentq(
            lambda value: _textbook_resonance(geometry, value) - self.dip.hz, 0.5, 40
        )
        self._mesh_permittivity = max(self.textbook_permittivity, 1)
        self.priors = prior_widths(geometry, self.dip.hz, self.dip.hz / self.dip.width_hz, tolerances)
        self.embedding = Embedding(geometry, self.dip.hz, self._mesh_permittivity)
        self.solver = self.new_solver(geometry)
        self.locus_weight = math.sqrt(_INDEPENDENT_POINTS / len(self.data.s11)) / LOCUS_ERROR
        self.efficiency_u = math.hypot(efficiency.u if efficiency else 0, _EFFICIENCY_FLOOR)
        self.evaluations = 0
        self.checkpoint = checkpoint or (lambda: None)
        self.response = lru_cache(8)(self._response)

    def new_solver(self, geometry: PatchGeometry, *, refine: int = 1, like: PlanarSolver | None = None) -> PlanarSolver:
        return PlanarSolver(geometry.layout(), 1.25 * self.dip.hz, self._mesh_permittivity, refine=refine, like=like)

    def media(self, permittivity: float, loss: float, held_shift: float = 0.0) -> tuple[Dielectric, Conductor]:
        return self.known.media(permittivity, loss, self.dip.hz, held_shift=held_shift)

    def band(self, detuning: float, margin: float) -> tuple[float, float]:
        """The data's band, moved and widened by these shares of the frequency."""
        low, high = self.data.band_hz
        return low * (1 + detuning - margin), high * (1 + detuning + margin)

    def textbook_detuning(self, permittivity: float) -> float:
        return _textbook_resonance(self.geometry, permittivity) / self.dip.hz - 1

    def misfit(self, response: BandResponse, nuisance: Nuisance) -> Reals:
        """In standard deviations: the locus's real and imaginary parts, the efficiency, then each nuisance."""
        locus = (
            self.embedding.reflection(response, self.data.frequency_hz, nuisance) - self.data.s11
        ) * self.locus_weight
        efficiency = self.embedding.efficiency(response, nuisance) - self.efficiency.value if self.efficiency else 0
        return np.r_[locus.real, locus.imag, efficiency / self.efficiency_u, np.divide(nuisance, self.priors)]

    def align(self, response: BandResponse) -> Nuisance:
        """A start for the nuisances: the model's resonance moved onto the measured one, and the phase to match."""
        frequency = np.linspace(*response.band_hz, 241)
        dips = Reflection("the model", frequency, response.reflection(frequency)).dips(0.005)
        centre = float(np.mean(response.band_hz))
        peak = min((dip.hz for dip in dips), key=lambda hz: abs(hz - centre), default=centre)
        start = Nuisance(detuning=peak / self.dip.hz - 1)
        relative = self.data.frequency_hz / self.dip.hz - 1
        modelled = self.embedding.reflection(response, self.data.frequency_hz, start)
        phase, slope = phase_line(relative, modelled * self.data.s11.conj())
        return start._replace(phase=phase, phase_slope=slope)

    def steady_error(self, permittivity: float, loss: float) -> float:
        """χ² with the nuisances at their best.

        The detuning is fitted freely and charged afterwards. So the error keeps rising with the distance between
        the resonances, long after the two loci have ceased to overlap.
        """
        response = self.response(permittivity, loss, self.band(self.textbook_detuning(permittivity), 0.05))
        start, detuning_row = self.align(response), -len(self.priors)
        found = least_squares(
            lambda values: np.delete(self.misfit(response, Nuisance(*values)), detuning_row),
            start,
            bounds=self.nuisance_bounds(start.detuning),
            x_scale=self.nuisance_scales,
            ftol=1e-5,
            max_nfev=20,
        )
        return float(np.sum(self.misfit(response, Nuisance(*found.x)) ** 2))

    @property
    def nuisance_scales(self) -> Reals:
        """The prior widths; for the reference plane's phase and slope, which have none, a typical step."""
        return np.where(np.isfinite(self.priors), self.priors, [*self.priors[:-2], 0.05, 0.5])

    def nuisance_bounds(self, detuning: float) -> tuple[Reals, Reals]:
        free = Nuisance(*[np.inf] * len(self.priors))
        low = Nuisance(*np.negative(free))._replace(detuning=detuning - 0.02, radiation=-0.9)
        return np.array(low), np.array(free._replace(detuning=detuning + 0.02))

    def _response(self, permittivity: float, loss: float, band_hz: tuple[float, float]) -> BandResponse:
        self.checkpoint()
        self.evaluations += 1
        substrate, conductor = self.media(permittivity, loss)
        solver = self.solver
        if not solver.covers(band_hz[1], permittivity):
            solver = PlanarSolver(self.geometry.layout(), band_hz[1], permittivity)
        return solver.response(band_hz, substrate, conductor)


def _textbook_resonance(geometry: PatchGeometry, permittivity: float) -> float:
    """Carried on below εr = 1, where the line model ends, so that a search may cross air's value."""
    return geometry.estimated_resonance(max(permittivity, 1)) / math.sqrt(min(permittivity, 1))


def _first_mode(trace: Reflection, geometry: PatchGeometry) -> Dip:
    dips = trace.require_dips()
    highest, lowest = 1.08 * geometry.estimated_resonance(1), geometry.estimated_resonance(PERMITTIVITY_LIMITS[1])
    possible = [dip for dip in dips if lowest < dip.hz < highest]
    if not possible:
        raise InputError(
            f"The resonance at {ghz(dips[0].hz)} cannot be this patch's first: on any substrate it lies between "
            f"{ghz(lowest)} and {ghz(highest / 1.08)}. Check the geometry, and that it is in millimetres."
        )
    strongest = max(dip.prominence for dip in possible)
    first = next(dip for dip in possible if dip.prominence > strongest / 4)
    trace.require_resolved(first.hz, first.width_hz)
    return first
