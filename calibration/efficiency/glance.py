"""A first look at a capped trace, quick enough to follow live sweeps."""

from functools import cached_property

from skrf import Network

from ...simulators.em.cap import Cap
from ...simulators.em.errors import InputError
from ..adapter import Adapter
from ..reflection import Reflection
from ..uncertainty import Tolerances
from .capped import LEAST_LIKELY_EFFICIENCY, require_comparable, solve_cap
from .free_space import FreeSpace


class CapGlance:
    """Free space is fitted once."""

    def __init__(self, free_space: Network, cap: Cap, adapter: Network | None) -> None:
        self._free_space, self._cap, self._adapter = free_space, cap, adapter

    def efficiency(self, capped: Network) -> float:
        trace = self._at_antenna(capped, "The trace")
        require_comparable(self._free, trace)
        solved = solve_cap(self._free, trace, self._cap, Tolerances().connector)
        if not solved.fits:
            raise InputError("the trace is not one plain resonance.")
        if solved.efficiency.value < LEAST_LIKELY_EFFICIENCY:
            raise InputError("it shows as much loss as in free space. Is the cap on?")
        return solved.efficiency.value

    @cached_property
    def _free(self) -> FreeSpace:
        return FreeSpace.of(self._at_antenna(self._free_space, "The free-space trace"))

    def _at_antenna(self, network: Network, name: str) -> Reflection:
        trace = Reflection.of(network, name)
        return Adapter.of(self._adapter, trace.band_hz).removed_from(trace) if self._adapter else trace
