"""The one way in which every method states and propagates its uncertainty.

First-order propagation of independent influences (the GUM's). The models are numerical fits, so an influence's effect
is found by moving it by one standard uncertainty and solving again.

GTC keeps signed components too, but knows an influence by an id that is new in each process. Ours must be the same in
results that were stored years apart, so they go by name.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Self

import numpy as np

from ..simulators.em.arrays import Reals
from ..simulators.em.errors import require_at_least

# Errors that each sample draws anew. Any other source is taken as shared, which is the safe side for a new one.
_OWN_SOURCES = frozenset(
    {
        *("noise", "noise and misfit", "noise and cap loss"),
        *("lengths", "widths", "gaps", "cloth", "connectors", "unlike launches", "disagreement of the lines"),
        *("symmetry", "patch length", "patch width", "inset and feed", "over- or under-coupling"),
    }
)


@dataclass(frozen=True)
class Effect:
    """The error in a value if one influence is truly a standard uncertainty above what was assumed."""

    source: str  # the row of the budget in which it counts
    influence: str
    size: float
    shared: bool  # by the samples of a study, rather than drawn anew for each
    signed: bool  # False where it stands for many influences, as noise does, and `size` is their root sum of squares

    @classmethod
    def spread(cls, source: str, size: float) -> Self:
        return cls(source, source, abs(size), source not in _OWN_SOURCES, signed=False)


@dataclass(frozen=True)
class Quantity:
    """A value and its budget: the standard uncertainty that each named source adds to it, in the value's unit.

    `effects` tells the same in more detail, with signs. Left out, each source is one effect of unknown sign.
    """

    value: float
    budget: Mapping[str, float] = field(default_factory=dict)
    effects: tuple[Effect, ...] = field(default=(), compare=False, repr=False)

    def __post_init__(self) -> None:
        # `replace` may have changed the budget and left the effects.
        if not math.isclose(math.hypot(*(effect.size for effect in self.effects)), self.u, rel_tol=1e-6):
            object.__setattr__(self, "effects", tuple(Effect.spread(*row) for row in self.budget.items()))

    @classmethod
    def of(cls, value: float, effects: Iterable[Effect]) -> Self:
        """With its largest source first. What is left out is rounding error."""
        effects = tuple(effects)
        largest = max((abs(effect.size) for effect in effects), default=0.0)
        effects = tuple(effect for effect in effects if effect.size and not abs(effect.size) < 1e-9 * largest)
        budget: dict[str, float] = {}
        for effect in effects:
            budget[effect.source] = math.hypot(budget.get(effect.source, 0.0), effect.size)
        return cls(float(value), dict(sorted(budget.items(), key=lambda row: -row[1])), effects)

    @property
    def u(self) -> float:
        """The combined standard uncertainty."""
        return math.hypot(*self.budget.values())

    def mapped(self, value: float, slope: float) -> "Quantity":
        """A function of this quantity, given its value and derivative."""
        effects = (replace(each, size=each.size * (slope if each.signed else abs(slope))) for each in self.effects)
        return Quantity(value, {source: abs(slope) * u for source, u in self.budget.items()}, tuple(effects))


@dataclass(frozen=True)
class Tolerances:
    """Standard uncertainties of a bench with hand-cut samples. Lengths are in metres, the rest are fractions."""

    length: float = 0.3e-3  # metres, each length
    width: float = 0.2e-3  # metres, each width and each coplanar gap
    height: float = 0.03  # relative, since cloth gives under the gauge
    connector: float = 0.003  # change in a connection's transmission or reflection, at 2.45 GHz
    held: float = 0.1  # relative, of the loss tangent or surface resistance that is taken as known
    efficiency: float = 0.02  # of an efficiency that is given without its own
    ripple: float = 0.0  # RMS error of a full reflection after calibration, at least; the traces may show more
    cloth: float = 0.01  # relative, of εr from one line's piece to the next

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
        self._effects: dict[str, dict[tuple[str, str], Effect]] = {name: {} for name in values}

    def add(self, source: str, effects: Mapping[str, float], influence: str | None = None) -> None:
        """Effects of one standard uncertainty. Those of a named `influence` keep their sign; the rest of a source's
        add in quadrature.
        """
        for name, size in effects.items():
            effect = Effect.spread(source, size)
            self.include(name, replace(effect, influence=influence, size=size, signed=True) if influence else effect)

    def add_in_order(self, source: str, effects: Reals, influence: str | None = None) -> None:
        """As `add`, with one effect for each of `values`."""
        self.add(source, dict(zip(self.values, effects.tolist(), strict=True)), influence)

    def add_shifted(self, source: str, shifted: Mapping[str, float]) -> None:
        """The values as they come out with the source moved by one standard uncertainty."""
        self.add(source, {name: value - self.values[name] for name, value in shifted.items()})

    def include(self, name: str, effect: Effect) -> None:
        key = effect.source, effect.influence
        if known := self._effects[name].get(key):
            both = known.size + effect.size if effect.signed else math.hypot(known.size, effect.size)
            effect = replace(effect, size=both)
        self._effects[name][key] = replace(effect, size=float(effect.size))

    def quantity(self, name: str) -> Quantity:
        return Quantity.of(self.values[name], self._effects[name].values())
