"""A plan's steps, checked and unrolled into tasks: one for each sample and round."""

import hashlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ...calibration import Finding
from ...drivers import RequestError, SweepSettings
from ..bench.inputs.declared import Values, idle_findings, updated
from ..bench.inputs.material import KNOWN
from ..bench.setup_steps import NARROW_SWEEP, WIDE_SWEEP
from ..bench.solver import SOLVERS, Solver
from ..errors import InputError
from ..files.kit import read_kit
from ..files.toml_models import as_word, likely, validated
from ..methods.catalog import METHODS
from ..methods.sweep import extreme_keys
from . import schema
from .samples import PlannedSample

_DEEPEST_REPEAT = 4


@dataclass(frozen=True)
class Task:
    """One step on one sample, in one round of its repeats."""

    key: str  # stays the same when other steps, or this one's limits, are edited
    title: str
    step: schema.StepEntry
    sample: PlannedSample | None = None
    sweep: tuple[SweepSettings, tuple[int, ...]] | None = None
    uses: Mapping[str, str] = field(default_factory=dict)  # the keys of earlier tasks, by what they supply
    not_before: tuple[str, float] | None = None  # a clock, and the seconds since it began

    @property
    def solver(self) -> Solver | None:
        return _solver_of(self.step)

    @property
    def needs_hands(self) -> bool:
        step = self.step
        if isinstance(step, schema.CalibrateStep):
            return step.method != "recall" or step.verify is not None
        return not self.solver.follows if self.solver else bool(getattr(step, "text", None))

    def values(self, from_step_one: Values) -> dict[str, Any]:
        """Of its solver's inputs. `from_step_one` is used if the step takes its loss tangent from another."""
        assert self.solver
        assert self.sample
        given = schema.values_in(self.step, schema.step_inputs(self.solver))
        if getattr(self.step, "loss_tangent_from", None):
            if given.keys() & {"loss_tangent", "known_u"}:
                raise InputError(
                    "'loss_tangent_from' supplies the loss tangent and its uncertainty; give neither beside it."
                )
            given |= from_step_one
        return updated(self.solver.inputs, self.sample.record.dimensions, given)


# In place of what an earlier step has yet to find.
_SOME_LOSS_TANGENT = {"loss_tangent": 0.0}


def _solver_of(step: schema.StepEntry) -> Solver | None:
    return next((solver for solver in SOLVERS.values() if solver.plan_step == step.do), None)


class TaskList:
    def __init__(self, samples: Mapping[str, PlannedSample], folder: Path, where: str) -> None:
        self.tasks: list[Task] = []
        self.findings: list[Finding] = []
        self._samples, self._folder, self._where = samples, folder, where
        self._calibrated: tuple[SweepSettings, tuple[int, ...]] | None = None
        self._places: dict[str, str] = {}  # where each id was given
        self._latest: dict[str, list[Task]] = {}  # by id
        self._solved: dict[tuple[Solver | None, str], Task] = {}  # the latest, by solver and sample
        self._seen: dict[str, int] = {}
        self._corrected_ports: set[int] = set()  # by the analyzer itself, as far as the plan shows

    def add_steps(self, tables: list[dict[str, Any]], place: str, round_name: str) -> None:
        models = schema.step_models()
        for number, table in enumerate(tables, 1):
            here, kind = f"{place}{number}", str(as_word(table.get("do", "")))
            where = f"{self._where}, step {here}"
            if kind not in models:
                raise InputError(f"{where}: 'do' cannot be {table.get('do', '')!r}. {likely(kind, models)}")
            step = validated(models[kind], table | {"do": kind}, f"{where} ({kind})")
            if step.id and self._places.setdefault(step.id, here) != here:
                raise InputError(f"{where}: the id '{step.id}' is already that of step {self._places[step.id]}.")
            if isinstance(step, schema.RepeatStep):
                self._add_rounds(step, here, round_name)
                continue
            try:
                tasks = list(self._tasks_of(step, round_name))
            except (InputError, RequestError) as error:
                raise InputError(f"{where} ({kind}): {error}") from error
            self._latest[step.id or ""] = tasks
            self._add(tasks)

    def _add(self, tasks: list[Task]) -> None:
        self.tasks += tasks
        if len(self.tasks) > schema.MOST_TASKS:
            raise InputError(f"{self._where} unrolls to more than {schema.MOST_TASKS} tasks.")

    def _add_rounds(self, step: schema.RepeatStep, here: str, outer: str) -> None:
        where = f"{self._where}, step {here} (repeat)"
        if (step.count is None) == (step.duration is None) or (step.duration is not None and not step.every):
            raise InputError(f"{where}: give 'count', with or without 'every'; or 'every' and 'duration'.")
        count = step.count or int((step.duration or 0) / (step.every or 1) + 1e-9) + 1
        if here.count(".") >= _DEEPEST_REPEAT or count > schema.MOST_TASKS:
            raise InputError(f"{where}: at most {schema.MOST_TASKS} rounds, and repeats {_DEEPEST_REPEAT} deep.")
        clock = self._key(step.model_copy(update={"step": []}), None)
        for number in range(count):
            first = len(self.tasks)
            self.add_steps(step.step, f"{here}.", f"{outer}, round {number + 1}")
            if step.every:
                wait = Task(
                    f"{clock}-{number}", f"Wait for round {number + 1}", step, not_before=(clock, number * step.every)
                )
                self.tasks.insert(first, wait)

    def _key(self, step: schema.StepEntry, sample: PlannedSample | None) -> str:
        content = step.model_dump_json(exclude={"limits"}, exclude_defaults=True) + (
            sample.record.name if sample else ""
        )
        digest = hashlib.sha256(content.encode()).hexdigest()[:12]
        self._seen[digest] = self._seen.get(digest, 0) + 1
        return f"{step.do}-{digest}-{self._seen[digest]}"

    def _tasks_of(self, step: schema.StepEntry, round_name: str) -> Iterator[Task]:
        sweep = self._sweep_of(step) if isinstance(step, schema.Sweeping) else None
        self._check_options(step, sweep)
        title = step.do.replace("-", " ").capitalize()
        if not isinstance(step, schema.OnSamples):
            key = self._key(step, None)
            yield Task(
                key,
                title + round_name,
                step,
                sweep=sweep,
                not_before=(key, step.time) if isinstance(step, schema.WaitStep) else None,
            )
            return
        for sample in self._chosen(step):
            task = Task(
                self._key(step, sample),
                f"{title}: {sample.record.name}{round_name}",
                step,
                sample,
                sweep,
                self._uses(step, sample),
            )
            if task.solver:
                values = task.values(_SOME_LOSS_TANGENT)
                inputs, given = task.solver.build(values), schema.values_in(step, schema.step_inputs(task.solver))
                self.findings += idle_findings(task.solver.inputs, given, values, in_plan=True)
                if sweep:
                    task.solver.check_sweep(inputs, sweep[0])
            self._solved[task.solver, sample.record.name] = task
            yield task

    def _sweep_of(self, step: schema.Sweeping) -> tuple[SweepSettings, tuple[int, ...]]:
        """What is not given is as last calibrated."""
        procedure = METHODS[solver.sample_kind].procedure() if (solver := _solver_of(step)) else None
        count = len(procedure.ports) if procedure else None
        usual = (WIDE_SWEEP, (1, 2)) if isinstance(step, schema.CalibrateStep) else (NARROW_SWEEP, (1,))
        settings, ports = self._calibrated or ((procedure.sweep, procedure.ports) if procedure else usual)
        values = (step.start, step.stop, step.points, step.if_bandwidth, step.power, step.averages)
        settings = replace(
            settings, **{key: value for key, value in zip(vars(settings), values, strict=True) if value is not None}
        )
        settings.check()
        ports = step.ports or ports[:count]
        if len(set(ports)) != (count or len(ports)):
            raise InputError(f"it needs {count or 'different'} port{'s' * (count != 1)}, but has {list(ports)}.")
        if isinstance(step, schema.CalibrateStep):
            self._calibrated = settings, ports
        return settings, ports

    def _check_options(self, step: schema.StepEntry, sweep: tuple[SweepSettings, tuple[int, ...]] | None) -> None:
        if isinstance(step, schema.PromptStep):
            self._corrected_ports.clear()  # it may ask for the correction to be switched off
        if isinstance(step, schema.CalibrateStep) and sweep:
            if step.method == "software" and self._corrected_ports.intersection(sweep[1]):
                raise InputError(
                    "an earlier step has switched the analyzer's own correction on, and data must not be corrected "
                    "twice. Keep to one way of calibrating, or put a prompt before this to switch it off."
                )
            self._corrected_ports.update(sweep[1] if step.method in ("ecal", "mechanical") else ())
            if needed := {"mechanical": "kit", "software": "kit", "recall": "name"}.get(step.method):
                if getattr(step, needed) is None:
                    raise InputError(f"the method '{step.method}' needs '{needed}'.")
                if step.method == "software":
                    read_kit(self._folder / str(step.kit))
            if step.verify == "thru" and len(sweep[1]) < 2:
                raise InputError("a thru needs two ports.")
        if isinstance(step, schema.OnSamples):
            known = solver.limit_keys if (solver := _solver_of(step)) else extreme_keys(len(sweep[1]) if sweep else 0)
            for key, limit in step.limits.items():
                if key not in known:
                    raise InputError(f"there is no value '{key}' to set a limit on. {likely(key, known)}")
                given = [bound for bound in (limit.min, limit.max) if bound is not None]
                if not given or given != sorted(given):
                    raise InputError(f"the limit on '{key}' needs 'min', 'max', or both in that order.")

    def _chosen(self, step: schema.OnSamples) -> list[PlannedSample]:
        def suits(sample: PlannedSample) -> bool:
            return not (solver := _solver_of(step)) or sample.suits(solver)

        if isinstance(step, schema.SweepStep) and not (self._samples or step.samples):
            return [PlannedSample.of({"name": step.id or "Sweep"}, self._where)]
        for name in step.samples or ():
            if name not in self._samples:
                raise InputError(f"there is no sample '{name}'. {likely(name, self._samples)}")
            if not suits(self._samples[name]):
                raise InputError(f"the sample '{name}' is not of the kind that this step measures.")
        chosen = [sample for name in step.samples or self._samples if suits(sample := self._samples[name])]
        for label in ("material", "conductor"):
            if wanted := getattr(step, label):
                known = dict.fromkeys(getattr(sample.record, label) for sample in chosen)
                chosen = [sample for sample in chosen if getattr(sample.record, label).casefold() == wanted.casefold()]
                if not chosen:
                    raise InputError(f"no sample for it has the {label} '{wanted}'. {likely(wanted, known)}")
        if not chosen:
            raise InputError("the plan has no sample of the kind that this step measures.")
        if isinstance(step, schema.SweepStep) and len(chosen) > 1 and not step.text:
            raise InputError(
                "several samples need 'text', to ask for each to be connected; else name one in 'samples'."
            )
        return chosen

    def _uses(self, step: schema.OnSamples, sample: PlannedSample) -> dict[str, str]:
        uses, record, solver = {}, sample.record, _solver_of(step)
        if solver and (earlier := solver.follows):
            if (earlier, record.name) not in self._solved:
                raise InputError(f"no '{earlier.plan_step}' step has measured '{record.name}' before it.")
            uses[earlier.name] = self._solved[earlier, record.name].key
        if source := getattr(step, "loss_tangent_from", None):
            if source not in self._latest:
                raise InputError(f"no earlier step has the id '{source}'. {likely(source, filter(None, self._latest))}")
            found = [
                task
                for task in self._latest[source]
                if task.solver and KNOWN[0] in task.solver.inputs
                if task.values(_SOME_LOSS_TANGENT)["loss_tangent"] is None
                if task.sample and task.sample.record.material.casefold() == record.material.casefold()
            ]
            if len(found) != 1:
                raise InputError(
                    f"'{source}' must find the loss tangent of just one sample of the material of '{record.name}', "
                    f"but finds {len(found)}."
                )
            uses["loss_tangent"] = found[0].key
        return uses
