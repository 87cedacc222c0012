"""A project: a folder of samples, captures and results. See docs/files.md."""

from .records import Calibration, Capture, Conditions, Result, Run, Sample, SweepRecord, Verdict
from .store import Project

__all__ = ["Calibration", "Capture", "Conditions", "Project", "Result", "Run", "Sample", "SweepRecord", "Verdict"]
