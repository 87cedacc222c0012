"""The public names of the bench and of the methods' procedures, for a front of your own."""

from ..bench.bench import Bench
from ..bench.calibrating.procedure import CalibrationProcedure
from ..bench.prompts import Arrange, Choice, Enter, Operator, Position, Prompt, Reply, Review, Trouble
from ..bench.runner import Procedure, run_procedure
from ..methods.antenna.procedure import AntennaProcedure
from ..methods.lines.procedure import LineProcedure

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
