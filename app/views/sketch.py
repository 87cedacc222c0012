"""A sample drawn to scale from its typed sizes, with what follows from them."""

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


def rectangle(left: float, middle: float, length: float, width: float) -> list[Point]:
    top, bottom = middle - width / 2, middle + width / 2
    return [(left, top), (left + length, top), (left + length, bottom), (left, bottom)]
