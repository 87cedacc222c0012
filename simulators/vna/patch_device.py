"""A patch antenna from the field solver, as a device under test."""

import numpy as np

from ..em.arrays import Complexes, Reals
from ..em.materials import COPPER, Conductor, Dielectric
from ..em.patch import PatchModel
from ..em.patch_geometry import PatchGeometry
from .devices import OpenPorts
from .line_device import Connector


class ModelledPatch:
    """In free space, on port 1, behind its connector's coax. It answers from half to twice its resonance."""

    name = "modelled patch"

    def __init__(self, geometry: PatchGeometry, substrate: Dielectric, conductor: Conductor = COPPER) -> None:
        substrate.check()
        resonance = geometry.estimated_resonance(substrate.permittivity)
        self.band_hz = (resonance / 2, 2 * resonance)
        self._model = PatchModel(geometry, substrate, conductor, self.band_hz)

    def s_parameters(self, frequency_hz: Reals) -> Complexes:
        s = OpenPorts().s_parameters(frequency_hz)
        s[:, 0, 0] = self._model.reflection(frequency_hz) * np.exp(-4j * np.pi * frequency_hz * Connector.delay)
        return s
