"""What lies between the solver's ideal patch and a measured one. Each is fitted, within a prior width."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ...simulators.em.arrays import Complexes, Reals
from ...simulators.em.materials import ISM_HZ, PERFECT_CONDUCTOR, Dielectric
from ...simulators.em.microstrip import wavenumber
from ...simulators.em.patch_geometry import Patch, PatchGeometry, inset_of
from ...simulators.em.planar.response import REFERENCE_OHM, BandResponse, reflection_of
from ..uncertainty import Tolerances


class Nuisance(NamedTuple):
    detuning: float = 0.0  # the model is read at (1 + this) times the frequency
    radiation: float = 0.0  # relative change of the radiated power by the board's edges
    coupling: float = 0.0  # log of an impedance ratio where the feed meets the patch
    reactance: float = 0.0  # Ω at resonance, in series at the launch
    susceptance: float = 0.0  # S at resonance, across the launch
    launch_radiation: float = 0.0  # Ω in series: a launch at a board's edge radiates more than one inland
    loss: float = 0.0  # nepers, there and back through the connector
    phase: float = 0.0  # radians at resonance, there and back to the reference plane
    phase_slope: float = 0.0  # radians per unit of relative frequency; equal to `phase` for a plain delay


def prior_widths(
    geometry: Patch, resonance_hz: float, loaded_q: float, tolerances: Tolerances, cable_loss: float
) -> Nuisance:
    """Standard deviations, from the physics of each effect and the bench's tolerances.

    `cable_loss` is what may be lost in a cable or adapter in front of the antenna, in nepers there and back.
    """
    k0 = float(wavenumber(resonance_hz))
    # The wave that the board's edge diffracts back has an unknown phase: it changes the radiation by this share,
    # or the resonance by this share of half a bandwidth. It weakens with the edge's distance.
    edge = 0.12 / math.sqrt(1 + k0 * geometry.margin)
    # At the board's edge, a pin is up to twice as inductive as the solver's sheet, of roughly η0·k0·h/4π. Under the
    # patch, this is what solder and the hole in the ground do if they change the pin's radius by a factor of √e.
    launch_reactance = 30 * k0 * geometry.height
    connector = tolerances.connector * resonance_hz / ISM_HZ
    # The resistance at the feed goes as cos² of the inset's phase.
    by_inset = 2 * np.pi / geometry.length * min(abs(math.tan(np.pi * inset_of(geometry) / geometry.length)), 4)
    return Nuisance(
        detuning=math.hypot(edge / (4 * loaded_q), 0.0015),
        radiation=edge,
        coupling=math.hypot(edge, by_inset * tolerances.length, 2 * tolerances.height),
        reactance=math.hypot(launch_reactance, 1000 * connector),
        susceptance=math.hypot(launch_reactance, 1000 * connector) / REFERENCE_OHM**2,
        # Twice a short monopole's 40·(k0·h)². A pin's is in the solver, and changes with the edges as the patch's does.
        launch_radiation=(80 if isinstance(geometry, PatchGeometry) else 40 * edge) * (k0 * geometry.height) ** 2,
        loss=math.hypot(0.002, 3 * connector, cable_loss),
        phase=math.inf,
        phase_slope=math.inf,
    )


class Embedding:
    """Turns the solver's response into what the analyzer would see."""

    def __init__(self, geometry: Patch, resonance_hz: float, permittivity: float) -> None:
        self._resonance_hz = resonance_hz
        self._feed_impedance, self._feed_phase = REFERENCE_OHM, 0.0
        if isinstance(geometry, PatchGeometry):
            mode = geometry.feed.mode(resonance_hz, Dielectric(permittivity), PERFECT_CONDUCTOR)
            self._feed_impedance = float(mode.impedance.real)
            self._feed_phase = float(mode.gamma.imag) * (geometry.feed_length + geometry.inset_depth)
        # Most nuisances lie outside the patch, and changing them needs no new solution.
        self._impedance, self._efficiency = lru_cache(8)(_impedance), lru_cache(8)(_efficiency)

    @property
    def feed_delay(self) -> float:
        """There and back, in seconds."""
        return self._feed_phase / (np.pi * self._resonance_hz)

    def reflection(self, response: BandResponse, frequency_hz: Reals, nuisance: Nuisance) -> Complexes:
        relative = frequency_hz / self._resonance_hz
        at_launch = self._at_launch(self._at_feed(response, frequency_hz, nuisance), relative, nuisance)
        return at_launch * np.exp(-nuisance.loss - 1j * (nuisance.phase + nuisance.phase_slope * (relative - 1)))

    def efficiency(self, response: BandResponse, nuisance: Nuisance) -> float:
        """At resonance, of the power accepted at the reference plane."""
        at = np.array([self._resonance_hz])
        impedance = self._at_feed(response, at, nuisance)
        patch = self._efficiency(response, self._resonance_hz * (1 + nuisance.detuning), nuisance.radiation)
        radiated = (patch * impedance.real + nuisance.launch_radiation) / (impedance.real + nuisance.launch_radiation)
        reflected, passed = np.abs(self._at_launch(impedance, np.ones(1), nuisance)) ** 2, np.exp(-nuisance.loss)
        return float((radiated * passed * (1 - reflected) / (1 - reflected * passed**2))[0])

    def _at_feed(self, response: BandResponse, frequency_hz: Reals, nuisance: Nuisance) -> Complexes:
        impedance = self._impedance(response, (frequency_hz * (1 + nuisance.detuning)).tobytes(), nuisance.radiation)
        turn = np.exp(2j * self._feed_phase * frequency_hz / self._resonance_hz)
        at_patch = (impedance - self._feed_impedance) / (impedance + self._feed_impedance) * turn
        step = math.tanh(nuisance.coupling / 2)
        back = (at_patch + step) / (1 + step * at_patch) / turn
        return self._feed_impedance * (1 + back) / (1 - back)

    def _at_launch(self, impedance: Complexes, relative: Reals, nuisance: Nuisance) -> Complexes:
        series = impedance + nuisance.launch_radiation * relative**2 + 1j * nuisance.reactance * relative
        return reflection_of(1 / (1 / series + 1j * nuisance.susceptance * relative))


def _impedance(response: BandResponse, frequency_hz: bytes, radiation: float) -> Complexes:
    return response.impedance(np.frombuffer(frequency_hz), radiation)


def _efficiency(response: BandResponse, at_hz: float, radiation: float) -> Reals:
    return response.efficiency(np.array([at_hz]), radiation)
