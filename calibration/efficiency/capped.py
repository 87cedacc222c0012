"""The antenna under one cap, and the efficiency that follows from it."""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ...simulators.em.arrays import Reals
from ...simulators.em.cap import Cap
from ...simulators.em.errors import InputError
from ...simulators.em.findings import Finding, ghz, ghz_range
from ..reflection import Dip, Reflection
from ..uncertainty import Budget, Quantity
from .cap_size import cap_advice, predicted_mode_findings
from .fitting import POOR_MISFIT, USUAL_REACH, fit_resonator
from .forms import from_circle
from .free_space import FreeSpace
from .resonator import CoupledMode, Resonator

_FARTHEST_SHIFT = 0.2  # of the resonance under a cap
_LEAST_LOOP = 0.5
LEAST_LIKELY_EFFICIENCY = 0.09  # laying an antenna on the plate changes its loss by nearly this much
_WIDE_REACH = 5.0  # half-bandwidths
# Relative changes of the feed's coupling: what a cap does by itself, and what is no longer the same antenna.
_USUAL_COUPLING_CHANGE, _MOST_COUPLING_CHANGE = 0.1, 0.7
_USUAL_U, _MOST_U = 0.02, 0.15
# Correlation between the ripple in free space and under the cap. It drifts as the cable is moved.
_SHARED_RIPPLE = 0.85
_LEAKY_MODE_Q = 200
_LEAKY_FEED_LOSS = 0.015  # of |S11| off resonance
_MOST_DELAY_CHANGE = 0.25e-9
_SIGNIFICANT = 2.5  # standard uncertainties


@dataclass(frozen=True)
class Capped:
    """One capped trace, its fitted model, and the efficiency by that cap alone."""

    trace: Reflection
    cap: Cap | None
    fit: Resonator
    modes: tuple[CoupledMode, ...]
    efficiency: Quantity  # without the errors of the method itself
    fits: bool
    findings: tuple[Finding, ...]

    @property
    def is_disturbed(self) -> bool:
        return any(mode.disturbs for mode in self.modes)

    def curve(self, free: FreeSpace, frequency_hz: Reals) -> Reals:
        return _efficiency(free.fit, self.fit, frequency_hz)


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


def solve_cap(free: FreeSpace, trace: Reflection, cap: Cap | None, connector: float) -> Capped:
    dip = _capped_dip(free, trace)
    capped = _solved(free, trace, cap, dip, USUAL_REACH, connector)
    # A strong mode near the window's edge shows in these ways, and can be fitted only from further out.
    if (
        not capped.fit.is_within(free.fit.errors.ripple)
        or _coupling_change(free, capped.fit) > _USUAL_COUPLING_CHANGE
        or (capped.is_disturbed and capped.efficiency.u > _USUAL_U)
    ):
        wider = _solved(free, trace, cap, dip, _WIDE_REACH, connector)
        capped = min(capped, wider, key=lambda each: (not each.fits, each.efficiency.u))
    return replace(capped, findings=tuple(_findings(free, capped)))


def _solved(free: FreeSpace, trace: Reflection, cap: Cap | None, dip: Dip, reach: float, connector: float) -> Capped:
    ripple = free.fit.errors.ripple
    fit = fit_resonator(
        trace, dip, ripple.level, echo_delay=ripple.delay, also_hz=free.resonance_hz, cap=cap, reach=reach
    )

    def efficiency(free_fit: Resonator, capped_fit: Resonator, *, reclaim: bool = True) -> dict[str, float]:
        return {"efficiency": float(_efficiency(free_fit, capped_fit, np.array([free.resonance_hz]), reclaim)[0])}

    by_free, by_capped = (lambda varied: efficiency(varied, fit)), partial(efficiency, free.fit)
    budget = Budget(efficiency(free.fit, fit))
    parts = [
        each.budget(figure, connector).quantity("efficiency").budget
        for each, figure in ((free.fit, by_free), (fit, by_capped))
    ]
    variances = {source: sum(part.get(source, 0.0) ** 2 for part in parts) for source in [*parts[0], *parts[1]]}
    variances["ripple"] = variances.get("ripple", 0.0) + 2 * _SHARED_RIPPLE * free.fit.ripple_covariance(
        by_free, fit, by_capped
    )
    for source, variance in variances.items():
        budget.add(source, {"efficiency": math.sqrt(max(variance, 0))})
    value, modes, change = budget.values["efficiency"], tuple(fit.modes()), _coupling_change(free, fit)
    # A relative error in the ratio of loss to radiation moves the efficiency by this much of it.
    sensitivity = abs(value * (1 - value))
    budget.add("cap modes", {"efficiency": (efficiency(free.fit, fit, reclaim=False)["efficiency"] - value) / 2})
    budget.add("cap modes", {"efficiency": 0.05 * sensitivity * min(sum(mode.pull for mode in modes), 1)})
    # A cap that changes how the feed couples has changed the currents too, and with them the loss.
    budget.add("currents under the cap", {"efficiency": sensitivity * math.hypot(0.03, change / 2)})
    found = budget.quantity("efficiency")
    of_the_fit = math.hypot(*(u for source, u in found.budget.items() if source != "analyzer and connector"))
    fits = (
        fit.misfit < max(POOR_MISFIT, 2 * free.fit.misfit) and change < _MOST_COUPLING_CHANGE and of_the_fit < _MOST_U
    )
    return Capped(trace, cap, fit, modes, found, fits, ())


def _efficiency(free: Resonator, capped: Resonator, frequency_hz: Reals, reclaim: bool = True) -> Reals:
    with np.errstate(all="ignore"):  # a fit that fails may be anything
        # Off resonance the antenna is the same with and without the cap, so a turn between the two is the cable's.
        turn = np.exp(1j * np.angle(capped.background(frequency_hz) / free.background(frequency_hz)))
        return from_circle(free.s11(frequency_hz) * turn, capped.circle(frequency_hz, reclaim=reclaim))


def _coupling_change(free: FreeSpace, fit: Resonator) -> float:
    return abs(free.fit.external_q / fit.external_q - 1)


def _capped_dip(free: FreeSpace, trace: Reflection) -> Dip:
    """With the width that the resonance has in free space, since ripple and modes leave that of the dip vague."""
    width_hz = free.fit.hz / free.fit.loaded_q
    trace.require_resolved(free.resonance_hz, width_hz)
    near = [dip for dip in trace.dips(0.0005) if abs(dip.hz / free.resonance_hz - 1) < _FARTHEST_SHIFT]
    # A very efficient antenna absorbs next to nothing under the cap, but its loop is there.
    if not near and trace.excursion() > _LEAST_LOOP:
        return Dip(free.resonance_hz, width_hz, 0, 0)
    if not near:
        raise InputError(
            f"There is no resonance near {ghz(free.resonance_hz)} in {trace.name}. Is the antenna connected, and "
            "does the cap touch it?"
        )
    return replace(max(near, key=lambda dip: dip.weight), width_hz=width_hz)


def _findings(free: FreeSpace, capped: Capped) -> list[Finding]:
    name, findings = capped.trace.name, []
    if not capped.fits:
        message = (
            f"The resonator model does not pin down {name} (it misses by {capped.fit.misfit:.3f} RMS), so that trace "
            "gives no efficiency. Is it the same antenna? Sweep wider, with more points, or take a smaller cap."
        )
        return [Finding("poor-fit", message)]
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
    if capped.efficiency.value < LEAST_LIKELY_EFFICIENCY:
        message = (
            f"{name} shows hardly less loss than {free.trace.name}, which makes the efficiency only "
            f"{capped.efficiency.value:.2f}. Was the cap on in the one, and off in the other?"
        )
        return [*findings, Finding("little-cap-effect", message)]
    changes = _feed_changes(free, capped.fit)
    longer = changes["delay"]
    if abs(longer.value) > _MOST_DELAY_CHANGE + _SIGNIFICANT * longer.u:
        message = (
            f"The way to the antenna is {abs(longer.value) * 1e9:.1f} ns {'longer' if longer.value > 0 else 'shorter'} "
            f"in {name} than in free space, there and back, so the two traces do not share one feed and its loss. "
            "Measure both through the same cable or bulkhead."
        )
        return [*findings, Finding("feed-differs", message)]
    if seen := _sign_of_a_leak(free, capped, changes["magnitude"]):
        message = (
            f"The cap in {name} seems to leak: {seen}. A leak counts as loss, so the efficiency reads low. Clean the "
            "rim, weigh the cap down, and measure again."
        )
        findings.append(Finding("cap-leak", message))
    return findings


def _feed_changes(free: FreeSpace, fit: Resonator) -> dict[str, Quantity]:
    """Of the feed's delay and of |S11| off resonance, from free space to the cap."""

    def feed(each: Resonator) -> dict[str, float]:
        return {"delay": each.delay, "magnitude": float(np.abs(each.background(np.array([free.resonance_hz])))[0])}

    before, after = free.fit.budget(feed), fit.budget(feed)
    return {
        name: Quantity(value - before.values[name], {"free": before.quantity(name).u, "cap": after.quantity(name).u})
        for name, value in after.values.items()
    }


def _sign_of_a_leak(free: FreeSpace, capped: Capped, magnitude_change: Quantity) -> str | None:
    for number, mode in enumerate(capped.modes):
        if mode.q < _LEAKY_MODE_Q and mode.pull > 0.01:
            damping = capped.fit.budget(lambda fit, number=number: {"1/Q": 1 / fit.modes()[number].q}).quantity("1/Q")
            if damping.value > _SIGNIFICANT * damping.u + 0.5 / _LEAKY_MODE_Q:
                return f"its mode at {ghz(mode.hz)} has a Q of only {mode.q:.0f}"
    predicted = capped.cap.nearest_mode(free.resonance_hz) if capped.cap else None
    if predicted and predicted.dipolar and not predicted.distance(free.resonance_hz) and not capped.modes:
        return f"a cap of its size has its {predicted.name} mode on the resonance, and only a leak would hide that"
    if not capped.fit.is_within(free.fit.errors.ripple):
        return "the trace strays from a resonance by more than ripple does, as with a mode that a leak has damped"
    if -magnitude_change.value > max(_LEAKY_FEED_LOSS, _SIGNIFICANT * magnitude_change.u):
        return "off resonance the antenna loses more under it than in the open"
    return None
