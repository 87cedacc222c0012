"""A sample drawn to scale from its typed sizes, with what follows from them."""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

Point = tuple[float, float]  # in metres; x to the right and y down
# Of cloths, for figures that need a guess at the permittivity.
USUAL_PERMITTIVITIES = (1.2, 2.0)


class Shape(NamedTuple):
    material: Literal["cloth", "metal"]
    corners: Sequence[Point]


class Sketch(NamedTuple):
    shapes: Sequence[Shape]
    facts: Sequence[str]
    drawing: str = ""  # that names its sizes, if that depends on what was entered


def rectangle(left: float, middle: float, length: float, width: float) -> list[Point]:
    top, bottom = middle - width / 2, middle + width / 2
    return [(left, top), (left + length, top), (left + length, bottom), (left, bottom)]


def disc(x: float, y: float, diameter: float) -> list[Point]:
    angles = (math.tau * corner / 24 for corner in range(24))
    return [(x + diameter / 2 * math.cos(angle), y + diameter / 2 * math.sin(angle)) for angle in angles]
