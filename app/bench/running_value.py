"""The answer at each live sweep, and whether it has settled."""

from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from skrf import Network

from ..errors import InputError
from ..views.elements import Curve, Plot

_SWEEPS_KEPT = 60
SWEEPS_TO_SETTLE = 4


class Glance(NamedTuple):
    """One quantity from one sweep."""

    symbol: str
    value: float
    steady_within: float  # its range over the last few sweeps
    form: str  # for `str.format`


@dataclass(frozen=True)
class Reading(Plot):
    """The first quantity over the last sweeps. `headline` has the newest values, or why there are none."""

    headline: str = ""
    is_settled: bool = False


class RunningValue:
    def __init__(self, glance: Callable[[Network], Sequence[Glance]]) -> None:
        self._glance = glance
        self._seen: deque[Sequence[Glance]] = deque(maxlen=_SWEEPS_KEPT)

    def after(self, network: Network) -> Reading:
        try:
            newest = self._glance(network)
            if not np.isfinite([each.value for each in newest]).all():
                raise InputError("this trace gives none.")
        except InputError as error:
            self._seen.clear()
            return Reading("Running value", "Sweep", "", (), headline=f"No value yet: {error}")
        self._seen.append(newest)
        values = np.array([[each.value for each in found] for found in self._seen])
        is_steady = (np.ptp(values[-SWEEPS_TO_SETTLE:], axis=0) <= [each.steady_within for each in newest]).all()
        is_settled = bool(is_steady) and len(values) >= SWEEPS_TO_SETTLE
        state = "settled" if is_settled else "watching…" if is_steady else "still moving"
        told = ", ".join(f"{each.symbol} {each.form.format(each.value)}" for each in newest)
        curve = Curve("", np.arange(1.0 - len(values), 1), values[:, 0])
        # So that noise does not fill the plot.
        middle, half = values[-1, 0], max(3 * newest[0].steady_within, 1.1 * np.abs(values[:, 0] - values[-1, 0]).max())
        span = round(middle - half, 2) - 0.01, round(middle + half, 2) + 0.01
        return Reading(
            "Running value",
            "Sweep (0 is the last)",
            newest[0].symbol,
            (curve,),
            span,
            (1 - _SWEEPS_KEPT, 0),
            headline=f"{told}: {state}",
            is_settled=is_settled,
        )
