"""Display formats: the real numbers that a formatted trace or a Touchstone column makes of complex data."""

from enum import Enum, auto

import numpy as np
from numpy.typing import NDArray

from ..devices.device import REFERENCE_OHM


class TraceFormat(Enum):
    LOG_MAGNITUDE = auto()
    MAGNITUDE = auto()
    PHASE = auto()
    UNWRAPPED_PHASE = auto()
    GROUP_DELAY = auto()
    SWR = auto()
    REAL = auto()
    IMAGINARY = auto()
    POLAR = auto()
    SMITH = auto()
    ADMITTANCE_SMITH = auto()
    POSITIVE_PHASE = auto()
    POLAR_MAGNITUDE = auto()
    POLAR_LOG_MAGNITUDE = auto()
    SMITH_MAGNITUDE = auto()
    SMITH_LOG_MAGNITUDE = auto()
    IMPEDANCE = auto()
    ADMITTANCE = auto()


COMMON_FORMATS = {
    "MLOGarithmic": TraceFormat.LOG_MAGNITUDE,
    "MLINear": TraceFormat.MAGNITUDE,
    "PHASe": TraceFormat.PHASE,
    "UPHase": TraceFormat.UNWRAPPED_PHASE,
    "GDELay": TraceFormat.GROUP_DELAY,
    "SWR": TraceFormat.SWR,
    "REAL": TraceFormat.REAL,
    "IMAGinary": TraceFormat.IMAGINARY,
    "POLar": TraceFormat.POLAR,
}
"""The words that mean the same in every dialect."""


def format_trace(trace: NDArray, frequency_hz: NDArray, trace_format: TraceFormat) -> NDArray:
    """One float32 a point, or two in the polar and Smith formats."""
    with np.errstate(all="ignore"):
        return _formatted(trace.astype(complex), frequency_hz, trace_format).astype(np.float32)


def _formatted(trace: NDArray, frequency_hz: NDArray, trace_format: TraceFormat) -> NDArray:
    match trace_format:
        case TraceFormat.LOG_MAGNITUDE:
            return 20 * np.log10(np.abs(trace))
        case TraceFormat.MAGNITUDE:
            return np.abs(trace)
        case TraceFormat.PHASE:
            return np.angle(trace, deg=True)
        case TraceFormat.UNWRAPPED_PHASE:
            return np.degrees(_unwrapped_phase(trace))
        case TraceFormat.GROUP_DELAY:
            if len(trace) < 2:
                return np.full(len(trace), np.nan)
            return -np.gradient(_unwrapped_phase(trace), 2 * np.pi * frequency_hz)
        case TraceFormat.SWR:
            return (1 + np.abs(trace)) / np.maximum(1 - np.abs(trace), 0)
        case TraceFormat.REAL:
            return np.real(trace)
        case TraceFormat.IMAGINARY:
            return np.imag(trace)
        case TraceFormat.POLAR | TraceFormat.SMITH | TraceFormat.ADMITTANCE_SMITH:
            return np.column_stack([np.real(trace), np.imag(trace)])
        case TraceFormat.POSITIVE_PHASE:
            return np.angle(trace, deg=True) % 360
        case TraceFormat.POLAR_MAGNITUDE | TraceFormat.SMITH_MAGNITUDE:
            return np.column_stack([np.abs(trace), np.angle(trace, deg=True)])
        case TraceFormat.POLAR_LOG_MAGNITUDE | TraceFormat.SMITH_LOG_MAGNITUDE:
            return np.column_stack([20 * np.log10(np.abs(trace)), np.angle(trace, deg=True)])
        case TraceFormat.IMPEDANCE:
            return _formatted(REFERENCE_OHM * (1 + trace) / (1 - trace), frequency_hz, TraceFormat.POLAR)
        case TraceFormat.ADMITTANCE:
            return _formatted((1 - trace) / (1 + trace) / REFERENCE_OHM, frequency_hz, TraceFormat.POLAR)


def _unwrapped_phase(trace: NDArray) -> NDArray:
    phase = np.angle(trace)
    known = np.isfinite(phase)
    phase[known] = np.unwrap(phase[known])
    return phase
