"""What a solved current does: its map, its far field and its surface wave."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import leggauss

from ..arrays import Complexes, Reals
from ..microstrip import FREE_SPACE_IMPEDANCE
from .slab import SlabWaves, surface_wave
from .system import MomentSystem


class CurrentMap(NamedTuple):
    """Surface current in A/m, shaped (x, y), for one volt at the port."""

    x: Reals
    y: Reals
    along_x: Complexes
    along_y: Complexes


class PowerShares(NamedTuple):
    """Fractions of the accepted power. Each is computed on its own, so their sum is a check."""

    radiation: float
    surface_wave: float
    dielectric: float
    conductor: float


@dataclass(frozen=True)
class Fields:
    """The solution at one frequency, for one volt (RMS) at the port."""

    system: MomentSystem
    currents: Complexes
    k0: float
    permittivity: complex
    height: float
    dielectric_power: float
    conductor_power: float

    @property
    def impedance(self) -> complex:
        return complex(1 / self.currents[0])

    @cached_property
    def shares(self) -> PowerShares:
        powers = (self._radiated_power, self._surface_wave_power(), self.dielectric_power, self.conductor_power)
        return PowerShares(*(float(power / self.currents[0].real) for power in powers))

    @property
    def efficiency(self) -> float:
        """The surface wave counts as radiated: on a board with edges it leaves there, long before it is absorbed."""
        return self.shares.radiation + self.shares.surface_wave

    def directivity(self, theta: Reals, phi: Reals) -> Reals:
        """Of the space wave over an endless ground, not in dB. θ is from the normal, φ from the feed's direction."""
        return 4 * np.pi * self._intensity(theta, phi) / self._radiated_power

    @property
    def peak_directivity(self) -> float:
        theta, phi = np.meshgrid(np.radians(np.arange(0, 90, 2)), np.radians(np.arange(0, 181, 10)))
        return float(self.directivity(theta.ravel(), phi.ravel()).max())

    def current_map(self, points: int = 96) -> CurrentMap:
        x_axis, y_axis = self.system.x, self.system.y
        centres = (np.arange(points) + 0.5) / points
        x, y = centres * x_axis.edges[-1], (2 * centres - 1) * y_axis.edges[-1]
        along_x, along_y = self.system.coefficient_grids(self.currents)
        jx = x_axis.values(x_axis.currents, x).T @ along_x @ y_axis.values(y_axis.charges, np.abs(y))
        jy = x_axis.values(x_axis.charges, x).T @ along_y @ y_axis.values(y_axis.currents, np.abs(y)) * np.sign(y)
        attached = self.system.pin.attachment(x, y) if self.system.pin else (0, 0)
        return CurrentMap(x, y, jx + self.currents[0] * attached[0], jy + self.currents[0] * attached[1])

    @cached_property
    def _radiated_power(self) -> float:
        # cos θ = t² crowds the nodes towards the horizon, where the pattern of a thin slab falls sharply.
        nodes, weights = leggauss(len(self._azimuths) + 12)
        t = (nodes + 1) / 2
        theta, phi = np.meshgrid(np.arccos(t**2), self._azimuths)
        intensity = self._intensity(theta.ravel(), phi.ravel()).reshape(theta.shape)
        return float(2 * np.pi * intensity.mean(axis=0) @ (weights * t))

    @property
    def _azimuths(self) -> Reals:
        """Half a turn, which symmetry makes enough."""
        count = 8 + int(
            self.k0 * abs(self.permittivity) ** 0.5 * np.hypot(self.system.x.edges[-1], self.system.y.edges[-1])
        )
        return (np.arange(count) + 0.5) * np.pi / count

    def _intensity(self, theta: Reals, phi: Reals) -> Reals:
        # Just off the normal, since air has 0/0 there and at the horizon.
        k = self.k0 * np.clip(np.sin(theta), 1e-6, 1 - 1e-12)
        waves = SlabWaves(k, self.k0, self.permittivity, self.height)
        along, across = self._spectrum(k, phi, waves.slab_decay2)
        field2 = np.abs(waves.tm * along) ** 2 + np.abs(waves.te * across * np.cos(theta)) ** 2
        return (self.k0 / (2 * np.pi)) ** 2 * field2 / FREE_SPACE_IMPEDANCE

    def _surface_wave_power(self) -> float:
        wave = surface_wave(self.k0, self.permittivity.real, self.height)
        if wave is None:
            return 0.0
        k = np.full(len(self._azimuths), wave.wavenumber)
        along, _ = self._spectrum(k, self._azimuths, k**2 - self.permittivity.real * self.k0**2)
        return float(wave.residue / 2 * np.mean(np.abs(along) ** 2))

    def _spectrum(self, k: Reals, phi: Reals, slab_decay2: Complexes) -> tuple[Complexes, Complexes]:
        """The current's transform along and across k, with the launch as its equivalent current on top."""
        x, y = self.system.x, self.system.y
        in_x = np.exp(1j * np.outer(x.nodes, k * np.cos(phi)))
        in_y = np.outer(y.nodes, k * np.sin(phi))
        even, odd = y.weighted(y.charges) @ (2 * np.cos(in_y)), y.weighted(y.currents) @ (2j * np.sin(in_y))
        along_x, along_y = self.system.coefficient_grids(self.currents)
        jx = (x.weighted(x.currents) @ in_x * (along_x @ even)).sum(axis=0)
        jy = (x.weighted(x.charges) @ in_x * (along_y @ odd)).sum(axis=0)
        launch = 1j * k * along_x[0, 0] * even[0] / slab_decay2
        if pin := self.system.pin:
            (up, left), place = pin.spectra(k), np.exp(1j * k * np.cos(phi) * pin.x)
            launch = 1j * self.currents[0] * place * (k * up / slab_decay2 - (up - left) / k)
        return jx * np.cos(phi) + jy * np.sin(phi) - launch, jy * np.cos(phi) - jx * np.sin(phi)
