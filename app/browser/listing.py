"""Captures as a table: a project's, or a result's."""

from dataclasses import replace

from ...calibration import Finding
from ..bench.capture_choice import unused
from ..bench.solver import presented, solver_of
from ..bench.solving import outdated
from ..project import Project, Result, SweepRecord
from ..project.records import name_of
from ..views.elements import Summary, Table


def summarise_captures(project: Project) -> Summary:
    names = {sample.id: sample.name for sample in project.samples()}
    listed = [
        {
            "file": capture.file_name,
            "time": capture.sweep.time.isoformat(timespec="seconds"),
            "sample": names.get(capture.sample, capture.sample),
            "role": capture.role,
            "name": name_of(capture),
            "origin": _origin(capture.sweep),
        }
        for capture in project.each_capture()
    ]
    rows = tuple((each["time"], each["sample"], each["name"], each["origin"]) for each in listed)
    return Summary(
        {"captures": listed},
        tuple(finding for _, finding in project.skipped()),
        (Table(f"{len(rows)} captures", rows or (("none",),), ("Time", "Sample", "Capture", "")),),
    )


def with_captures(project: Project, result: Result) -> Summary:
    """Its summary, with which captures it is of, which were passed over, and which records could not be read."""
    solver, summary = solver_of(result), presented(result)
    by_role = solver.by_role(solver.values_of(result), project.captures_of(result))
    used = [(role, capture) for role, found in by_role.items() for capture in found]
    spare = ", ".join(f"'{name_of(each)}'" for each in unused(project, result.sample))
    names = (name_of(each) + f" ({role})" * (role not in name_of(each)) for role, each in used)
    findings = [Finding("captures-used", f"Solved from {', '.join(names)}.")]
    findings += [Finding("captures-unused", f"Not used: {spare}.")] * bool(spare)
    if any(each.id == result.id for each in outdated(project.results())):
        message = "It rests on a result that was solved again since. Solve that once more, with --update."
        findings.append(Finding("dependents-outdated", message, "caution"))
    return replace(
        summary,
        values=summary.values | {"captures": [{"role": role, "name": name_of(c), "id": c.id} for role, c in used]},
    ).with_findings([*(finding for _, finding in project.skipped()), *findings])


def _origin(sweep: SweepRecord) -> str:
    if sweep.replayed:
        return "replay"
    if sweep.simulated:
        return "simulated"
    return "imported" if sweep.imported_from else "measured"
