"""Materials from lines of different lengths."""

from collections.abc import Iterator
from functools import cache

from ....simulators.em import Microstrip
from ....simulators.vna import Device, ModelledLine
from ...bench.inputs.declared import Values
from ...bench.method import HAND_CUT, HEIGHT, Leeway, Method
from ...bench.procedure import SIMULATED_COTTON
from ...units import MM
from .design import DESIGNERS
from .procedure import LineProcedure, lines_to_measure
from .solver import LINE_SOLVER

_FOIL = Leeway(1.0, 0.2 * MM)  # foil and fabric differ
_GAP = Leeway(0.5, 0.3 * MM)


def _compared_sizes(dimensions: Values) -> Iterator[tuple[str, float, Leeway]]:
    lengths = sorted(dimensions.get("lengths") or ())
    for rank, metres in enumerate(lengths):
        which = ("short line", "long line")[rank] if len(lengths) == 2 else f"line {rank + 1} of {len(lengths)}"
        yield f"length ({which})", metres, HAND_CUT
    for metres in dict.fromkeys(dimensions.get("widths") or ()):
        yield "line width", metres, HAND_CUT
    for key, leeway in (("height", HEIGHT), ("thickness", _FOIL), ("gap", _GAP)):
        if dimensions.get(key):
            yield key, dimensions[key], leeway


@cache
def _live_devices() -> dict[str, Device]:
    strip = Microstrip(6.65 * MM, 2.3 * MM)
    return {f"line of {length} mm": ModelledLine(strip, length * MM, SIMULATED_COTTON) for length in (108, 42)}


LINES = Method(
    LineProcedure,
    (LINE_SOLVER,),
    "Measure &lines",
    "A long and a short line give the permittivity, and the loss of the substrate or of the conductor.",
    drawing="long_line",
    manual="lines.md",
    demo={
        "name": "Cotton lines, copper (demo)",
        "material": "cotton",
        "made_of": "copper",
        "long_length": "107.68",
        "long_width": "6.65",
        "short_length": "41.78",
        "short_width": "6.65",
        "height": "2.3",
        "roughness_by_name": "Tape or rolled foil",
    },
    check_sample=lines_to_measure,
    compared_sizes=_compared_sizes,
    live_devices=_live_devices,
    designers=DESIGNERS,
)
