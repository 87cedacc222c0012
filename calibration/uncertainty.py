"""The one way in which every method states and propagates its uncertainty.

First-order propagation of independent sources (the GUM's). The models are numerical fits, so a source's effect
is found by moving it by one standard uncertainty and solving again.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Self

import numpy as np

from ..simulators.em.arrays import Reals
from ..simulators.em.errors import require_at_least

# Relative. A conductor's loss grows with the log of how sharp its edge is; this allows for a factor of three there.
CONDUCTOR_MODEL_ERROR = 0.05


@dataclass(frozen=True)
class Quantity:
    """A value and its budget: the standard uncertainty that each named source adds to it, in the value's unit."""

    value: float
    budget: Mapping[str, float] = field(default_factory=dict)

    @property
    def u(self) -> float:
        """The combined standard uncertainty."""
        return math.hypot(*self.budget.values())

    def mapped(self, value: float, slope: float) -> "Quantity":
        """A function of this quantity, given its value and derivative."""
        return Quantity(value, {source: abs(slope) * u for source, u in self.budget.items()})


@dataclass(frozen=True)
class Tolerances:
    """Standard uncertainties of a bench with hand-cut samples. Lengths are in metres, the rest are fractions."""

    length: float = 0.3e-3  # metres, each length
    width: float = 0.2e-3  # metres, each width
    height: float = 0.03  # relative, since cloth gives under the gauge
    connector: float = 0.003  # change in a connection's transmission or reflection, at 2.45 GHz
    held: float = 0.1  # relative, of the loss tangent or surface resistance that is taken as known
    efficiency: float = 0.02  # of an efficiency that is given without its own
    ripple: float = 0.0  # RMS error of a full reflection after calibration, at least; the traces may show more

    def __post_init__(self) -> None:
        for item in fields(self):
            require_at_least(f"{item.name} tolerance", getattr(self, item.name), 0)

    @classmethod
    def exact(cls) -> Self:
        """No tolerance at all, as suits simulated data: noise and the method's own error remain."""
        return cls(**{item.name: 0.0 for item in fields(cls)})


def least_squares_gain(jacobian: Reals) -> Reals:
    """How each fitted parameter answers a change in each residual."""
    norms = np.linalg.norm(jacobian, axis=0) + 1e-300
    return np.linalg.pinv(jacobian / norms) / norms[:, None]


class Budget:
    """Collects the effect of each source on several values at once."""

    def __init__(self, values: Mapping[str, float]) -> None:
        self.values = dict(values)
        self._effects: dict[str, dict[str, float]] = {name: {} for name in values}

    def add(self, source: str, effects: Mapping[str, float]) -> None:
        """Effects of one standard uncertainty. Repeats of a source add in quadrature."""
        for name, effect in effects.items():
            if effect:
                known = self._effects[name]
                known[source] = math.hypot(known.get(source, 0.0), effect)

    def add_in_order(self, source: str, effects: Reals) -> None:
        """As `add`, with one effect for each of `values`."""
        self.add(source, dict(zip(self.values, effects.tolist(), strict=True)))

    def add_shifted(self, source: str, shifted: Mapping[str, float]) -> None:
        """The values as they come out with the source moved by one standard uncertainty."""
        self.add(source, {name: value - self.values[name] for name, value in shifted.items()})

    def quantity(self, name: str) -> Quantity:
        largest_first = sorted(self._effects[name].items(), key=lambda effect: -effect[1])
        # What is left out is rounding error.
        return Quantity(
            float(self.values[name]), {source: u for source, u in largest_first if not u < 1e-9 * largest_first[0][1]}
        )
