"""Simulated samples that differ from their typed sizes, as hand-cut ones do. The same name is cut the same way."""

import zlib
from dataclasses import replace

import numpy as np

from ...calibration import Tolerances
from ...calibration.lines import LineSet
from ...simulators.em import PatchGeometry

_USUAL = Tolerances()
_MOST_DEVIATIONS = 2.0  # a sample that is further off would be cut again
_MOST_RELATIVE_SPREAD = 0.05  # small details are cut with more care


def hand_cut_lines(lines: LineSet, name: str) -> LineSet:
    random = _random_for(name)
    return LineSet(
        tuple(_cut(random, length, _USUAL.length) for length in lines.lengths),
        tuple(_cut(random, strip.width, _USUAL.width) for strip in lines.strips),
        lines.height and _cut(random, lines.height, _USUAL.height * lines.height),
        lines.thickness,
    )


def hand_cut_patch(geometry: PatchGeometry, name: str) -> PatchGeometry:
    random = _random_for(name)
    spreads = (
        dict.fromkeys(("length", "feed_length", "inset_depth"), _USUAL.length)
        | dict.fromkeys(("width", "feed_width", "inset_gap"), _USUAL.width)
        | {"height": _USUAL.height * geometry.height}
    )
    sizes = {key: _cut(random, getattr(geometry, key), spread) for key, spread in spreads.items()}
    # The board grows with the patch, which may reach its edge.
    ground_length = max(geometry.ground_length, sizes["feed_length"] + sizes["length"])
    return replace(
        geometry, ground_length=ground_length, ground_width=max(geometry.ground_width, sizes["width"]), **sizes
    )


def _random_for(name: str) -> np.random.Generator:
    return np.random.default_rng(zlib.crc32(name.encode(errors="replace")))


def _cut(random: np.random.Generator, size: float, spread: float) -> float:
    deviation = float(np.clip(random.standard_normal(), -_MOST_DEVIATIONS, _MOST_DEVIATIONS))
    return size + deviation * min(spread, _MOST_RELATIVE_SPREAD * size)
