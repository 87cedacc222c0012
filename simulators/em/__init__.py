"""Electromagnetic models, as pure functions in SI units."""

from .errors import InputError
from .materials import COPPER, PERFECT_CONDUCTOR, Conductor, Dielectric
from .microstrip import Microstrip

__all__ = ["COPPER", "PERFECT_CONDUCTOR", "Conductor", "Dielectric", "InputError", "Microstrip"]
