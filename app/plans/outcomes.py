"""Plans, runs and replays, as they are shown."""

from collections import Counter

from ...calibration import Finding, Quantity
from ..project import Result
from ..report.groups import found_keys, symbol_of
from ..views.elements import Summary, Table
from ..views.quantities import format_quantity
from .checking import Plan
from .replaying import Replayed, ReplayOutcome
from .running import RunOutcome


def summarise_plan(plan: Plan) -> Summary:
    rows = tuple((str(number), task.title, "yes" * task.needs_hands) for number, task in enumerate(plan.tasks, 1))
    tasks = [{"title": task.title, "needs_hands": task.needs_hands} for task in plan.tasks]
    table = Table(f"{plan.header.name}: the plan is sound", rows, ("", "Task", "Needs hands"))
    return Summary({"name": plan.header.name, "tasks": tasks}, plan.findings, (table,))


def plan_facts(plan: Plan) -> Table:
    rows = (
        ("Samples", str(len({task.sample.record.name for task in plan.tasks if task.sample}))),
        ("Tasks", str(len(plan.tasks))),
        ("Tasks that need hands", str(sum(task.needs_hands for task in plan.tasks))),
        ("Tasks with limits", str(sum(bool(getattr(task.step, "limits", None)) for task in plan.tasks))),
    )
    return Table("The plan was checked whole, and is sound", rows)


def summarise_run(outcome: RunOutcome) -> Summary:
    results = [
        {"task": title, "id": result.id, "verdicts": [each.model_dump() for each in result.verdicts]}
        | result.summary.as_json()
        for title, result in outcome.results
    ]
    rows = tuple(
        (
            title,
            _headline(result),
            ", ".join(f"{each.key} {each.outcome}" for each in result.verdicts),
            ", ".join(dict.fromkeys(each.code for each in result.summary.findings if each.level != "note")),
        )
        for title, result in outcome.results
    )
    verdict = "passed" if outcome.passed else "not passed" if outcome.run.finished else "unfinished"
    return Summary(
        {"run": outcome.run.id, "finished": outcome.run.finished, "passed": outcome.passed, "results": results},
        (*outcome.findings, *_doubts_about_results(outcome)),
        (
            Table(
                f"{outcome.run.plan_name}: {verdict}"
                + " [simulated]" * any(each.simulated for _, each in outcome.results),
                rows or (("no results",),),
                ("Task", "Values", "Limits", "Warnings"),
            ),
        ),
    )


def _doubts_about_results(outcome: RunOutcome) -> list[Finding]:
    """So that a run is trusted no more than its worst result."""
    trust = Counter(result.summary.trust for _, result in outcome.results)
    if trust["good"] == trust.total():
        return []
    message = f"Of {trust.total()} results, {trust['check']} need a check and {trust['unreliable']} are unreliable."
    return [Finding("results-with-warnings", message, "unreliable" if trust["unreliable"] else "caution")]


def _headline(result: Result) -> str:
    values = result.summary.values
    if "passed" in values:
        return "verified" if values["passed"] else "VERIFICATION FAILED"
    return "\n".join(f"{symbol_of(key).partition(' ')[0]} {_stored_text(values[key])}" for key in found_keys(result))


def summarise_replay(outcome: ReplayOutcome) -> Summary:
    results = [
        {"id": each.stored.id, "sample": each.sample, "method": each.stored.method, "same": each.cause is None}
        | {"difference": each.difference, "cause": each.cause, "method_changed": each.method_changed}
        | {"values": {value.key: {"old": value.old, "new": value.new, "agree": value.agrees} for value in each.values}}
        for each in outcome.results
    ]
    rows = tuple(
        (
            each.sample,
            each.stored.method,
            "–" if each.difference is None or each.method_changed else f"{each.difference:.1e}",
            each.cause or ("the method has changed; the values agree" if each.method_changed else "the same"),
        )
        for each in outcome.results
    )
    changed = [each for each in outcome.results if each.method_changed]
    verdict = "NOT as stored" if not outcome.same else "all agree with what was stored" if changed else "all as stored"
    differs = [Finding("replay-differs", "A result does not come out as it was stored.")]
    return Summary(
        {"replay": True, "same": outcome.same, "results": results},
        (
            *(Finding("capture-damaged", message) for message in outcome.damaged),
            *differs * (not outcome.same and not outcome.damaged),
            *dict.fromkeys(map(method_change_note, changed)),
        ),
        (
            Table(f"Replay: {verdict}", rows or (("no results",),), ("Sample", "Method", "Difference", "")),
            *map(old_and_new_table, changed),
        ),
    )


def method_change_note(replayed: Replayed) -> Finding:
    message = f"The method '{replayed.stored.method}' has changed since it was stored: {replayed.method_changed}."
    return Finding("replay-changed", message)


def old_and_new_table(replayed: Replayed) -> Table:
    rows = tuple(
        (each.key, _stored_text(each.old), _stored_text(each.new), "yes" if each.agrees else "NO")
        for each in replayed.values
    )
    return Table(f"{replayed.sample}: {replayed.stored.method}", rows, ("Value", "Stored", "Now", "Agree?"))


def _stored_text(stored: dict[str, float] | bool | None) -> str:
    if isinstance(stored, bool):
        return "yes" if stored else "no"
    return format_quantity(Quantity(stored["value"], {"all": stored["u"]}) if stored else None)
