"""A device that carries its own noise, the same at every sweep."""

import zlib
from dataclasses import dataclass

import numpy as np

from ...em.arrays import Complexes, Reals
from .device import Device


@dataclass(frozen=True)
class NoisyDevice:
    """On a noiseless analyzer, a sweep then depends on `key` and not on how many sweeps came before it."""

    device: Device
    key: str
    level: float = 1e-4

    @property
    def name(self) -> str:
        return self.device.name

    @property
    def band_hz(self) -> tuple[float, float]:
        return self.device.band_hz

    def s_parameters(self, frequency_hz: Reals) -> Complexes:
        random = np.random.default_rng(zlib.crc32(self.key.encode()))
        return self.device.s_parameters(frequency_hz) + self.level * random.standard_normal(
            (len(frequency_hz), 2, 4)
        ).view(complex)
