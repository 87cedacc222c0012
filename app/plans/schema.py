"""What a plan's file may hold. It is data: nothing in it is evaluated."""

import re
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, StrictBool, StringConstraints

from ..errors import InputError
from ..files.toml_models import Number, Strict
from ..units import parse_frequency, parse_integer, parse_number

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


def _listed(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


def _word(value: Any) -> Any:
    return re.sub(r"[\s_]+", "-", value.strip().lower()) if isinstance(value, str) else value


Text = Annotated[str, StringConstraints(strip_whitespace=True, max_length=2000)]
Name = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=200)]
Frequency = Annotated[float, BeforeValidator(lambda value: parse_frequency(str(value)))]
Count = Annotated[int, BeforeValidator(lambda value: parse_integer(str(value))), Field(ge=1)]
Duration = Annotated[float, BeforeValidator(_duration), Field(ge=0, le=LONGEST_WAIT_SECONDS)]
Numbers = Annotated[tuple[Number, ...], BeforeValidator(_listed)]
Names = Annotated[tuple[Name, ...], BeforeValidator(_listed)]
Word = BeforeValidator(_word)
ConductorModel = Annotated[Literal["bulk", "sheet"], Word]


class SampleEntry(Strict):
    """Millimetres. With `lengths` it is a set of lines; with `length`, a patch; with neither, anything else."""

    name: Name
    material: Text = ""
    conductor: Text = ""
    notes: Text = ""
    height: Number | None = None
    lengths: Numbers | None = None
    widths: Numbers | None = None
    thickness: Number = 0.0
    length: Number | None = None
    width: Number | None = None
    feed_length: Number | None = None
    inset_depth: Number | None = None
    inset_gap: Number | None = None
    feed_width: Number | None = None
    ground_length: Number | None = None
    ground_width: Number | None = None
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
    ports: Annotated[tuple[Count, ...], BeforeValidator(_listed), Field(min_length=1, max_length=2)] | None = None


class OnSamples(StepEntry):
    """All samples of the right kind, unless these narrow them down."""

    samples: Names | None = None
    material: Name | None = None
    conductor: Name | None = None
    limits: dict[str, Limit] = Field(default_factory=dict)


class Fitting(OnSamples):
    conductivity: Number | None = None
    sheet_resistance: Number | None = None
    loss_tangent: Number | None = None
    loss_tangent_from: Name | None = None
    known_u: Number | None = None
    conductor_model: ConductorModel | None = None
    tolerances: dict[str, Number] = Field(default_factory=dict)


class CalibrateStep(Sweeping):
    method: Annotated[Literal["ecal", "mechanical", "software", "recall"], Word] = "ecal"
    kit: Name | None = None  # the analyzer's name for it; in software, a file
    name: Name | None = None  # of the calibration to recall
    verify: Annotated[Literal["all", "load", "thru"], Word] | None = None


class LinesStep(Sweeping, Fitting):
    method: Annotated[Literal["direct", "kriging", "pointwise"], Word] = "direct"
    dielectric: Annotated[Literal["auto", "causal", "constant"], Word] = "auto"
    at: Frequency | None = None
    band: Annotated[tuple[Frequency, ...], Field(min_length=2, max_length=2)] | None = None


class CapStep(Sweeping, OnSamples):
    caps: Annotated[Names, Field(min_length=1, max_length=20)]
    plate: StrictBool = False
    adapter: StrictBool = False


class PatchFitStep(Fitting):
    method: Annotated[Literal["direct", "kriging"], Word] = "direct"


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


STEP_KINDS: dict[str, type[StepEntry]] = {
    "calibrate": CalibrateStep,
    "lines": LinesStep,
    "cap": CapStep,
    "patch-fit": PatchFitStep,
    "sweep": SweepStep,
    "prompt": PromptStep,
    "wait": WaitStep,
    "repeat": RepeatStep,
}


def step_kind(table: dict[str, Any]) -> str:
    return str(_word(table.get("do", "")))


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
