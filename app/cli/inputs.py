"""From shared options to the values that the methods take."""

from ...calibration import KnownMaterial, Tolerances
from ..units import parse_number, tolerances_with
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
    pairs = (item.partition("=") for item in given or [])
    return tolerances_with(
        Tolerances.exact() if exact else Tolerances(), {name: parse_number(text) for name, _, text in pairs}
    )
