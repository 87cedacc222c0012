"""A project: a folder of samples, captures and results. See docs/files.md."""

from .records import Capture, Conditions, Result, Sample, SweepRecord
from .store import Project

__all__ = ["Capture", "Conditions", "Project", "Result", "Sample", "SweepRecord"]
