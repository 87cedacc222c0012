"""Network analyzers over SCPI."""

from .analyzer import Alteration, Analyzer, Calibrator, Correction, ECalModule, Identity, StandardStep, SweepSettings
from .dialects import DIALECTS, connect
from .discovery import find_instruments
from .errors import Cancelled, InstrumentError, RequestError

__all__ = [
    "DIALECTS",
    "Alteration",
    "Analyzer",
    "Calibrator",
    "Cancelled",
    "Correction",
    "ECalModule",
    "Identity",
    "InstrumentError",
    "RequestError",
    "StandardStep",
    "SweepSettings",
    "connect",
    "find_instruments",
]
