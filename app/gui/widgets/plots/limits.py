"""A dialog in which the limits of a plot's axes are typed."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from PyQt6.QtWidgets import QWidget

from ....bench.inputs.fields import Field
from ....bench.inputs.kinds import NUMBER
from ....errors import InputError
from ....views.elements import Plot
from ..basics import show_dialog
from ..form_dialog import FormDialog

Limits = tuple[float, float]
# Beyond these, the ticks and the view's transform lose their precision.
_LARGEST, _NARROWEST = 1e15, 1e-9


def ask_for_limits(
    parent: QWidget, plot: Plot, present: Sequence[Limits], apply: Callable[[Limits, Limits], object]
) -> None:
    names = {"x": plot.x_label or "Real part", "y": plot.y_label or "Imaginary part"}
    fields = [
        Field(f"{axis}_{end}", f"{name} {end}", _rounded(value, high - low), NUMBER)
        for (axis, name), (low, high) in zip(names.items(), present, strict=True)
        for end, value in (("from", low), ("to", high))
    ]

    def limits(axis: str, values: dict[str, Any]) -> Limits:
        low, high = values[f"{axis}_from"], values[f"{axis}_to"]
        if (size := max(abs(low), abs(high))) > _LARGEST:
            raise InputError(f"{names[axis]}: {size:g} is too large.")
        if high - low <= _NARROWEST * max(size, _NARROWEST):
            raise InputError(f"{names[axis]}: the axis must end above its start.")
        return low, high

    text = "In the units of the axes. Fit undoes it." + " This plot keeps its proportions." * plot.to_scale
    show_dialog(FormDialog(parent, "Set limits", text, fields, lambda v: apply(limits("x", v), limits("y", v))))


def _rounded(value: float, span: float) -> str:
    return f"{round(value, 3 - math.floor(math.log10(span))):.12g}"
