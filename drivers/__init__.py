"""Network analyzers over SCPI."""

from .analyzer import Analyzer, Correction, Identity, SweepSettings
from .dialects import connect
from .errors import Cancelled, InstrumentError, RequestError

__all__ = [
    "Analyzer",
    "Cancelled",
    "Correction",
    "Identity",
    "InstrumentError",
    "RequestError",
    "SweepSettings",
    "connect",
]
