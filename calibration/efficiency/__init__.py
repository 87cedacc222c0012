"""Antenna efficiency by Wheeler cap."""

from .solve import EfficiencyResult, solve_efficiency

__all__ = ["EfficiencyResult", "solve_efficiency"]
