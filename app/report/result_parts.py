"""Each result as a part of the report: its stored summary, with its verdicts and what it was solved from."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from ...calibration import Finding, Quantity
from ..bench.inputs.declared import Input, flat
from ..bench.solver import SOLVERS, presented
from ..project import Result, Verdict
from ..project.records import name_of
from ..views.elements import Table
from ..views.quantities import NOT_DETERMINED, format_quantity
from .contents import Contents
from .parts import DAMAGED, SUPERSEDED, Part, origin_marks


def result_marks(contents: Contents, result: Result) -> tuple[str, ...]:
    return (
        origin_marks(result.simulated, result.replayed)
        + (SUPERSEDED,) * (result.id in contents.successors)
        + (DAMAGED,) * bool(contents.faults_of(result.captures))
    )


def result_part(contents: Contents, result: Result) -> Part:
    damage = [
        Finding("capture-damaged", f"{fault} This result can no longer be checked against its data.")
        for fault in contents.faults_of(result.captures)
    ]
    summary = replace(
        presented(result).with_findings(damage),
        tables=(*result.summary.tables, verdict_table(result)),
        details=(*result.summary.details, _dimension_table(result), _record_table(contents, result)),
    )
    links = [(each, name_of(contents.captures[each])) for each in result.captures if each in contents.captures]
    if successor := contents.successors.get(result.id):
        links.append((successor.id, "the result that supersedes this one"))
    if result.supersedes:
        links.append((result.supersedes, "the result that this one supersedes"))
    title = f"{contents.sample_of(result).name}: {result.method}"
    return Part(result.id, title, summary, result_marks(contents, result), tuple(links))


def worst_outcome(result: Result) -> str:
    outcomes = {verdict.outcome for verdict in result.verdicts}
    if result.summary.values.get("passed") is not None:
        outcomes.add("pass" if result.summary.values["passed"] else "fail")
    return next((outcome for outcome in ("fail", "inconclusive", "pass") if outcome in outcomes), "")


def verdict_table(result: Result) -> Table:
    rows = tuple(
        (each.key, _value(result.summary.values.get(each.key)), _limit(each), each.outcome) for each in result.verdicts
    )
    return Table("Verdicts (on value ± 2u)", rows, ("Quantity", "Value", "Limit", "Verdict"))


def _value(stored: Any) -> str:
    if isinstance(stored, dict):
        return format_quantity(Quantity(stored["value"], {"whole": stored["u"] or 0.0}))
    return NOT_DETERMINED if stored is None else _text(stored)


def _limit(verdict: Verdict) -> str:
    sides = (("≥", verdict.low), ("≤", verdict.high))
    return ", ".join(f"{sign} {bound:g}" for sign, bound in sides if bound is not None)


def _dimensions(result: Result) -> list[Input]:
    return SOLVERS[result.method].dimensions if result.method in SOLVERS else []


def _dimension_table(result: Result) -> Table:
    values = flat(_dimensions(result), result.inputs)
    given = [(each, values[each.key]) for each in _dimensions(result) if values[each.key] not in (None, (), [])]
    sizes = [(part, value.get(part.key)) for each, value in given for part in each.parts]
    sizes += [(each, value) for each, value in given if not each.parts]
    stated = [(each, value) for each, value in sizes if value is not None and value is not False]
    rows = tuple((each.label, f"{each.kind.show(value)} {each.kind.unit}".strip()) for each, value in stated)
    return Table("Dimensions used", rows)


def _record_table(contents: Contents, result: Result) -> Table:
    sample = contents.sample_of(result)
    shown = {each.stored_as[0] for each in _dimensions(result)}
    options = {key: value for key, value in result.inputs.items() if key not in shown}
    rows = (
        ("Material", sample.material),
        ("Conductor", sample.conductor),
        ("Notes", sample.notes),
        ("Solved", f"{result.time.isoformat(' ', 'seconds')}, by Loomwave {result.program_version}"),
        ("Options (SI)", "; ".join(_settings(options))),
        ("Result", result.id),
    )
    return Table("Record", tuple(row for row in rows if row[1]))


def _settings(options: Mapping[str, Any]) -> Iterator[str]:
    for key, value in options.items():
        if key == "options" and isinstance(value, dict):
            yield from _settings(value)
        elif value is not None and (text := _text(value)) != "()":
            yield f"{key.replace('_', ' ')} {text}"


def _text(value: Any) -> str:
    if isinstance(value, dict):
        return f"({', '.join(_settings(value))})"
    if isinstance(value, list | tuple):
        return f"({', '.join(_text(each) for each in value if each is not None)})"
    return f"{value:.6g}" if isinstance(value, float) else str(value)
