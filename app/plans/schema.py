"""What a plan's file may hold. It is data: nothing in it is evaluated."""

import re
from collections.abc import Iterable, Sequence
from functools import cache
from typing import Annotated, Any, Literal, Optional

from pydantic import BeforeValidator, Field, StrictBool, StringConstraints, create_model

from ..bench.inputs.declared import Input
from ..bench.inputs.material import EXACT, KNOWN
from ..bench.solver import SOLVERS, Solver
from ..errors import InputError
from ..files.toml_models import Frequency, Integer, Listed, Name, Names, Number, Strict, Word
from ..units import parse_number

MOST_TASKS = 20_000
MOST_SAMPLES = 2_000
MOST_POINTS = 100_001
LONGEST_WAIT_SECONDS = 366 * 86_400
_SECONDS = {"": 1, "s": 1, "min": 60, "h": 3600, "d": 86_400}


def _duration(value: Any) -> float:
    found = re.fullmatch(r"\s*([\d.,eE+-]+)\s*(s|min|h|d|)\s*", str(value))
    if not found:
        raise InputError(f"{value!r} is not a time. Write it like 30s, 10min, 2h or 1d.")
    return parse_number(found[1]) * _SECONDS[found[2]]


Text = Annotated[str, StringConstraints(strip_whitespace=True, max_length=2000)]
Count = Annotated[Integer, Field(ge=1)]
Duration = Annotated[float, BeforeValidator(_duration), Field(ge=0, le=LONGEST_WAIT_SECONDS)]


class SampleEntry(Strict):
    """What every sample has. Its sizes are the methods' to declare."""

    name: Name
    material: Text = ""
    conductor: Text = ""
    notes: Text = ""
    simulated_permittivity: Number = 1.6041
    simulated_loss_tangent: Number = 0.0089
    simulated_sheet_resistance: Number | None = None


class Limit(Strict):
    min: Number | None = None
    max: Number | None = None


class StepEntry(Strict):
    do: str
    id: Name | None = None


class Sweeping(StepEntry):
    start: Frequency | None = None
    stop: Frequency | None = None
    points: Annotated[Count, Field(le=MOST_POINTS)] | None = None
    if_bandwidth: Frequency | None = None
    power: Number | None = None
    averages: Count | None = None
    ports: Annotated[tuple[Count, ...], Listed, Field(min_length=1, max_length=2)] | None = None


class OnSamples(StepEntry):
    """All samples of the right kind, unless these narrow them down."""

    samples: Names | None = None
    material: Name | None = None
    conductor: Name | None = None
    limits: dict[str, Limit] = Field(default_factory=dict)


class CalibrateStep(Sweeping):
    method: Annotated[Literal["ecal", "mechanical", "software", "recall"], Word] = "ecal"
    kit: Name | None = None  # the analyzer's name for it; in software, a file
    name: Name | None = None  # of the calibration to recall
    verify: Annotated[Literal["all", "load", "thru"], Word] | None = None


class SweepStep(Sweeping, OnSamples):
    text: Text | None = None  # an instruction; without one the step needs no hands


class PromptStep(StepEntry):
    text: Text


class WaitStep(StepEntry):
    time: Duration


class RepeatStep(StepEntry):
    count: Annotated[Count, Field(le=MOST_TASKS)] | None = None
    every: Duration | None = None
    duration: Duration | None = None
    step: Annotated[list[dict[str, Any]], Field(min_length=1)]


def step_models() -> dict[str, type[StepEntry]]:
    """By their `do`."""
    solving = {solver.plan_step: _solving_step(solver) for solver in SOLVERS.values() if solver.plan_step}
    return {"calibrate": CalibrateStep, **solving} | {
        "sweep": SweepStep,
        "prompt": PromptStep,
        "wait": WaitStep,
        "repeat": RepeatStep,
    }


def step_inputs(solver: Solver) -> list[Input]:
    """A step that follows another takes its set-up from that."""
    return [each for each in solver.inputs if each.place == "solving" or (each.place == "setup" and not solver.follows)]


def values_in(entry: Strict, inputs: Iterable[Input]) -> dict[str, Any]:
    """Those that were given, in SI units."""
    given = {each: getattr(entry, each.name_in_plan) for each in inputs if each.name_in_plan in entry.model_fields_set}
    return {each.key: each.kind.from_plan(value) for each, value in given.items() if value is not None}


@cache
def sample_model(sizes: tuple[Input, ...]) -> type[SampleEntry]:
    return create_model("Sample", __base__=SampleEntry, **_keys(sizes))


@cache
def _solving_step(solver: Solver) -> type[StepEntry]:
    # The order of the keys enters each task's key, and must stay, or an interrupted run could not be resumed.
    inputs = step_inputs(solver)
    of_material = [each for each in inputs if each in KNOWN or each is EXACT or each.key == "tolerances"]
    source: dict[str, Any] = {"loss_tangent_from": (Name, None)} if KNOWN[0] in inputs else {}
    base = create_model("OnMaterial", __base__=OnSamples, **source, **_keys(of_material))
    others = _keys([each for each in inputs if each not in of_material])
    return create_model("Step", __base__=base if solver.follows else (Sweeping, base), **others)


def _keys(inputs: Sequence[Input]) -> dict[str, Any]:
    # A list with an item for each trace says how many to measure, so a step must give it.
    absent = {each: ... if each.place == "setup" and each.each else each.default for each in inputs}
    return {each.name_in_plan: (Optional[each.kind.in_plan], absent[each]) for each in inputs}  # noqa: UP045


class PlanFile(Strict):
    name: Name
    operator: Text = ""
    temperature: Number | None = None
    humidity: Annotated[Number, Field(ge=0, le=100)] | None = None
    allow_uncorrected: StrictBool = False
    simulated_bench: Annotated[Literal["clean", "lab", "worn", "hobby"], Word] = "clean"
    sample_tables: Names = ()
    sample: list[dict[str, Any]] = Field(default_factory=list, max_length=MOST_SAMPLES)
    step: Annotated[list[dict[str, Any]], Field(min_length=1)]
