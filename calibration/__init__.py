"""From waves to quantities, as pure functions in SI units."""

from ..simulators.em.findings import Finding
from .material import KnownMaterial, Material
from .uncertainty import Quantity, Tolerances

__all__ = ["Finding", "KnownMaterial", "Material", "Quantity", "Tolerances"]
