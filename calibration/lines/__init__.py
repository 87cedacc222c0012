"""Materials from microstrip lines that differ in length."""

from .propagation import Propagation, propagation_constant
from .solve import LineOptions, LineResult, LineSet, solve_lines

__all__ = ["LineOptions", "LineResult", "LineSet", "Propagation", "propagation_constant", "solve_lines"]
