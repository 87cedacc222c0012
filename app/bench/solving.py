"""The one way to a stored result. Wizards, plans, replay and solving again all come here."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any

from ...calibration import Finding
from ..errors import InputError
from ..project import Capture, Project, Result, Sample, Verdict
from ..project.records import standing
from ..views.elements import Summary
from .acquire import sweep_findings
from .assumption_checks import copper_findings, step_one_findings
from .captured import Captured
from .inputs.declared import Values, flat, updated
from .inputs.material import USUAL_TOLERANCES, found_loss_tangent
from .solver import SOLVERS, Monitor, Solver, T

Limits = Mapping[str, tuple[float | None, float | None]]
ByRole = Mapping[str, Sequence[Captured]]
SIMULATED_FINDING = Finding("simulated", "These values come from simulated data, not from a measurement.")
_REPLAY_FINDING = Finding("replay", "This is a replay of recorded sweeps, not a new measurement.")


@dataclass(frozen=True)
class Problem:
    """All that a result is solved from. `old` is the result that it will supersede."""

    sample: Sample
    solver: Solver
    captured: Sequence[Captured]
    inputs: Any
    old: Result | None = None
    findings: Sequence[Finding] = ()  # on how it was put together

    @classmethod
    def of(cls, sample: Sample, solver: Solver, by_role: ByRole, values: Values, old: Result | None) -> "Problem":
        needless = {each.replaces for each in solver.inputs if each.replaces and values.get(each.key) is not None}
        captured, flags = solver.in_order({role: each for role, each in by_role.items() if role not in needless})
        values = {**values, **flags, **{each.key: None for each in solver.inputs if each.each in needless}}
        inputs = solver.build(values)
        if hasattr(inputs, "ripple"):  # as the bench's verification found it
            inputs = replace(inputs, ripple=max(each.capture.sweep.ripple or 0.0 for each in captured))
        return cls(sample, solver, captured, inputs, old)

    @property
    def captures(self) -> list[Capture]:
        return [each.capture for each in self.captured]

    @property
    def values(self) -> dict[str, Any]:
        return flat(self.solver.inputs, asdict(self.inputs))

    @property
    def is_solved(self) -> bool:
        """Whether the old result is this very one."""
        old, captures = self.old, tuple(capture.id for capture in self.captures)
        is_alike = old and (old.captures, old.revision) == (captures, self.solver.revision)
        return bool(old and is_alike and self.solver.inputs_of(old) == self.inputs)


@dataclass(frozen=True)
class _Solved:
    problem: Problem
    found: Any
    summary: Summary


def solve_and_store(
    project: Project,
    problem: Problem,
    monitor: Monitor = Monitor(),
    *,
    limits: Limits | None = None,
    run_key: str | None = None,
    update: bool = False,
) -> Result:
    """The old result stays, and lends its limits. With `update`, the results that rest on it are superseded too.

    All are solved before any is stored, so a failure changes nothing.
    """
    if problem.old and _holds(problem.values, problem.old):
        raise InputError("That loss tangent is this sample's own result. Step 2 takes it from another sample.")
    solved = _solve(problem, monitor)
    updates = list(_updates(project, solved, monitor)) if update else []
    renewed = [each.problem.old for each in updates if each.problem.old]
    olds = [old for old in (problem.old, *renewed) if old]
    behind = [each for old in olds for each in resting_on(project, old) if each.id not in {r.id for r in renewed}]
    advice = "This one gives no loss tangent for them" if update else "To update them, solve this with --update"
    told = (
        ("dependents-updated", renewed, "These rested on the old result, and were solved again too: {}."),
        ("dependents-outdated", behind, f"These rest on the old result: {{}}. {advice}."),
    )
    notes = [Finding(code, message.format(listed(project, results))) for code, results, message in told if results]
    result = _store(project, replace(solved, summary=solved.summary.with_findings(notes)), limits, run_key)
    for each in updates:
        _store(project, each, None, None)
    return result


def resting_on(project: Project, old: Result) -> list[Result]:
    """The results that rest on it, or still on one that it has superseded."""
    results = {each.id: each for each in project.results()}
    current, lineage = standing(list(results.values())), [old]
    while earlier := results.pop(lineage[-1].supersedes or "", None):
        lineage.append(earlier)
    return [each for each in current if each.id != old.id and any(_rests_on(each, source) for source in lineage)]


def outdated(results: Sequence[Result]) -> list[Result]:
    """Those that stand, but rest on one that does not."""
    current = standing(results)
    superseded = {each.id: each for each in results}
    for each in current:
        del superseded[each.id]
    doubted = (each for each in current if any(_rests_on(each, source) for source in superseded.values()))
    return [each for each in doubted if not any(_rests_on(each, source) for source in current)]


def _rests_on(result: Result, source: Result) -> bool:
    """It follows the source from its captures, or holds the loss tangent that the source found."""
    if not (solver := SOLVERS.get(result.method)):
        return False
    if solver.follows and (solver.follows.name, result.sample) == (source.method, source.sample):
        by_role = solver.follows.by_role(solver.follows.values_of(source), source.captures)
        return solver.in_order(by_role)[0] == list(result.captures)
    return _holds(solver.values_of(result), source)


def _holds(values: Values, source: Result) -> bool:
    found = found_loss_tangent(source.summary.values).get("loss_tangent", math.nan)
    return math.isclose(values.get("loss_tangent") or 0, found, rel_tol=1e-12)


def carried_over(
    solver: Solver, own: Values, source: Solver, values: Values, captured: Sequence[T]
) -> tuple[dict[str, list[T]], Values]:
    """The captures of a result by `source`, and `own` with what `solver` takes from its `values`.

    That is all from its own kind. From another it is the dimensions, and the tolerances that are wider than usual.
    """
    by_role = source.by_role(values, captured)
    if source is solver:
        return by_role, {**own, **values}
    shared = {each.key: values[each.key] for each in source.dimensions if each in solver.inputs}
    allowed = own.get("tolerances") or USUAL_TOLERANCES
    if wider := {name: u for name, u in (values.get("tolerances") or {}).items() if u > USUAL_TOLERANCES[name]}:
        shared["tolerances"] = {**allowed, **{name: max(u, allowed.get(name, 0)) for name, u in wider.items()}}
    return by_role, {**own, **shared}


def listed(project: Project, results: Sequence[Result]) -> str:
    names = {sample.id: sample.name for sample in project.samples()}
    return ", ".join(dict.fromkeys(f"'{names.get(each.sample, each.sample)}' ({each.method})" for each in results))


def judge(values: Mapping[str, Any], limits: Limits) -> tuple[Verdict, ...]:
    verdicts = []
    for key, (low, high) in limits.items():
        found, outcome = values.get(key), "inconclusive"
        if found is not None:
            value, margin = (found["value"], 2 * found["u"]) if isinstance(found, dict) else (found, 0)
            # How far inside the limits the value lies.
            room = min(value - (-math.inf if low is None else low), (math.inf if high is None else high) - value)
            outcome = "pass" if room >= margin else "fail" if room < -margin else "inconclusive"
        verdicts.append(Verdict(key=key, low=low, high=high, outcome=outcome))
    return tuple(verdicts)


def _solve(problem: Problem, monitor: Monitor) -> _Solved:
    solver, values, sweeps = problem.solver, problem.values, [capture.sweep for capture in problem.captures]
    monitor.checkpoint()
    found = solver.solve(problem.inputs, solver.by_role(values, [each.network for each in problem.captured]), monitor)
    # A result inherits the doubts about its captures.
    doubts = [finding for sweep in sweeps for finding in sweep_findings(sweep)]
    inherited = [
        *[SIMULATED_FINDING] * any(sweep.simulated for sweep in sweeps),
        *[_REPLAY_FINDING] * any(sweep.replayed for sweep in sweeps),
        *(each for each in doubts if not (each.code == "correction-off" and solver.expects_raw(values))),
        *problem.findings,
    ]
    return _Solved(problem, found, solver.summarise(found).with_findings(inherited))


def _updates(project: Project, new: _Solved, monitor: Monitor) -> Iterator[_Solved]:
    source, samples = new.problem, {sample.id: sample for sample in project.samples()}
    for result in resting_on(project, source.old) if source.old else ():
        solver = SOLVERS[result.method]
        values = solver.values_of(result)
        if solver.follows is source.solver:
            by_role, changed = carried_over(solver, values, source.solver, source.values, source.captured)
        else:
            by_role = solver.by_role(values, Captured.all_of(project, result))
            changed = found_loss_tangent(new.summary.values)
        if changed and result.sample in samples:
            try:
                values = updated(solver.inputs, {**values, **changed}, {})
                solved = _solve(Problem.of(samples[result.sample], solver, by_role, values, result), monitor)
            except InputError as error:
                raise InputError(f"Nothing was stored, since {listed(project, [result])} failed: {error}") from error
            yield solved
            yield from _updates(project, solved, monitor)


def _store(project: Project, solved: _Solved, limits: Limits | None, run_key: str | None) -> Result:
    problem, found = solved.problem, solved.summary.values
    sample, solver, old = problem.sample, problem.solver, problem.old
    findings, samples = copper_findings(sample, problem.values, found), {each.id: each for each in project.samples()}
    if found.get("step") == 2:
        sources = [each for each in project.results() if each.sample in samples and _holds(problem.values, each)]
        findings += step_one_findings(sample, found, sources[-1], samples[sources[-1].sample]) if sources else []
    limits = limits or {each.key: (each.low, each.high) for each in (old.verdicts if old else ())}
    result = project.add_result(
        sample,
        solver.name,
        problem.captures,
        asdict(problem.inputs),
        solved.summary.with_findings(findings),
        verdicts=judge(found, limits),
        run_key=run_key,
        supersedes=old,
        revision=solver.revision,
    )
    if solver.sample_kind:  # the sample takes the dimensions that were used
        sample = samples.get(sample.id, sample)
        used = {each.key: problem.values[each.key] for each in solver.dimensions if not (solver.follows and each.each)}
        project.save_sample(
            sample.name,
            solver.sample_kind,
            (sample.dimensions if sample.kind == solver.sample_kind else {}) | used,
            sample.notes,
            material=sample.material,
            conductor=sample.conductor,
            replacing=sample,
        )
    for export in solver.exports:
        export.write(project.export_path(result, export.suffix), solved.found, result.simulated)
    return result
