"""Plans, runs and replays, as they are shown."""

from ...calibration import Finding, Quantity
from ..project import Result
from ..views.elements import Summary, Table
from ..views.quantities import HELD_KEYS, format_quantity
from .checking import Plan
from .replaying import ReplayOutcome
from .running import RunOutcome

_SYMBOLS = {"permittivity": "εr", "loss_tangent": "tanδ", "sheet_resistance_ohm": "Rs", "efficiency": "η"}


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
            ", ".join(finding.code for finding in result.summary.findings),
        )
        for title, result in outcome.results
    )
    verdict = "passed" if outcome.passed else "not passed" if outcome.run.finished else "unfinished"
    return Summary(
        {"run": outcome.run.id, "finished": outcome.run.finished, "passed": outcome.passed, "results": results},
        outcome.findings,
        (
            Table(
                f"{outcome.run.plan_name}: {verdict}",
                rows or (("no results",),),
                ("Task", "Values", "Limits", "Warnings"),
            ),
        ),
    )


def _headline(result: Result) -> str:
    values = result.summary.values
    if "passed" in values:
        return "verified" if values["passed"] else "VERIFICATION FAILED"
    held = HELD_KEYS.get(values.get("step", 0))
    return "\n".join(
        f"{symbol} {format_quantity(found and Quantity(found['value'], {'all': found['u']}))}"
        for key, symbol in _SYMBOLS.items()
        if key in values and key != held
        for found in [values[key]]
    )


def summarise_replay(outcome: ReplayOutcome) -> Summary:
    results = [
        {"id": each.stored.id, "sample": each.sample, "method": each.stored.method, "same": each.cause is None}
        | {"difference": each.difference, "cause": each.cause}
        for each in outcome.results
    ]
    rows = tuple(
        (
            each.sample,
            each.stored.method,
            "–" if each.difference is None else f"{each.difference:.1e}",
            each.cause or "the same",
        )
        for each in outcome.results
    )
    title = f"Replay: {'all as stored' if outcome.same else 'NOT as stored'}"
    return Summary(
        {"replay": True, "same": outcome.same, "results": results},
        tuple(Finding("capture-damaged", message) for message in outcome.damaged),
        (Table(title, rows or (("no results",),), ("Sample", "Method", "Difference", "")),),
    )
