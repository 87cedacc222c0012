"""Fitting a resonator to a trace: one resonance first, then each mode that the ripple cannot explain."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...simulators.em.cap import Cap
from ...simulators.em.errors import InputError
from ...simulators.em.findings import ghz
from ..reflection import Dip, Reflection
from ..ripple import ECHO_DELAYS, RIPPLE_SPAN_HZ, Ripple, TraceErrors
from .resonator import Resonator
from .starts import rational_start, typical_slope, with_likeliest_mode

USUAL_REACH = 2.0  # half-bandwidths to each side
_LONGEST_REACH = 12.0
POOR_MISFIT = 0.08  # RMS, in S11; twice what the worst calibration in use leaves
_WIDEST_REACH = 0.25  # of the frequency
_POINTS_A_HALF_WIDTH, _LEAST_POINTS, _MOST_POINTS = 20, 100, 300
_MOST_MODES = 6
_LEAST_MODE_Q, _NARROW_MODE_Q = 40, 500
_LEAST_MODE_EFFECT = 0.02  # on S11, at some point
# What a mode must add to the log of the likelihood. Noise alone gives about 7 somewhere in a window.
_EVIDENCE_WHERE_EXPECTED, _EVIDENCE_ELSEWHERE = 12.0, 20.0
# The first fit weighs all points alike, since the modes that it lacks are no ripple.
_FIRST_NOISE = 0.1


class _Judged(NamedTuple):
    fit: Resonator
    evidence: float  # the log of its likelihood, less what its modes must add to that


def fit_resonator(
    trace: Reflection,
    dip: Dip,
    least_ripple: float,
    *,
    echo_delay: float | None = None,
    also_hz: float | None = None,
    cap: Cap | None = None,
    reach: float | None = None,
) -> Resonator:
    """The resonance at `dip`, from the trace within `reach` half-bandwidths of it and of `also_hz`.

    `least_ripple` and `echo_delay` are what is known of the bench already. The second comes from the fit in free
    space, so a trace with it is one under a cap.
    """
    half_width, centres = dip.width_hz / 2, (dip.hz, also_hz or dip.hz)
    reach_hz = min((reach or _reach_showing_ripple(trace, dip)) * half_width, _WIDEST_REACH * dip.hz)
    window = trace.within(min(centres) - reach_hz, max(centres) + reach_hz).averaged(1001)
    # Points are skipped, not averaged, since a mean across a narrow mode follows no model.
    count = round(_POINTS_A_HALF_WIDTH * np.ptp(window.band_hz) / half_width)
    data, slope = window.thinned(min(max(count, _LEAST_POINTS), _MOST_POINTS)), typical_slope(window)
    judge, usual = _Judge(least_ripple, cap), Ripple(least_ripple, echo_delay or ECHO_DELAYS[1])
    with np.errstate(all="ignore"):  # a start may be far out
        plain = rational_start(data, dip, slope, 1)
        if plain is None:
            raise _no_resonance(trace, dip)
        errors = TraceErrors.of(plain.modelled, _FIRST_NOISE, usual)
        best = judge.fitted(replace(plain, errors=errors))
        # Free space has no modes. They are sought there only to tell what else a trace that does not fit may be.
        if echo_delay or not (best.evidence > -math.inf and best.fit.misfit < POOR_MISFIT):
            best = judge.with_modes(best)
            # A mode that splits the resonance is too strong to be added to it afterwards.
            for order in (2, 3, 4):
                if best.evidence > -math.inf and best.fit.is_within(usual):
                    break
                if split := rational_start(data, dip, slope, order):
                    rival = judge.with_modes(judge.fitted(replace(split, errors=errors)))
                    best = max(best, rival, key=lambda each: each.evidence)
        if best.evidence == -math.inf:
            raise _no_resonance(trace, dip)
        choices = (
            TraceErrors.of(best.fit.modelled, _FIRST_NOISE, usual._replace(delay=delay))
            for delay in ([echo_delay] if echo_delay else ECHO_DELAYS)
        )
        errors, _ = max((each.likeliest(best.fit.residual, least_ripple) for each in choices), key=lambda pair: pair[1])
        final = judge.fitted(replace(best.fit, errors=errors))
    return (final if final.evidence > -math.inf else best).fit.with_ripple_as_seen()


def _reach_showing_ripple(trace: Reflection, dip: Dip) -> float:
    """A sharp resonance spans too little of the ripple. So look further, but not up to another resonance."""
    others = [abs(each.hz - dip.hz) for each in trace.dips(dip.prominence / 3) if abs(each.hz - dip.hz) > dip.width_hz]
    reach_hz = min([RIPPLE_SPAN_HZ / 2, *(distance / 2 for distance in others)])
    return min(max(2 * reach_hz / dip.width_hz, USUAL_REACH), _LONGEST_REACH)


@dataclass(frozen=True)
class _Judge:
    least_ripple: float
    cap: Cap | None

    def with_modes(self, best: _Judged) -> _Judged:
        while len(best.fit.mode_terms) < _MOST_MODES and best.evidence > -math.inf:
            start_with_more = with_likeliest_mode(best.fit, _EVIDENCE_WHERE_EXPECTED / 2)
            if start_with_more is None:
                break
            more = self.fitted(start_with_more)
            if not (more.evidence > best.evidence and _last_mode_shows(more.fit, best.fit)):
                break
            best = more
        return best

    def fitted(self, start: Resonator) -> _Judged:
        """The ripple that a fit leaves sets its weights, so both are found twice."""
        fit, likelihood = start, -math.inf
        for _ in range(2):
            if not np.isfinite(fit.residual).all():
                return _Judged(start, -math.inf)
            fit = fit.refitted()
            errors, likelihood = fit.errors.likeliest(fit.residual, self.least_ripple)
            fit = replace(fit, errors=errors)
        if not (fit.loaded_q > 0 and math.isfinite(likelihood)):
            return _Judged(fit, -math.inf)
        places = fit.reference_hz + fit.mode_terms[:, 1] * fit.half_width_hz
        return _Judged(fit, likelihood - sum(self._evidence_needed(fit, complex(place)) for place in places))

    def _evidence_needed(self, fit: Resonator, place_hz: complex) -> float:
        """For a mode at this frequency, with its half-width as the imaginary part."""
        low, high = fit.data.band_hz + np.array([-0.1, 0.1]) * fit.half_width_hz
        # A wide mode, or one outside the data, would trade against the antenna's own loss.
        widest = min(fit.half_width_hz, fit.reference_hz / (2 * _LEAST_MODE_Q))
        if not (abs(place_hz.imag) < widest and low < place_hz.real < high):
            return math.inf
        predicted = self.cap.nearest_mode(place_hz.real) if self.cap else None
        return (
            _EVIDENCE_WHERE_EXPECTED if predicted and predicted.distance(place_hz.real) < 0.01 else _EVIDENCE_ELSEWHERE
        )


def _last_mode_shows(fit: Resonator, without: Resonator) -> bool:
    """Ripple can never pass for a narrow mode. A wide one must stand well clear of it."""
    coupling, place = fit.mode_terms[-1]
    is_wide = abs(place.imag) * fit.half_width_hz > fit.reference_hz / (2 * _NARROW_MODE_Q)
    if is_wide and coupling.real < abs(coupling.imag):  # a cavity's is nearly real and positive
        return False
    least = max(_LEAST_MODE_EFFECT, 2 * fit.errors.ripple.level * is_wide)
    return bool(np.abs(fit.residual - without.residual).max() > least)


def _no_resonance(trace: Reflection, dip: Dip) -> InputError:
    return InputError(
        f"The dip of {trace.name} at {ghz(dip.hz)} does not have the shape of a resonance. Does the sweep reach a "
        "bandwidth or more to each side of it?"
    )
