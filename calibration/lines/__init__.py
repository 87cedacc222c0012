"""Materials from microstrip or coplanar lines that differ in length."""

from .advice import LineAdvice, advise_lines
from .line_set import LineOptions, LineSet
from .propagation import Propagation, propagation_constant
from .solve import LineResult, solve_lines

__all__ = [
    "LineAdvice",
    "LineOptions",
    "LineResult",
    "LineSet",
    "Propagation",
    "advise_lines",
    "propagation_constant",
    "solve_lines",
]
