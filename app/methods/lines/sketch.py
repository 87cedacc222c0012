"""Lines drawn to scale, with their impedance."""

import math
from collections.abc import Sequence
from functools import partial

from scipy.constants import c

from ....calibration.lines.propagation import effective_permittivity
from ....simulators.em import COPPER, Dielectric
from ....simulators.em.materials import ISM_HZ
from ...bench.inputs.declared import Values
from ...units import GHZ
from ...views.sketch import USUAL_PERMITTIVITIES, Shape, Sketch, rectangle
from .cross_section import line_set


def sketch_lines(values: Values) -> Sketch | None:
    if not (values["widths"] and values["height"]):
        return None
    lines = line_set(values)
    board = 4 * max(strip.width for strip in lines.strips) + 2 * (lines.gap or 0)
    shapes = []
    for number, (length, strip) in enumerate(zip(lines.lengths, lines.strips, strict=True)):
        # From the board's edges inwards, each on top of the last.
        band = partial(rectangle, 0, 1.25 * board * number, length)
        shapes.append(Shape("metal" if lines.gap else "cloth", band(board)))
        if lines.gap:
            shapes.append(Shape("cloth", band(strip.width + 2 * lines.gap)))
        shapes.append(Shape("metal", band(strip.width)))
    modes = [lines.strips[0].mode(ISM_HZ, Dielectric(each), COPPER) for each in USUAL_PERMITTIVITIES]
    gaps = [c / (2 * lines.span * math.sqrt(effective_permittivity(ISM_HZ, mode.gamma))) / GHZ for mode in modes]
    facts = (
        f"For εr from {_span(USUAL_PERMITTIVITIES, 'g')}, as of most cloths:",
        f"the impedance is {_span([float(mode.impedance.real) for mode in modes], '.0f')} Ω;",
        f"the lines differ by half a wave at {_span(gaps, '.2g')} GHz, where the data are weak.",
    )
    return Sketch(shapes, facts)


def _span(ends: Sequence[float], form: str) -> str:
    return " to ".join(format(each, form) for each in sorted(ends))
