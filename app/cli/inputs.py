"""From shared options to the values that the methods take."""

from dataclasses import replace

from ...calibration import KnownMaterial, Tolerances
from ..errors import InputError
from ..units import MM, parse_number
from .options import ConductorOption

# Lengths are typed in millimetres, shares in per cent.
_TOLERANCE_UNITS = {"length": MM, "width": MM, "height": 0.01, "connector": 1, "held": 0.01, "efficiency": 1}


def known_material(
    conductivity: float | None,
    sheet_resistance: float | None,
    loss_tangent: float | None,
    conductor: ConductorOption | None,
    u: float | None = None,
) -> KnownMaterial:
    return KnownMaterial(conductivity, sheet_resistance, loss_tangent, conductor.value if conductor else None, u)


def tolerances(exact: bool, given: list[str] | None) -> Tolerances:
    chosen = Tolerances.exact() if exact else Tolerances()
    for item in given or []:
        name, _, text = item.partition("=")
        if name not in _TOLERANCE_UNITS:
            raise InputError(f"A tolerance reads like length=0.2. The names are {', '.join(_TOLERANCE_UNITS)}.")
        chosen = replace(chosen, **{name: parse_number(text) * _TOLERANCE_UNITS[name]})
    return chosen
