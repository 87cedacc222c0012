"""A patch antenna from the field solver as a device under test, in the open or under a cap."""

from dataclasses import dataclass, replace

import numpy as np

from ...em.arrays import Complexes, Reals
from ...em.cap import Cap
from ...em.materials import COPPER, Conductor, Dielectric
from ...em.patch import PatchModel
from ...em.patch_geometry import Patch
from .device import OpenPorts
from .line import Connector

# Typical figures, not predictions: how far the antenna pulls a mode down, and how strongly it couples to one that
# has a dipole's symmetry and to one that has not.
_PULL, _STRONG, _WEAK = 0.97, 0.06, 0.008
# The modes' Q under a tight and a leaky cap, and the share of the radiation that a leaky one lets out.
_TIGHT_Q, _LEAKY_Q, _LEAK = 3000, 100, 0.2


@dataclass(frozen=True)
class ModelledPatch:
    """A patch antenna on port 1, behind its connector's coax. Make one with `of`, and cover it with `under`."""

    model: PatchModel
    cap: Cap | None = None
    cap_modes: bool = True
    poor_contact: bool = False

    @classmethod
    def of(cls, geometry: Patch, substrate: Dielectric, conductor: Conductor = COPPER) -> "ModelledPatch":
        """In the open, with `geometry` in metres. It answers from half to twice its resonance."""
        substrate.check()
        resonance = geometry.estimated_resonance(substrate.permittivity)
        return cls(PatchModel(geometry, substrate, conductor, (resonance / 2, 2 * resonance)))

    def under(self, cap: Cap, *, modes: bool = True, poor_contact: bool = False) -> "ModelledPatch":
        """The same patch under `cap`. Without `modes` the cap never resonates; with `poor_contact` it leaks."""
        cap.modes(self.band_hz[1])  # refuses a cap in the wrong unit now, and not in mid-sweep
        return replace(self, cap=cap, cap_modes=modes, poor_contact=poor_contact)

    @property
    def name(self) -> str:
        return "modelled patch" + (f" under a cap of {self.cap}" if self.cap else "")

    @property
    def band_hz(self) -> tuple[float, float]:
        return self.model.band_hz

    def s_parameters(self, frequency_hz: Reals) -> Complexes:
        s = OpenPorts().s_parameters(frequency_hz)
        s11 = self.model.reflection(frequency_hz, self._surroundings(self.cap, frequency_hz) if self.cap else None)
        s[:, 0, 0] = s11 * np.exp(-4j * np.pi * frequency_hz * Connector.delay)
        return s

    def _surroundings(self, cap: Cap, frequency_hz: Reals) -> Complexes:
        """The impedance that the antenna's radiation meets, relative to free space's."""
        impedance = np.full(len(frequency_hz), _LEAK * self.poor_contact, complex)
        for mode in cap.modes(self.band_hz[1]) if self.cap_modes else ():
            ratio = frequency_hz / (mode.hz * _PULL)
            damping = 1 / (_LEAKY_Q if self.poor_contact else _TIGHT_Q)
            impedance += (_STRONG if mode.dipolar else _WEAK) / (damping + 1j * (ratio - 1 / ratio))
        return impedance
