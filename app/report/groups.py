"""Which results are averaged together, and their statistics."""

import hashlib
import math
import statistics
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from ...calibration import Quantity
from ...calibration.study import Agreement, Pooled, compare, pool
from ...simulators.em.materials import Conductor
from ..bench.solver import Solver
from ..files.names import slug
from ..methods.catalog import METHODS
from ..project import Result, Sample
from ..views.quantities import stored_quantity
from .contents import Contents
from .dimensions import label_key
from .parts import DAMAGED, origin_marks

# Quantities, by their keys in a result's values.
RESISTANCE, CONDUCTIVITY = "sheet_resistance_ohm", "conductivity_s_per_m"
_FOUND_IN_STEP = {1: ("permittivity", "loss_tangent"), 2: ("permittivity", RESISTANCE)}
_OF_MATERIALS = {
    "permittivity": ("εr", "permittivity"),
    "loss_tangent": ("tanδ", "loss tangent"),
    RESISTANCE: ("Rs (Ω/sq)", "sheet resistance"),
}


def studied() -> dict[str, Solver]:
    """The solvers whose results are averaged, by name."""
    return {each.name: each for method in METHODS.values() for each in method.solvers if each.in_study}


def material_methods() -> list[str]:
    """Their means stand side by side, and the first two are compared."""
    return [name for name, solver in studied().items() if not solver.averaged]


def found_keys(result: Result) -> tuple[str, ...]:
    """What was found. A value that was held or given is not, and is not averaged."""
    solver = studied().get(result.method)
    return _FOUND_IN_STEP.get(result.summary.values.get("step", 0)) or tuple(solver.averaged if solver else ())


def symbol_of(key: str) -> str:
    return _words_for(key)[0]


def name_of(key: str) -> str:
    return _words_for(key)[1]


def _words_for(key: str) -> tuple[str, str]:
    return _OF_MATERIALS.get(key) or next(each.averaged[key] for each in studied().values() if key in each.averaged)


class Member(NamedTuple):
    """A result that counts in the study."""

    sample: Sample
    result: Result
    damaged: bool

    @property
    def values(self) -> dict[str, Any]:
        return self.result.summary.values

    @property
    def at_hz(self) -> float:
        return self.values.get("at_hz") or self.values["resonance_hz"]["value"]

    def quantity(self, key: str) -> Quantity | None:
        return stored_quantity(self.values, key)


@dataclass(frozen=True)
class Series:
    """One quantity by one method."""

    key: str
    method: str
    known: tuple[tuple[Member, Quantity], ...]
    undetermined: tuple[Member, ...]
    pooled: Pooled | None

    @property
    def mean(self) -> Quantity | None:
        return self.pooled.mean if self.pooled else None

    @property
    def outliers(self) -> list[tuple[Member, Quantity]]:
        return [self.known[index] for index in self.pooled.outliers] if self.pooled else []


@dataclass(frozen=True)
class Group:
    """Results for one material, conductor, step and conductor model, all of one origin. Only materials have steps."""

    identity: str  # tells apart groups that have one title
    material: str
    conductor: str
    step: int | None  # 1 holds the conductor and finds the loss tangent; 2 does the reverse
    model: str | None  # of the conductor: bulk or sheet
    members: tuple[Member, ...]

    @property
    def title(self) -> str:
        subject = self.material or f"{self.members[0].sample.name} (material not stated)"
        detail = f"step {self.step}, {self.model} conductor" if self.step else self.methods[0]
        return ", ".join(filter(None, (subject, self.conductor, detail)))

    @property
    def name(self) -> str:
        return f"study-{slug(self.title)}-{hashlib.sha256(self.identity.encode()).hexdigest()[:6]}"

    @property
    def origin(self) -> tuple[str, ...]:
        return origin_marks(self.members[0].result.simulated, self.members[0].result.replayed)

    @property
    def marks(self) -> tuple[str, ...]:
        return self.origin + (DAMAGED,) * any(member.damaged for member in self.members)

    @property
    def methods(self) -> list[str]:
        return list(dict.fromkeys(member.result.method for member in self.members))

    @property
    def keys(self) -> tuple[str, ...]:
        return found_keys(self.members[0].result)

    @cached_property
    def at_hz(self) -> float:
        """Where resistance and conductivity are stated: at the frequency of its first method."""
        return statistics.median(member.at_hz for member in self.by(self.methods[0]))

    @cached_property
    def series(self) -> dict[tuple[str, str], Series]:
        return {(key, method): self._series(key, method) for key in self.keys for method in self.methods}

    def by(self, method: str) -> list[Member]:
        return [member for member in self.members if member.result.method == method]

    def quantity(self, member: Member, key: str) -> Quantity | None:
        """With a bulk conductor's resistance scaled to the group's frequency."""
        found = member.quantity(key)
        if found and key == RESISTANCE and self.model == "bulk":
            skin_effect = math.sqrt(self.at_hz / member.at_hz)
            return found.mapped(found.value * skin_effect, skin_effect)
        return found

    def conductivity(self, resistance: Quantity | None) -> Quantity | None:
        """σ goes as 1/Rs², so a mean of conductivities would be ruled by the sample with the least loss."""
        if resistance is None or resistance.value <= 0:
            return None
        value = Conductor(resistance.value, at_hz=self.at_hz).conductivity
        return resistance.mapped(value, -2 * value / resistance.value)

    def agreement(self, key: str) -> Agreement | None:
        """The first method's mean less the second's."""
        first, second = (
            self.series[key, each].mean if each in self.methods else None for each in material_methods()[:2]
        )
        return compare(first, second) if first and second else None

    def _series(self, key: str, method: str) -> Series:
        found = [(member, self.quantity(member, key)) for member in self.by(method)]
        known = tuple((member, quantity) for member, quantity in found if quantity)
        undetermined = tuple(member for member, quantity in found if not quantity)
        return Series(key, method, known, undetermined, pool([each for _, each in known]) if known else None)


def newest_results(contents: Contents) -> list[Member]:
    """One for each sample and method. A simulation or a replay never displaces a measurement."""
    order = list(studied())
    newest = {
        (result.sample, result.method, result.simulated, result.replayed): result
        for result in contents.results
        if result.method in order and result.id not in contents.successors and not contents.sample_of(result).archived
    }
    members = (
        Member(contents.sample_of(result), result, bool(contents.faults_of(result.captures)))
        for result in newest.values()
    )
    return sorted(members, key=lambda member: (member.result.method != order[0], member.sample.id))


def group_results(members: list[Member]) -> list[Group]:
    fits = {member.sample.id: member.values for member in members if "step" in member.values}
    gathered: dict[tuple[Any, ...], list[Member]] = {}
    for member in (member for member in members if found_keys(member.result)):
        sample, result = member.sample, member.result
        # An efficiency has no step of its own, but the sample's fit says what it is made of.
        told = member.values if "step" in member.values else fits.get(sample.id, {})
        conductor = label_key(sample.conductor) or (told and f"step {told['step']}, {told['conductor']}")
        labels = (label_key(sample.material), conductor) if label_key(sample.material) and conductor else (sample.id,)
        step, model = member.values.get("step"), member.values.get("conductor")
        gathered.setdefault((labels, step, model, result.simulated, result.replayed, found_keys(result)), []).append(
            member
        )
    groups = []
    for key, each in gathered.items():
        sample, (_, step, model, *_) = each[0].sample, key
        groups.append(
            Group(repr(key[:-1]), sample.material.strip(), sample.conductor.strip(), step, model, tuple(each))
        )
    return sorted(groups, key=lambda group: (group.origin, not group.step, label_key(group.material), group.step or 0))
