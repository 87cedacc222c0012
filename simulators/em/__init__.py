"""Electromagnetic models, as pure functions in SI units."""

from .cap import Cap
from .coplanar import Coplanar
from .design import PatchDesign, design_patch, width_for_impedance
from .errors import InputError
from .findings import Finding
from .materials import COPPER, PERFECT_CONDUCTOR, Conductor, Dielectric
from .microstrip import Microstrip
from .patch import PatchSimulation, simulate_patch
from .patch_geometry import PatchGeometry, ProbePatchGeometry

__all__ = [
    "COPPER",
    "PERFECT_CONDUCTOR",
    "Cap",
    "Conductor",
    "Coplanar",
    "Dielectric",
    "Finding",
    "InputError",
    "Microstrip",
    "PatchDesign",
    "PatchGeometry",
    "PatchSimulation",
    "ProbePatchGeometry",
    "design_patch",
    "simulate_patch",
    "width_for_impedance",
]
