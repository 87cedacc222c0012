"""Bench procedures, each written once as steps that ask an `Operator` and an analyzer. No Qt here."""

from .antenna import AntennaProcedure
from .bench import Bench
from .calibration import CalibrationProcedure
from .lines import LineProcedure
from .prompts import Arrange, Choice, Enter, Operator, Position, Prompt, Reply, Review, Trouble
from .runner import Procedure, run_procedure

__all__ = [
    "AntennaProcedure",
    "Arrange",
    "Bench",
    "CalibrationProcedure",
    "Choice",
    "Enter",
    "LineProcedure",
    "Operator",
    "Position",
    "Procedure",
    "Prompt",
    "Reply",
    "Review",
    "Trouble",
    "run_procedure",
]
