"""Every published form on these data, each with whether its conditions are met."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...simulators.em.arrays import Reals
from ..reflection import Reflection
from . import forms
from .capped import Capped
from .free_space import FreeSpace

_TOLERATED_ANGLE = 10.0  # degrees on the Smith chart
_TOLERATED_FEED_LOSS = 0.03  # of the power, there and back
_LEAST_SPREAD = 0.05  # of the caps' reflections, in radii


@dataclass(frozen=True)
class Method:
    """One formula's efficiency. `why` says what makes it apply, or what speaks against it."""

    name: str
    trace: str | None  # None where it takes all caps
    value: float | None
    applies: bool
    why: str


def methods_for(free: FreeSpace, capped: Capped) -> list[Method]:
    at = np.array([free.resonance_hz])
    free_s11, capped_s11 = complex(free.s11(at)[0]), complex(capped.trace.at(at)[0])
    detuned = complex(capped.fit.background(at)[0])
    angle, feed_loss = abs(float(np.angle(detuned, deg=True))), 1 - abs(detuned) ** 2
    coupling_change = abs(free.fit.external_q / capped.fit.external_q - 1)
    current_ratio = abs((detuned - capped_s11) / (detuned - free_s11))
    mode = [(capped.is_disturbed, "a mode of the cap couples to the antenna")]
    feed = [
        (feed_loss > _TOLERATED_FEED_LOSS, f"it does not allow for the feed, which loses {feed_loss:.0%} off resonance")
    ]

    def method(name: str, value: float, holds: str, *objections: tuple[bool, str]) -> Method:
        against = "; ".join(reason for raised, reason in objections if raised)
        return Method(name, capped.trace.name, value, not against, against or holds)

    return [
        method(
            "resonator",
            capped.efficiency.value,
            "the fitted model allows for the feed, the shift of the resonance and the cap's modes",
            (not capped.fits, "the model does not fit the trace"),
        ),
        method(
            "series",
            forms.series(free_s11, capped_s11),
            "the resonance looks series at the reference plane",
            (angle > _TOLERATED_ANGLE, f"the locus is turned {angle:.0f}° from a series resonance"),
            *mode,
            *feed,
        ),
        method(
            "parallel",
            forms.parallel(free_s11, capped_s11),
            "the resonance looks parallel at the reference plane",
            (180 - angle > _TOLERATED_ANGLE, f"the locus is turned {180 - angle:.0f}° from a parallel resonance"),
            *mode,
            *feed,
        ),
        method(
            "rotated",
            forms.rotated(free_s11, capped_s11, detuned),
            "one resonance behind a low-loss feed",
            *mode,
            *feed,
        ),
        method(
            "q-ratio",
            forms.q_ratio(free.fit.unloaded_q, capped.fit.unloaded_q),
            "the cap leaves the stored energy alone",
            (coupling_change > 0.05, f"the cap changes the stored energy by {coupling_change:.0%}"),
            *feed,
        ),
        method(
            "reflection",
            forms.reflection(free_s11, capped_s11),
            "the antenna carries the same current with and without the cap",
            (abs(current_ratio - 1) > 0.02, f"the current under the cap is {current_ratio:.2f} times that in the open"),
            *mode,
        ),
    ]


def generalized_curve(free: FreeSpace, traces: Sequence[Reflection], frequency_hz: Reals) -> Reals:
    circle = forms.circle_through(np.array([trace.at(frequency_hz) for trace in traces]))
    with np.errstate(all="ignore"):
        return forms.from_circle(free.s11(frequency_hz), circle)


def generalized(free: FreeSpace, traces: Sequence[Reflection]) -> Method:
    if len(traces) < 3:
        return Method("generalized", None, None, False, "it needs three or more caps or positions of a short")
    at = np.array([free.resonance_hz])
    points = np.array([trace.at(at)[0] for trace in traces])
    circle = forms.circle_through(points)
    value = float(generalized_curve(free, traces, at)[0])
    # The lesser extent of the points: small if they bunch, or if only two of them differ.
    spread = np.linalg.svd([np.real(points - points.mean()), np.imag(points - points.mean())], compute_uv=False)[1]
    if not (np.isfinite(value) and spread > _LEAST_SPREAD * circle.radius):
        return Method(
            "generalized",
            None,
            value if np.isfinite(value) else None,
            False,
            "the caps' reflections lie too close together to fix a circle",
        )
    if np.abs(np.abs(points - circle.centre) - circle.radius).max() > 0.02 or abs(circle.centre) + circle.radius > 1.02:
        return Method(
            "generalized",
            None,
            value,
            False,
            "the caps' reflections lie on no passive circle, so the caps are not lossless",
        )
    return Method("generalized", None, value, True, "the caps' reflections fix a circle")
