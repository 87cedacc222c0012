"""Bench procedures, each written once as steps that ask an `Operator` and an analyzer. No Qt here."""

from .antenna import AntennaProcedure
from .bench import Bench
from .calibration import CalibrationProcedure
from .lines import LineProcedure
from .prompts import Operator
from .runner import Procedure, run_procedure

__all__ = [
    "AntennaProcedure",
    "Bench",
    "CalibrationProcedure",
    "LineProcedure",
    "Operator",
    "Procedure",
    "run_procedure",
]
