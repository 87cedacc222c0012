"""The two steps of every route to a material: what is held as known, and what comes out."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from ..simulators.em.errors import InputError, require_at_least, require_positive
from ..simulators.em.findings import Finding
from ..simulators.em.materials import COPPER_CONDUCTIVITY, Conductor, ConductorKind, Dielectric
from .uncertainty import Budget, Effect, Quantity, Tolerances

T = TypeVar("T")

# Relative. Beyond this, first-order propagation means little.
_VAGUEST_PERMITTIVITY = 0.2
# Over its resistance. A coating of 0.85 skin depths still has a flat resistance, but twice this reactance.
SHEET_REACTANCE = 0.25


@dataclass(frozen=True)
class KnownMaterial:
    """One sample cannot tell dielectric from conductor loss, so one of them is held.

    Step 1 holds the conductor (`conductivity` in S/m, or `sheet_resistance` in Ω per square at the result's
    frequency; copper if neither) and finds tanδ. Step 2 holds `loss_tangent` and finds the conductor.
    `conductor` is a `Conductor`'s kind: by default 'sheet' with a sheet resistance, and 'bulk' with a conductivity. In
    step 2 the method chooses, unless it is given.
    `u` is the standard uncertainty of the held value in its own unit; without it, `Tolerances.held` applies.
    """

    conductivity: float | None = None
    sheet_resistance: float | None = None
    loss_tangent: float | None = None
    conductor: ConductorKind | None = None
    u: float | None = None

    def __post_init__(self) -> None:
        if sum(v is not None for v in (self.conductivity, self.sheet_resistance, self.loss_tangent)) > 1:
            raise InputError(
                "Give one known value only: conductivity or sheet resistance to find the loss tangent, "
                "or the loss tangent to find the conductor."
            )
        if self.conductor not in (None, "bulk", "sheet"):
            raise InputError(f"The conductor is 'bulk' or 'sheet', not {self.conductor!r}.")
        if self.conductivity is not None:
            require_positive("conductivity", self.conductivity)
        for name, value in (
            ("sheet resistance", self.sheet_resistance),
            ("loss tangent", self.loss_tangent),
            ("uncertainty of the known value", self.u),
        ):
            if value is not None:
                require_at_least(name, value, 0)

    @property
    def step(self) -> int:
        return 1 if self.loss_tangent is None else 2

    @property
    def kind(self) -> ConductorKind:
        return self.conductor or ("bulk" if self.sheet_resistance is None else "sheet")

    @property
    def held_name(self) -> str:
        return "held conductor" if self.step == 1 else "held loss tangent"

    @property
    def loss_name(self) -> str:
        """What the method finds beside the permittivity."""
        return "loss tangent" if self.step == 1 else "sheet resistance"

    def held(self, at_hz: float) -> float:
        """Surface resistance in Ω per square at `at_hz` in step 1, loss tangent in step 2."""
        if self.loss_tangent is not None:
            return self.loss_tangent
        if self.sheet_resistance is not None:
            return self.sheet_resistance
        return Conductor.from_conductivity(self.conductivity or COPPER_CONDUCTIVITY, at_hz=at_hz).sheet_resistance

    def held_conductor(self, at_hz: float) -> Conductor:
        """Step 1's conductor."""
        return Conductor(self.held(at_hz), self.kind, at_hz)

    def held_u(self, at_hz: float, tolerances: Tolerances) -> float:
        """The standard uncertainty of `held`. Rs goes as 1/√σ, so it has half a conductivity's relative one."""
        if self.u is None:
            return tolerances.held * self.held(at_hz)
        if self.loss_tangent is None and self.sheet_resistance is None:
            return self.held(at_hz) * self.u / (2 * (self.conductivity or COPPER_CONDUCTIVITY))
        return self.u

    def split(self, loss: T, held: T) -> tuple[T, T]:
        """The found and the held value, as (loss tangent, surface resistance)."""
        return (loss, held) if self.step == 1 else (held, loss)

    def media(
        self, permittivity: float, loss: float, at_hz: float, *, held_shift: float = 0.0, causal: bool = False
    ) -> tuple[Dielectric, Conductor]:
        """Substrate and conductor for a trial value of the two unknowns."""
        loss_tangent, resistance = self.split(loss, self.held(at_hz) + held_shift)
        return Dielectric(permittivity, loss_tangent, causal, at_hz), Conductor(resistance, self.kind, at_hz)


def held_influence(known: KnownMaterial) -> str:
    """A name that all results share which hold this value."""
    given = (known.loss_tangent, known.sheet_resistance, known.conductivity, COPPER_CONDUCTIVITY)
    return f"{known.held_name} = {next(value for value in given if value is not None):.6g}"


def is_kind_open(known: KnownMaterial) -> bool:
    return known.step == 2 and known.conductor is None


def add_conductor_model(budget: Budget, kind: ConductorKind, with_the_other: Sequence[float]) -> Finding:
    """Where nothing tells sheet from bulk. `with_the_other` are the permittivity and the resistance by that kind."""
    # Half the difference, so that ±2u reaches the other answer.
    budget.add_in_order("conductor model", np.subtract(list(budget.values.values()), with_the_other) / 2, f"not {kind}")
    message = (
        f"These data do not tell a sheet from a bulk conductor. It was taken as a {kind}, as a coated fabric usually "
        "is, and the uncertainty covers both. If you know which it is, say so (--conductor)."
    )
    return Finding("conductor-assumed", message)


@dataclass(frozen=True)
class Material:
    """A method's answer at `at_hz`. What the data cannot give is None, and a finding says why.

    `permittivity` is relative, and `sheet_resistance` in Ω per square. Step 1 found the loss tangent and repeats
    the conductor that was held; step 2 the reverse.
    """

    at_hz: float
    step: int
    conductor: ConductorKind
    permittivity: Quantity | None
    loss_tangent: Quantity | None
    sheet_resistance: Quantity | None

    @property
    def conductivity(self) -> Quantity | None:
        """In S/m, of the bulk metal with this surface resistance at `at_hz`; None for a perfect conductor."""
        resistance = self.sheet_resistance
        if resistance is None or resistance.value <= 0:
            return None
        value = Conductor(resistance.value, self.conductor, self.at_hz).conductivity
        return resistance.mapped(value, -2 * value / resistance.value)


def state_material(
    known: KnownMaterial,
    tolerances: Tolerances,
    at_hz: float,
    permittivity: Quantity | None,
    loss: Quantity | None,
    remedy: str,
) -> tuple[Material, list[Finding]]:
    """Withhold what the data do not support, and say so. `remedy` names what would resolve the loss."""
    findings = []
    if permittivity is not None and not permittivity.value + 2 * permittivity.u >= 1:
        message = f"The permittivity comes out as {permittivity.value:.3f}, below air's. Check the dimensions."
        findings.append(Finding("permittivity-below-one", message))
        permittivity = loss = None
    if permittivity is not None and not permittivity.u < _VAGUEST_PERMITTIVITY * permittivity.value:
        message = (
            f"The data do not fix the permittivity ({permittivity.value:.2g} ± {permittivity.u:.2g}). Check the "
            f"dimensions, their tolerances and the {known.held_name}."
        )
        findings.append(Finding("permittivity-unresolved", message))
        permittivity = loss = None
    if loss is not None and not (math.isfinite(loss.u) and loss.value > 2 * loss.u):
        bound = loss.value + 2 * loss.u
        told = (
            f"All that can be said is that it lies below {bound:.2g}."
            if bound > 0
            else f"The {known.held_name} alone explains more loss than was measured: check it."
        )
        message = f"The {known.loss_name} cannot be told from zero ({loss.value:.2g} ± {loss.u:.2g}). {told} {remedy}"
        findings.append(Finding("loss-unresolved", message))
        loss = None
    held_u = known.held_u(at_hz, tolerances)
    held = Quantity.of(known.held(at_hz), [Effect("given", held_influence(known), -held_u, shared=True, signed=True)])
    return Material(at_hz, known.step, known.kind, permittivity, *known.split(loss, held)), findings
