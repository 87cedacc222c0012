"""One measured patch against the field solver: the data, the model and their misfit."""

import math
from collections.abc import Callable
from copy import copy
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import Self

import numpy as np
from scipy.optimize import brentq, least_squares

from ...simulators.em.arrays import Complexes, Reals
from ...simulators.em.errors import InputError
from ...simulators.em.findings import ghz
from ...simulators.em.materials import Conductor, Dielectric
from ...simulators.em.patch_geometry import Patch
from ...simulators.em.planar.response import BandResponse
from ...simulators.em.planar.solver import PlanarSolver
from ..adapter import Adapter, likely_cable_loss
from ..efficiency.fitting import fit_resonator
from ..material import KnownMaterial
from ..reflection import Dip, Reflection, phase_line
from ..ripple import TraceErrors, least_ripple
from ..uncertainty import Quantity, Tolerances
from .magnitude import UNSEEN_CABLE_LOSS, MagnitudeErrors, MagnitudeScatter, PlainDip
from .nuisance import Embedding, Nuisance, prior_widths

PERMITTIVITY_LIMITS = (0.92, 16.0)
_WINDOW_BANDWIDTHS = 2.0  # to either side of the resonance
_WIDEST_WINDOW = 0.16
# The model follows a real locus to about this much, and its misfit is smooth: a window holds few independent points.
_LOCUS_ERROR = 0.01
INDEPENDENT_POINTS = 5
EXPECTED_CHI_SQUARED = 8  # of a sound fit
# The solver's efficiency has been confirmed to this, and no better.
EFFICIENCY_FLOOR = 0.01
_LEAST_DEPTH, _GUESSED_PHASE = 0.05, 0.03  # in S11
_NEARBY = 0.1  # of the permittivity: so far, the currents that were found for another will do
_CONNECTOR_DELAY = 0.1e-9  # there and back; its loss has a prior of its own


class MisplacedResonance(InputError):
    """No substrate puts this patch's resonance where it was measured."""


class PatchProblem:
    """The steady objective: resonance, Q and efficiency, by way of the complex locus with its nuisances."""

    def __init__(
        self,
        trace: Reflection,
        geometry: Patch,
        known: KnownMaterial,
        tolerances: Tolerances,
        efficiency: Quantity | None,
        checkpoint: Callable[[], None] | None,
        adapter: Adapter | None = None,
    ) -> None:
        """`adapter` has been taken off the trace already."""
        self.trace, self.geometry, self.known, self.efficiency = trace, geometry, known, efficiency
        self.dip = _first_mode(trace, geometry)
        reach = min(_WINDOW_BANDWIDTHS * self.dip.width_hz, _WIDEST_WINDOW * self.dip.hz)
        self.window = trace.within(self.dip.hz - reach, self.dip.hz + reach)
        self.data = self.window.averaged(100)
        self.textbook_permittivity: float = brentq(
            lambda value: _textbook_resonance(geometry, value) - self.dip.hz, 0.5, 40
        )
        self._meshed_for = 1.25 * self.dip.hz, max(self.textbook_permittivity, 1)
        self.embedding = Embedding(geometry, self.dip.hz, max(self.textbook_permittivity, 1))
        self.solver = self.new_solver(geometry)
        # A plain resonator knows nothing of the geometry, so a wrong dimension cannot pass for ripple.
        if trace.has_phase:
            plain = fit_resonator(trace, self.dip, least_ripple(trace, tolerances))
            self.plain_misfit, ripple, noise = plain.misfit, plain.errors.ripple, trace.noise
            self.extra_delay = plain.delay - self.embedding.feed_delay
            cable_loss = likely_cable_loss(self.extra_delay - _CONNECTOR_DELAY, self.dip.hz)
        else:
            plain, noise, self.plain_misfit, ripple = MagnitudeScatter.of(self.window, self.dip, tolerances)
            self.extra_delay, cable_loss = 0.0, UNSEEN_CABLE_LOSS * bool(tolerances.connector)
        if adapter:
            cable_loss = math.hypot(cable_loss, adapter.loss_u(ripple.level, tolerances))
        self.priors = prior_widths(geometry, self.dip.hz, self.dip.hz / self.dip.width_hz, tolerances, cable_loss)
        # The model's error is spread over the points, so that their number does not change its weight.
        count = len(self.data.s11)
        self.noise = noise / math.sqrt(len(self.window.s11) // count)
        locus_error = _LOCUS_ERROR * math.sqrt(count / INDEPENDENT_POINTS)
        smooth = replace(self.data, s11=plain.s11(self.data.frequency_hz))
        self.errors = (TraceErrors if trace.has_phase else MagnitudeErrors).of(
            smooth, math.sqrt(2) * math.hypot(self.noise, locus_error), ripple
        )
        self.locus_rows = len(self.errors.noise_share)
        self._plain = plain
        self.efficiency_u = math.hypot(efficiency.u if efficiency else 0, EFFICIENCY_FLOOR)
        self.evaluations = 0
        self.checkpoint = checkpoint or (lambda: None)
        self.response, self.nearby_response = lru_cache(8)(self._response), lru_cache(8)(self._nearby_response)
        self._basis: tuple[float, Reals] | None = None  # and the permittivity for which it was found

    def new_solver(self, geometry: Patch, *, refine: int = 1, like: PlanarSolver | None = None) -> PlanarSolver:
        return PlanarSolver(geometry.layout(), *self._meshed_for, refine=refine, like=like)

    def mesh_for(self, highest_hz: float, permittivity: float) -> None:
        """A fit that has gone far from the textbook's permittivity needs a finer mesh for its budget and fields."""
        if not self.solver.covers(highest_hz, permittivity):
            self._meshed_for = highest_hz, permittivity
            self.solver, self._basis = self.new_solver(self.geometry), None
            self.nearby_response.cache_clear()

    def media(self, permittivity: float, loss: float, held_shift: float = 0.0) -> tuple[Dielectric, Conductor]:
        return self.known.media(permittivity, loss, self.dip.hz, held_shift=held_shift)

    def band(self, detuning: float, margin: float) -> tuple[float, float]:
        """The data's band, moved and widened by these shares of the frequency."""
        low, high = self.data.band_hz
        return low * (1 + detuning - margin), high * (1 + detuning + margin)

    def textbook_detuning(self, permittivity: float) -> float:
        return _textbook_resonance(self.geometry, permittivity) / self.dip.hz - 1

    def locus_miss(self, response: BandResponse, nuisance: Nuisance) -> Complexes:
        modelled = self.embedding.reflection(response, self.data.frequency_hz, nuisance)
        return modelled - self.data.s11 if self.data.has_phase else np.abs(modelled) - np.abs(self.data.s11)

    def misfit(self, response: BandResponse, nuisance: Nuisance) -> Reals:
        """In standard deviations: the locus, weighted by its ripple, the efficiency, then each nuisance."""
        locus = self.errors.whitened(self.locus_miss(response, nuisance))
        efficiency = self.embedding.efficiency(response, nuisance) - self.efficiency.value if self.efficiency else 0
        return np.concatenate([locus, [efficiency / self.efficiency_u], np.divide(nuisance, self.priors)])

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
        starts = [guess._best_nuisance(response, guess.align(response)) for guess in self.with_phases]
        best = (self._best_nuisance(response, start) for start in starts or [self.align(response)])
        return min(float(np.sum(self.misfit(response, nuisance) ** 2)) for nuisance in best)

    @cached_property
    def with_phases(self) -> list[Self]:
        """For a trace that has none: with that of an over-coupled antenna, and of an under-coupled one.

        |S11| is alike for both, and has other false minima. A fit finds its way from these.
        """
        if not isinstance(plain := self._plain, PlainDip):
            return []
        guesses, count = [copy(self), copy(self)], len(self.data.s11)
        for guess, side in zip(guesses, (-1, 1), strict=True):
            turning = plain._replace(depth=side * max(abs(plain.depth), _LEAST_DEPTH)).s11(self.data.frequency_hz)
            guess.data = replace(self.data, s11=np.abs(self.data.s11) * turning / np.abs(turning))
            guess.errors = replace(
                TraceErrors.alike(count), noise=_GUESSED_PHASE * math.sqrt(count / INDEPENDENT_POINTS)
            )
        return guesses

    def _best_nuisance(self, response: BandResponse, start: Nuisance) -> Nuisance:
        detuning_row = -len(self.priors)
        found = least_squares(
            lambda values: np.delete(self.misfit(response, Nuisance(*values)), detuning_row),
            start,
            bounds=self.nuisance_bounds(start.detuning),
            x_scale=self.nuisance_scales,
            ftol=1e-5,
            max_nfev=20,
        )
        return Nuisance(*found.x)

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

    def _nearby_response(self, permittivity: float, loss: float, band_hz: tuple[float, float]) -> BandResponse:
        """For the direct fit's small steps, from the currents of an earlier one."""
        is_covered = self.solver.covers(band_hz[1], permittivity)
        if not (is_covered and self._basis and abs(permittivity / self._basis[0] - 1) < _NEARBY):
            response = self._response(permittivity, loss, band_hz)
            self._basis = (permittivity, response.basis) if is_covered else None
            return response
        self.checkpoint()
        self.evaluations += 1
        return self.solver.response(band_hz, *self.media(permittivity, loss), self._basis[1])


def _textbook_resonance(geometry: Patch, permittivity: float) -> float:
    """Carried on below εr = 1, where the line model ends, so that a search may cross air's value."""
    return geometry.estimated_resonance(max(permittivity, 1)) / math.sqrt(min(permittivity, 1))


def _first_mode(trace: Reflection, geometry: Patch) -> Dip:
    dips = trace.require_dips()
    highest, lowest = 1.08 * geometry.estimated_resonance(1), geometry.estimated_resonance(PERMITTIVITY_LIMITS[1])
    possible = [dip for dip in dips if lowest < dip.hz < highest]
    # Ripple may lie where the resonance should.
    deepest, strongest = max(dips, key=lambda dip: dip.prominence), max((dip.prominence for dip in possible), default=0)
    if strongest < deepest.prominence / 4:
        raise MisplacedResonance(
            f"The resonance at {ghz(deepest.hz)} cannot be this patch's first: on any substrate it lies between "
            f"{ghz(lowest)} and {ghz(highest / 1.08)}. Check the geometry, and that it is in millimetres."
        )
    first = next(dip for dip in possible if dip.prominence > strongest / 3)
    trace.require_resolved(first.hz, first.width_hz)
    return first
