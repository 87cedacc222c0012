"""Simulated samples that differ from their typed sizes, as hand-cut ones do. The same name is cut the same way."""

import zlib

import numpy as np

_MOST_DEVIATIONS = 2.0  # a sample that is further off would be cut again
_MOST_RELATIVE_SPREAD = 0.05  # small details are cut with more care


class HandCut:
    """With no name, every size comes out as it was typed."""

    def __init__(self, name: str | None) -> None:
        self._random = np.random.default_rng(zlib.crc32(name.encode(errors="replace"))) if name else None

    def __call__(self, size: float, spread: float) -> float:
        if self._random is None:
            return size
        deviation = float(np.clip(self._random.standard_normal(), -_MOST_DEVIATIONS, _MOST_DEVIATIONS))
        return size + deviation * min(spread, _MOST_RELATIVE_SPREAD * size)
