"""What is known of a set of lines, and how they are to be solved."""

from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np

from ...simulators.em.arrays import Reals
from ...simulators.em.coplanar import strip_of
from ...simulators.em.errors import InputError
from ...simulators.em.microstrip import Microstrip
from ...simulators.em.roughness import require_roughness
from ..material import KnownMaterial
from ..search_rules import require_search_options
from ..uncertainty import Tolerances
from .traces import require_lengths

Method = Literal["direct", "kriging", "pointwise"]
DielectricModel = Literal["auto", "causal", "constant"]
MOST_PENCIL_ORDER = 20


@dataclass(frozen=True)
class LineSet:
    """Dimensions in metres, in the order of the traces. Without widths and height there is no material.

    `widths` has one for all the strips, or one for each. `height` is the substrate's, `thickness` the strips'.
    Lines of one width may give their lengths from any common zero.

    With a `gap` to the ground on either side the lines are coplanar, and have a ground below unless `no_backing`.
    `roughness` is the RMS height of a bulk conductor's surface in step 1; None if it is not known.
    """

    lengths: tuple[float, ...]
    widths: tuple[float, ...] | None = None
    height: float | None = None
    thickness: float = 0.0
    gap: float | None = None
    no_backing: bool = False
    roughness: float | None = None

    def __post_init__(self) -> None:
        require_lengths(self.lengths)
        if (self.widths is None) != (self.height is None):
            raise InputError("Give both the widths and the substrate height, or neither.")
        if self.widths is not None and len(self.widths) not in (1, len(self.lengths)):
            raise InputError(f"Give one width, or one for each of the {len(self.lengths)} lines.")
        require_roughness(self.roughness or 0.0)
        for strip in self.strips:
            strip.check()

    @property
    def strips(self) -> list[Microstrip]:
        if self.widths is None or self.height is None:
            return []
        widths = np.broadcast_to(self.widths, len(self.lengths))
        return [strip_of(float(width), self.height, self.thickness, self.gap, not self.no_backing) for width in widths]

    @property
    def strip(self) -> Microstrip | None:
        """The one to which γ is referred: the longest line's; of several as long, the widest."""
        if not self.strips:
            return None
        return max(zip(self.lengths, self.strips, strict=True), key=lambda line: (line[0], line[1].width))[1]

    @property
    def span(self) -> float:
        """The longest length less the shortest."""
        return max(self.lengths) - min(self.lengths)

    @property
    def levers(self) -> Reals:
        """How much of an error in each line's γ·l reaches γ·span; ±1 for a pair."""
        centred = np.array(self.lengths) - np.mean(self.lengths)
        return self.span * centred / (centred @ centred)


@dataclass(frozen=True)
class LineOptions:
    """How a line set is solved; docs/lines.md explains the methods.

    `band_hz` is the band to use, in hertz; by default it is found from the data. Values are stated at `at_hz`; by
    default at 2.45 GHz, or mid-band where that lies outside. `weights` are w1 and w2 of error function 6.1, whose
    `published` form weighs all frequencies alike. `pencil_order` is the number of exponentials in the smoothed
    curves; by default, as many as stand above the noise. `seed` repeats a Kriging search.
    """

    known: KnownMaterial = KnownMaterial()
    tolerances: Tolerances = Tolerances()
    band_hz: tuple[float, float] | None = None
    at_hz: float | None = None
    method: Method = "direct"
    objective: Literal["steady", "published"] = "steady"
    weights: tuple[float, float] = (1.0, 1.0)
    dielectric: DielectricModel = "auto"
    pencil_order: int | None = None
    seed: int = 0

    def __post_init__(self) -> None:
        require_search_options(self.method, get_args(Method), self.objective, self.weights)
        if self.weights[1] <= 0:
            raise InputError("Both weights must be above zero: one finds the loss, and the other the permittivity.")
        if self.dielectric not in get_args(DielectricModel):
            raise InputError("The dielectric is 'auto', 'causal' or 'constant'.")
        if self.pencil_order is not None and not 1 <= self.pencil_order <= MOST_PENCIL_ORDER:
            raise InputError(f"The pencil's order lies between 1 and {MOST_PENCIL_ORDER}.")
