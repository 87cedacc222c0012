"""The antenna under one cap, and the efficiency that follows from it."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ...simulators.em.arrays import Reals
from ...simulators.em.cap import Cap
from ...simulators.em.errors import InputError
from ...simulators.em.findings import Finding, ghz, ghz_range
from ..reflection import Dip, Reflection
from ..uncertainty import Budget, Quantity
from .cap_size import cap_advice, predicted_mode_findings
from .fitting import fit_resonator
from .forms import from_circle
from .free_space import FreeSpace
from .resonator import CoupledMode, Resonator

_FARTHEST_SHIFT = 0.2  # of the resonance under a cap
_LEAKY_MODE_Q = 200
POOR_MISFIT = 0.02  # RMS, in S11


@dataclass(frozen=True)
class Capped:
    """One capped trace, its fitted model, and the efficiency by that cap alone."""

    trace: Reflection
    cap: Cap | None
    fit: Resonator
    modes: tuple[CoupledMode, ...]
    efficiency: Quantity  # with the errors that are this cap's own
    findings: tuple[Finding, ...]

    @property
    def fits(self) -> bool:
        return self.fit.misfit < POOR_MISFIT and self.efficiency.u < 0.15

    @property
    def is_disturbed(self) -> bool:
        return any(mode.disturbs for mode in self.modes)

    def curve(self, free: FreeSpace, frequency_hz: Reals) -> Reals:
        return from_circle(free.s11(frequency_hz), self.fit.circle(frequency_hz))


def require_comparable(free: FreeSpace, trace: Reflection) -> None:
    low, high = trace.band_hz
    if not low < free.resonance_hz < high:
        overlap = low < free.trace.band_hz[1] and high > free.trace.band_hz[0]
        raise InputError(
            f"{'The resonance lies outside the capped sweep' if overlap else 'The bands do not overlap'}: the antenna "
            f"resonates at {ghz(free.resonance_hz)}, and {trace.name} covers {ghz_range(low, high)}."
        )
    if np.array_equal(trace.s11, free.trace.s11):
        raise InputError(f"{trace.name} and {free.trace.name} hold the same data: it is the same file twice.")


def solve_cap(free: FreeSpace, trace: Reflection, cap: Cap | None) -> Capped:
    fit = fit_resonator(trace, _capped_dip(free, trace), free.resonance_hz)
    at = np.array([free.resonance_hz])
    free_s11 = free.s11(at)

    def efficiency(resonator: Resonator, *, reclaim: bool = True) -> dict[str, float]:
        with np.errstate(all="ignore"):  # a fit that fails may vary without bound
            return {"efficiency": float(from_circle(free_s11, resonator.circle(at, reclaim=reclaim))[0])}

    budget = Budget(efficiency(fit))
    value = budget.values["efficiency"]
    for varied in fit.variations():
        budget.add_shifted("noise and misfit", efficiency(varied))
    budget.add("noise and misfit", {"efficiency": fit.misfit / (1 - abs(free_s11[0]) ** 2)})
    modes = tuple(fit.modes())
    # A relative error in the ratio of loss to radiation moves the efficiency by this much of it.
    sensitivity = abs(value * (1 - value))
    budget.add("cap modes", {"efficiency": (efficiency(fit, reclaim=False)["efficiency"] - value) / 2})
    budget.add("cap modes", {"efficiency": 0.05 * sensitivity * min(sum(mode.pull for mode in modes), 1)})
    # A cap that changes how the feed couples has changed the currents too, and with them the loss.
    budget.add(
        "currents under the cap",
        {"efficiency": sensitivity * math.hypot(0.03, (free.fit.external_q / fit.external_q - 1) / 2)},
    )
    capped = Capped(trace, cap, fit, modes, budget.quantity("efficiency"), ())
    return replace(capped, findings=tuple(_findings(free, capped)))


def _capped_dip(free: FreeSpace, trace: Reflection) -> Dip:
    trace.require_resolved(free.resonance_hz, 2 * free.fit.half_width_hz)
    near = [dip for dip in trace.dips(0.0005) if abs(dip.hz / free.resonance_hz - 1) < _FARTHEST_SHIFT]
    if not near:
        raise InputError(
            f"There is no resonance near {ghz(free.resonance_hz)} in {trace.name}. Is the antenna connected, and "
            "does the cap touch it?"
        )
    dip = max(near, key=lambda dip: dip.weight)
    # Half of a split resonance is narrower than the whole, which is at least as wide as the feed makes it.
    dip = replace(dip, width_hz=max(dip.width_hz, free.fit.hz / free.fit.external_q))
    trace.require_resolved(dip.hz, dip.width_hz)
    return dip


def _findings(free: FreeSpace, capped: Capped) -> list[Finding]:
    name, findings = capped.trace.name, []
    if capped.is_disturbed:
        mode = max(capped.modes, key=lambda mode: mode.pull)
        predicted = capped.cap.nearest_mode(mode.hz) if capped.cap else None
        which = f" ({predicted.name})" if predicted and predicted.distance(mode.hz) < 0.02 else ""
        message = (
            f"In {name} a mode of the cap{which} at {ghz(mode.hz)} couples to the antenna. It was fitted and taken "
            f"out; the plain formulas fail here. {cap_advice(free.resonance_hz, capped.cap)}"
        )
        findings.append(Finding("cap-mode", message))
    elif capped.cap:
        findings += predicted_mode_findings(capped.cap, free.resonance_hz, 0)
    at = np.array([free.resonance_hz])
    lossier = float(np.abs(free.fit.background(at))[0] - np.abs(capped.fit.background(at))[0])
    damped = [mode for mode in capped.modes if mode.q < _LEAKY_MODE_Q and mode.pull > 0.01]
    if damped or lossier > 0.015:
        seen = (
            f"its mode at {ghz(damped[0].hz)} has a Q of only {damped[0].q:.0f}"
            if damped
            else "off resonance the antenna loses more under it than in the open"
        )
        message = (
            f"The cap in {name} seems to leak: {seen}. A leak counts as loss, so the efficiency reads low. Clean the "
            "rim, weigh the cap down, and measure again."
        )
        findings.append(Finding("cap-leak", message))
    if not capped.fits:
        message = (
            f"The resonator model does not pin down {name} (it misses by {capped.fit.misfit:.3f} RMS), so that trace "
            "gives no efficiency. Sweep wider, with more points and less noise, or take a smaller cap."
        )
        return [Finding("poor-fit", message)]
    return findings
