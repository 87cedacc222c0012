"""The antenna in free space: its resonance, Q and bandwidth."""

from dataclasses import dataclass

import numpy as np

from ...simulators.em.arrays import Complexes, Reals
from ...simulators.em.errors import InputError
from ...simulators.em.findings import Finding
from ...simulators.em.materials import ISM_HZ
from ..adapter import Adapter, cable_findings
from ..reflection import Reflection
from ..ripple import least_ripple
from ..uncertainty import Budget, Tolerances
from .fitting import fit_resonator
from .resonator import Resonator

_LEAST_LOADED_Q = 2.2
# The round trip through an antenna's own feed and connector is taken to be less than this, or than a period.
_LONGEST_OWN_DELAY = 0.85e-9
_TEN_DB = 10 ** (-10 / 20)


@dataclass(frozen=True)
class FreeSpace:
    trace: Reflection
    fit: Resonator
    resonance_hz: float  # of the dip

    @classmethod
    def of(cls, trace: Reflection, tolerances: Tolerances = Tolerances()) -> "FreeSpace":
        dip = max(trace.require_dips(), key=lambda dip: dip.weight)
        trace.require_resolved(dip.hz, dip.width_hz)
        fit = fit_resonator(trace, dip, least_ripple(trace, tolerances))
        if fit.loaded_q < _LEAST_LOADED_Q:
            raise InputError(
                f"The resonance in {trace.name} is too broad (a loaded Q of {fit.loaded_q:.1f}) to be told from the "
                f"feed. The method needs {_LEAST_LOADED_Q} or more."
            )
        return cls(trace, fit, _figures(fit)["resonance"])

    def s11(self, frequency_hz: Reals) -> Complexes:
        """Without noise and ripple."""
        return self.fit.s11(frequency_hz)

    def cable_findings(self, taken_off: Adapter | None) -> list[Finding]:
        own_delay = max(_LONGEST_OWN_DELAY, 1 / self.resonance_hz)
        return cable_findings(self.fit.delay, own_delay, self.resonance_hz, taken_off)

    def band_hz(self) -> tuple[float, float]:
        """Where the antenna accepts at least half of what it does at resonance."""
        frequency = np.linspace(*self.fit.data.band_hz, 1001)
        accepted = 1 - np.abs(self.s11(frequency)) ** 2
        peak = np.interp(self.resonance_hz, frequency, accepted)
        return _span_around(frequency, accepted - peak / 2, self.resonance_hz)

    def budget(self, tolerances: Tolerances) -> Budget:
        """Of the resonance, the unloaded Q, the −10 dB bandwidth (NaN if the sweep has none), and 1 − |S11|² there."""
        budget = self.fit.budget(_figures, tolerances.connector * self.resonance_hz / ISM_HZ)
        # Where along the feed the antenna is taken to begin is a convention, and moves Q by its loss.
        feed_loss = 1 - float(np.abs(self.fit.background(np.array([self.resonance_hz])))[0])
        budget.add("feed", {"q": budget.values["q"] * feed_loss / 2})
        return budget


def _figures(fit: Resonator) -> dict[str, float]:
    frequency = np.linspace(*fit.data.band_hz, 801)
    magnitude = np.abs(fit.s11(frequency))
    # A parabola through the lowest three points of |S11|².
    lowest = (
        int(np.where(np.abs(frequency - fit.reference_hz) < fit.half_width_hz, magnitude, np.inf)[1:-1].argmin()) + 1
    )
    before, at, after = magnitude[lowest - 1 : lowest + 2] ** 2
    resonance = frequency[lowest] + (frequency[1] - frequency[0]) * np.clip(
        (before - after) / (2 * (before - 2 * at + after)), -1, 1
    )
    low, high = _span_around(frequency, _TEN_DB - magnitude, resonance)
    closed = magnitude[lowest] < _TEN_DB and frequency[0] < low and high < frequency[-1]
    return {
        "resonance": float(resonance),
        "q": fit.unloaded_q,
        "bandwidth": high - low if closed else np.nan,
        "accepted": 1 - float(np.abs(fit.s11(np.array([resonance])))[0]) ** 2,
    }


def _span_around(frequency: Reals, margin: Reals, centre: float) -> tuple[float, float]:
    """The nearest zero crossings of `margin` on either side, else the sweep's ends."""
    cross = np.flatnonzero(np.diff(margin > 0))
    at = frequency[cross] + (frequency[1] - frequency[0]) * margin[cross] / (margin[cross] - margin[cross + 1])
    return float(max(at[at < centre], default=frequency[0])), float(min(at[at > centre], default=frequency[-1]))
