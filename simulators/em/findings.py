"""What a user must know before trusting a number."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Finding:
    """A warning. Scripts test the code; the message says what was seen and what to do."""

    code: str
    message: str


def ghz(frequency_hz: float) -> str:
    return f"{frequency_hz / 1e9:.4g} GHz"


def ghz_range(low_hz: float, high_hz: float) -> str:
    return f"{low_hz / 1e9:.4g} to {ghz(high_hz)}"
