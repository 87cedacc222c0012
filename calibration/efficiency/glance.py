"""A first look at a capped trace, quick enough to follow live sweeps."""

from dataclasses import replace
from functools import cached_property

import numpy as np
from skrf import Network

from ...simulators.em.cap import Cap
from ...simulators.em.errors import InputError
from ..adapter import Adapter
from ..reflection import Reflection
from ..uncertainty import Tolerances
from .capped import LEAST_LIKELY_EFFICIENCY, Capped, require_comparable, solve_cap
from .free_space import FreeSpace


class CapGlance:
    """Free space is fitted once."""

    def __init__(self, free_space: Network, cap: Cap, adapter: Network | None) -> None:
        self._free_space, self._cap, self._adapter = free_space, cap, adapter
        self._last: Capped | None = None

    def efficiency(self, capped: Network) -> float:
        trace = self._at_antenna(capped, "The trace")
        require_comparable(self._free, trace)
        if followed := self._followed(trace):
            efficiency = float(followed.curve(self._free, np.array([self._free.resonance_hz]))[0])
        else:
            solved = solve_cap(self._free, trace, self._cap, Tolerances().connector)
            if not solved.fits:
                raise InputError("the trace is not one plain resonance.")
            self._last, efficiency = solved, solved.efficiency.value
        if efficiency < LEAST_LIKELY_EFFICIENCY:
            self._last = None
            raise InputError("it shows as much loss as in free space. Is the cap on?")
        return efficiency

    def _followed(self, trace: Reflection) -> Capped | None:
        """The last full solution, refitted, if that suits this sweep as well. The search for modes is slow."""
        if self._last is None or self._last.trace.band_hz != trace.band_hz:
            return None
        last = self._last.fit
        fit = replace(last, data=replace(last.data, s11=trace.at(last.data.frequency_hz))).refitted()
        return replace(self._last, fit=fit) if fit.misfit < 1.5 * last.misfit + last.errors.noise else None

    @cached_property
    def _free(self) -> FreeSpace:
        return FreeSpace.of(self._at_antenna(self._free_space, "The free-space trace"))

    def _at_antenna(self, network: Network, name: str) -> Reflection:
        trace = Reflection.of(network, name)
        return Adapter.of(self._adapter, trace.band_hz).removed_from(trace) if self._adapter else trace
