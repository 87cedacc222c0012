"""From a free-space trace and any number of capped ones to one recommended efficiency."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from skrf import Network

from ...simulators.em.arrays import Reals
from ...simulators.em.cap import Cap
from ...simulators.em.errors import InputError
from ...simulators.em.findings import Finding, Trust, trust_in
from ...simulators.em.materials import ISM_HZ
from ..adapter import Adapter
from ..reflection import Reflection
from ..traces import frequency_findings
from ..uncertainty import Budget, Quantity, Tolerances
from .capped import Capped, require_comparable, solve_cap
from .fitting import POOR_MISFIT
from .free_space import FreeSpace
from .methods import Method, generalized, generalized_curve, methods_for

# The method takes the antenna to radiate through one mode, with the same currents under the cap. A launch radiates
# too. The ratio of loss to radiation is allowed this relative error, and the efficiency this absolute one.
_RATIO_ERROR = 0.05
_METHOD_FLOOR = 0.007
_LEAST_EFFICIENCY = 0.02  # within this of zero, the cap made no difference
_MOST_USEFUL_U = 0.04
_REMEDIES = {
    "ripple": "Calibrate again, at the antenna's connector.",
    "noise and misfit": "Take more points, or a lower IF bandwidth.",
    "cap modes": "Take a cap of another size.",
    "currents under the cap": "Take a cap of another size.",
    "adapter": "Measure the adapter again, as a two-port if you can.",
}


@dataclass(frozen=True)
class EfficiencyResult:
    """Values at the free-space resonance, and curves over the band in which they mean something.

    Efficiencies are fractions, and frequencies in hertz. `efficiency` is radiated over accepted power, and
    `total_efficiency` that times 1 − |S11|². `curve`, its uncertainty `curve_u`, and `total_curve` are the same at
    each of `frequency_hz`. Where the traces give no efficiency it is None, the curves are NaN, and a finding says why.
    """

    efficiency: Quantity | None
    total_efficiency: Quantity | None
    resonance_hz: Quantity
    unloaded_q: Quantity
    bandwidth_hz: Quantity | None  # at −10 dB
    band_hz: tuple[float, float]
    frequency_hz: Reals
    curve: Reals
    curve_u: Reals
    total_curve: Reals
    free: FreeSpace
    caps: tuple[Capped, ...]
    methods: tuple[Method, ...]
    findings: tuple[Finding, ...]

    @property
    def trust(self) -> Trust:
        return trust_in(self.findings)


def solve_efficiency(
    free_space: Network,
    capped: Sequence[Network],
    caps: Sequence[Cap | None] = (),
    tolerances: Tolerances = Tolerances(),
    *,
    adapter: Network | None = None,
) -> EfficiencyResult:
    """An antenna's radiation efficiency, as a fraction, from its S11 in free space and under each cap.

    The traces are one-ports, and need not share a grid. `caps` are the sizes in metres, one for each capped trace;
    they say where modes can be. Of the tolerances, `connector` and `ripple` count. `adapter` is what lay between the
    calibration plane and the antenna in every trace: a two-port, or S11 with its far end open or shorted.
    """
    if not capped:
        raise InputError("At least one capped trace is needed beside the one in free space.")
    if len(caps) not in (0, len(capped)):
        raise InputError(f"Give a cap size for each of the {len(capped)} capped traces, or for none.")
    in_the_open = Reflection.of(free_space, "the free-space trace")
    may_be_flat = len(capped) >= 3  # the positions of a sliding short, each read at one frequency
    traces = [Reflection.of(each, f"capped trace {n}", may_be_flat=may_be_flat) for n, each in enumerate(capped, 1)]
    taken_off = Adapter.of(adapter, in_the_open.band_hz) if adapter else None
    if taken_off:
        in_the_open, *traces = (taken_off.removed_from(trace) for trace in (in_the_open, *traces))
    free = FreeSpace.of(in_the_open, tolerances)
    for number, trace in enumerate(traces):
        require_comparable(free, trace)
        if any(np.array_equal(trace.s11, other.s11) for other in traces[:number]):
            raise InputError(f"{trace.name} repeats another capped trace: it is the same file twice.")
    connector = tolerances.connector * free.resonance_hz / ISM_HZ
    all_caps = generalized(free, traces)
    solved, findings = _solve_each(free, traces, caps or [None] * len(traces), connector, may_all_fail=all_caps.applies)
    used = _usable(free, solved, findings)
    findings += free.cable_findings(taken_off)
    findings += frequency_findings([free_space, *capped])
    band = free.band_hz()
    frequency = np.linspace(
        max(band[0], *(t.band_hz[0] for t in traces)), min(band[1], *(t.band_hz[1] for t in traces)), 101
    )

    if used:
        budget, weights = _combined(used, findings)
        curve = weights @ np.array([cap.curve(free, frequency) for cap in used])
    elif all_caps.applies and all_caps.value is not None:
        budget, curve = (
            _from_circle_alone(free, traces, all_caps.value, connector),
            generalized_curve(free, traces, frequency),
        )
    else:
        budget, curve = None, np.full(len(frequency), np.nan)
    accepted = 1 - float(np.abs(free.s11(np.array([free.resonance_hz])))[0]) ** 2
    if budget and taken_off:
        # Loss in front of a mismatched antenna is met again by what it reflects.
        loss_u = taken_off.loss_u(free.fit.errors.ripple.level, tolerances)
        budget.add(
            "adapter", {"efficiency": -budget.values["efficiency"] * loss_u * (2 / accepted - 1)}, "adapter's loss"
        )
    efficiency = _stated(budget, findings) if budget else None
    if efficiency is None:
        curve = np.full(len(frequency), np.nan)
    over_band, figures = 1 - np.abs(free.s11(frequency)) ** 2, free.budget(tolerances)
    bandwidth = figures.quantity("bandwidth")
    return EfficiencyResult(
        efficiency=efficiency,
        total_efficiency=_total(efficiency, figures.quantity("accepted")) if efficiency else None,
        resonance_hz=figures.quantity("resonance"),
        unloaded_q=figures.quantity("q"),
        bandwidth_hz=bandwidth if math.isfinite(bandwidth.value + bandwidth.u) else None,
        band_hz=(float(frequency[0]), float(frequency[-1])),
        frequency_hz=frequency,
        curve=curve,
        curve_u=(efficiency.u if efficiency else np.nan) * accepted / over_band,
        total_curve=curve * over_band,
        free=free,
        caps=tuple(solved),
        methods=(*(method for cap in solved for method in methods_for(free, cap)), all_caps),
        findings=tuple(findings),
    )


def _total(efficiency: Quantity, accepted: Quantity) -> Quantity:
    value = efficiency.value * accepted.value
    total = Budget({"total": value})
    for effect in efficiency.mapped(value, accepted.value).effects + accepted.mapped(value, efficiency.value).effects:
        total.include("total", effect)
    return total.quantity("total")


def _solve_each(
    free: FreeSpace, traces: Sequence[Reflection], caps: Sequence[Cap | None], connector: float, *, may_all_fail: bool
) -> tuple[list[Capped], list[Finding]]:
    solved, failures = [], []
    for trace, cap in zip(traces, caps, strict=True):
        try:
            solved.append(solve_cap(free, trace, cap, connector))
        except InputError as error:
            failures.append(error)
    if not solved and not may_all_fail:
        raise failures[0]
    findings = [Finding("cap-unused", f"{error} That trace has no value of its own.") for error in failures]
    if not free.fit.misfit < POOR_MISFIT or any(mode.disturbs for mode in free.fit.modes()):
        message = (
            f"{free.trace.name} is not one plain resonance. Is it the free-space trace, with nothing near the antenna? "
            "If so, the calibration may have left too much ripple."
        )
        findings.append(Finding("poor-fit", message))
    return solved, findings


def _usable(free: FreeSpace, solved: Sequence[Capped], findings: list[Finding]) -> list[Capped]:
    """Those caps that stopped some radiation."""
    used, left_out = [], []
    for cap in solved:
        name, efficiency = cap.trace.name, cap.efficiency
        if (
            efficiency.value < -max(_LEAST_EFFICIENCY, efficiency.u)
            and cap.fit.misfit < POOR_MISFIT
            and free.fit.unloaded_q > cap.fit.unloaded_q
        ):
            raise InputError(
                f"The antenna loses more in {name} than in {free.trace.name}, which would make its efficiency "
                f"{efficiency.value:.2f}. The free-space and capped traces look swapped."
            )
        if not cap.fits:
            left_out += cap.findings
        elif efficiency.value < max(_LEAST_EFFICIENCY, 2 * efficiency.u):
            message = (
                f"{name} shows no less loss than free space ({efficiency.value:.2f} ± {efficiency.u:.2f}). Was the cap "
                "on? If it was, the antenna radiates too little to measure."
            )
            left_out.append(Finding("no-cap-effect", message))
        else:
            findings += cap.findings
            used.append(cap)
    # A trace that is left out does not spoil the value from the others.
    findings += [replace(finding, level="caution") if used else finding for finding in left_out]
    # A cap under suspicion counts only for want of a better one.
    sound = [cap for cap in used if not any(finding.level != "note" for finding in cap.findings)]
    return sound or used


def _combined(caps: Sequence[Capped], findings: list[Finding]) -> tuple[Budget, Reals]:
    """The mean by each cap's own uncertainty, and its weights."""
    values, errors = np.transpose([(cap.efficiency.value, cap.efficiency.u) for cap in caps])
    weights = errors**-2 / np.sum(errors**-2)
    budget = Budget({"efficiency": float(weights @ values)})
    for source in dict.fromkeys(source for cap in caps for source in cap.efficiency.budget):
        effects = weights * [cap.efficiency.budget.get(source, 0.0) for cap in caps]
        # Only noise averages away: the caps share one bench, and may well be one cap.
        budget.add(source, {"efficiency": float(np.linalg.norm(effects, 2 if source == "noise and misfit" else 1))})
    best, worst = int(values.argmax()), int(values.argmin())
    if values[best] - values[worst] > 2.5 * math.hypot(errors[best], errors[worst]):
        budget.add("disagreement of the caps", {"efficiency": float(np.std(values, ddof=1))})
        told = ", ".join(f"{cap.efficiency.value:.3f} ± {cap.efficiency.u:.3f} from {cap.trace.name}" for cap in caps)
        message = (
            f"The caps disagree: {told}. A leak lowers the value, so check the contact in {caps[worst].trace.name}."
        )
        findings.append(Finding("caps-disagree", message))
    return budget, weights


def _from_circle_alone(free: FreeSpace, traces: Sequence[Reflection], value: float, connector: float) -> Budget:
    """The generalized form, for traces in which no resonance shows, as with a sliding short."""
    budget, at = Budget({"efficiency": value}), np.array([free.resonance_hz])
    for number, trace in enumerate(traces):
        # Each point's radius is uncertain by its noise, by that cap's own loss, by its connection and by ripple.
        moved = replace(
            trace, s11=trace.s11 * (1 - math.hypot(trace.noise, 0.005, 2 * connector, free.fit.errors.ripple.level))
        )
        others = [*traces[:number], moved, *traces[number + 1 :]]
        budget.add_shifted("noise and cap loss", {"efficiency": float(generalized_curve(free, others, at)[0])})
    return budget


def _stated(budget: Budget, findings: list[Finding]) -> Quantity | None:
    """With the errors that all caps share. A value outside 0 to 1 is never clipped."""
    value = budget.values["efficiency"]
    budget.add("method", {"efficiency": math.hypot(_RATIO_ERROR * value * (1 - value), _METHOD_FLOOR)}, "cap method")
    efficiency = budget.quantity("efficiency")
    if efficiency.u > _MOST_USEFUL_U:
        source = next(iter(efficiency.budget))
        message = (
            f"The efficiency is uncertain by {efficiency.u:.2f}, mostly from: {source}. {_REMEDIES.get(source, '')}"
        )
        if not any(finding.code == "caps-disagree" for finding in findings):
            findings.append(Finding("efficiency-uncertain", message.strip()))
    if 0 <= value <= 1:
        return efficiency
    message = (
        f"The efficiency comes out as {value:.3f} ± {efficiency.u:.3f}, outside 0 to 1. Check the calibration: a "
        "capped antenna cannot reflect more than it is sent."
    )
    is_near = 0 < value < 1 + efficiency.u
    findings.append(Finding("unphysical", message, "caution" if is_near else "unreliable"))
    return efficiency if is_near else None
