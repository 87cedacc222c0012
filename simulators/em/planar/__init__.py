"""A method of moments for metal on a grounded slab, symmetric about its feed. See docs/field-solver.md."""

from .mesh import Layout
from .solver import PlanarSolver

__all__ = ["Layout", "PlanarSolver"]
