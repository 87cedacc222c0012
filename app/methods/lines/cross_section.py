"""The inputs that describe the lines' cross-section, but for their widths."""

from dataclasses import replace
from typing import Annotated, Any

from pydantic import BeforeValidator

from ....calibration.lines import LineSet
from ....simulators.em.roughness import SMOOTH_FOIL, STANDARD_FOIL
from ...bench.inputs.declared import Input, Values
from ...bench.inputs.kinds import MILLIMETRES, YES_NO, number
from ...errors import InputError

STRIP = ("widths", "height")
_MICRON = 1e-6
_MICRONS = number("µm", "UM", _MICRON, least=0)
_FOILS = {"tape": SMOOTH_FOIL, "rolled": SMOOTH_FOIL, "standard": STANDARD_FOIL}


def _parse_roughness(text: str) -> float:
    word = text.strip().lower()
    if word.isalpha() and word not in _FOILS:
        raise InputError(f"give it in µm, or as one of {', '.join(_FOILS)}.")
    return _FOILS.get(word) or _MICRONS.parse(word)


def _in_microns(value: Any) -> Any:
    return _parse_roughness(value) / _MICRON if isinstance(value, str) else value


HEIGHT = Input("height", "Substrate height h", MILLIMETRES, place="sample", path="lines.height")
THICKNESS = Input(
    "thickness",
    "Conductor thickness t",
    MILLIMETRES,
    0.0,
    place="sample",
    path="lines.thickness",
    suggested="0.035",
    needs=STRIP,
)
GAP = Input(
    "gap",
    "Coplanar gap",
    MILLIMETRES,
    help="From the strip to the ground on either side. It makes the lines coplanar.",
    hint="none: microstrip",
    place="sample",
    path="lines.gap",
    needs=STRIP,
)
NO_BACKING = Input(
    "no_backing",
    "No ground below",
    YES_NO,
    False,
    help="Coplanar, with no ground below the substrate.",
    place="sample",
    path="lines.no_backing",
    needs=STRIP,
)
ROUGHNESS = Input(
    "roughness",
    "Foil roughness",
    replace(_MICRONS, parse=_parse_roughness, in_plan=Annotated[_MICRONS.in_plan, BeforeValidator(_in_microns)]),
    help="Of the known foil, RMS, in µm; or tape, rolled (0.3) or standard (2).",
    hint="not known",
    place="sample",
    path="lines.roughness",
    needs=STRIP,
    named={"Not known": None, "Tape or rolled foil": SMOOTH_FOIL, "Standard board foil": STANDARD_FOIL},
)
CROSS_SECTION = (HEIGHT, THICKNESS, GAP, NO_BACKING, ROUGHNESS)


def line_set(values: Values) -> LineSet:
    """A sample that was stored long ago may lack some of the keys."""
    given = {each.key: values[each.key] for each in CROSS_SECTION if values.get(each.key) is not None}
    return LineSet(values["lengths"], values["widths"], **given)
