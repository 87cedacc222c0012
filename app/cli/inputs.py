"""From shared options to the values that the methods take."""

from dataclasses import replace

from ...calibration import KnownMaterial, Tolerances
from ..errors import InputError
from ..units import TOLERANCE_UNITS, parse_number
from .options import ConductorOption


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
        if name not in TOLERANCE_UNITS:
            raise InputError(f"A tolerance reads like length=0.2. The names are {', '.join(TOLERANCE_UNITS)}.")
        chosen = replace(chosen, **{name: parse_number(text) * TOLERANCE_UNITS[name].scale})
    return chosen
