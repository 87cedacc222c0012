"""The designers as forms."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from ...calibration import KnownMaterial
from ..bench.inputs.fields import Field, millimetres
from ..units import parse_band, parse_frequency, parse_number
from .designing import Design, Stack, line_design, line_pair_design, patch_design

Values = Mapping[str, Any]
_COPPER, _BULK, _SHEET = "Copper", "Bulk conductor", "Thin coating"
_STEPS = ("tanδ (step 1)", "the conductor (step 2)")


@dataclass(frozen=True)
class Designer:
    title: str
    purpose: str
    fields: tuple[Field, ...]
    design: Callable[[Values], Design]


_STACK = (
    Field("permittivity", "Permittivity εr", "1.6", parse_number),
    Field("loss_tangent", "Loss tangent", "0.009", parse_number),
    millimetres("height", "Substrate height", "2.3"),
    Field("metal", "Conductor", _COPPER, options=(_COPPER, _BULK, _SHEET)),
    Field("conductivity", "Conductivity", parse=parse_number, unit="S/m", shown_if=("metal", (_BULK,))),
    Field("sheet_resistance", "Sheet resistance", parse=parse_number, unit="Ω/sq", shown_if=("metal", (_SHEET,))),
)
_THICKNESS = millimetres("thickness", "Strip thickness", "0.035")
_FREQUENCY = Field("at_hz", "Frequency", "2.45 GHz", parse_frequency)


def _stack(values: Values) -> Stack:
    metal = KnownMaterial(values["conductivity"], values["sheet_resistance"])
    return Stack(values["permittivity"], values["loss_tangent"], values["height"], metal, values.get("thickness", 0.0))


DESIGNERS = (
    Designer(
        "Line",
        "The width of a line of a given impedance, or the impedance of a given width.",
        (
            *_STACK,
            _THICKNESS,
            _FREQUENCY,
            Field("impedance", "Impedance", "50", parse_number, "Ω"),
            millimetres("width", "Or this width", optional=True),
        ),
        lambda values: line_design(_stack(values), values["at_hz"], values["impedance"], values["width"]),
    ),
    Designer(
        "Line pair",
        "Which lengths to cut for a measurement, and the uncertainty to expect, from a guess at the material.",
        (
            *_STACK,
            _THICKNESS,
            Field("band_hz", "Band", "1GHz:9GHz", parse_band),
            Field("at_hz", "Values at", parse=parse_frequency, optional=True, hint="2.45 GHz"),
            millimetres("width", "Width", optional=True, hint="that of 50 Ω"),
            millimetres("longest", "Longest line", "150"),
            Field("step", "To find", _STEPS[0], lambda text: _STEPS.index(text) + 1, options=_STEPS),
        ),
        lambda values: line_pair_design(
            _stack(values), values["band_hz"], values["at_hz"], values["width"], values["longest"], values["step"]
        ),
    ),
    Designer(
        "Patch",
        "An inset-fed patch, matched with the field solver, with a 1:1 cutting pattern.",
        (*_STACK, _FREQUENCY, millimetres("width", "Patch width", optional=True, hint="the usual")),
        lambda values: patch_design(_stack(values), values["at_hz"], values["width"]),
    ),
)
