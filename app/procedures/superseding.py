"""A new result from stored captures, in place of an old one, which stays."""

import math
from collections.abc import Sequence
from dataclasses import asdict

from ...calibration import Finding
from ..bench.captured import Captured
from ..bench.result_step import inherited_findings, judge
from ..project import Capture, Project, Result, Sample
from .solving import Inputs, Onlooker, revision_of, with_verified_ripple


def store_superseding(
    project: Project,
    sample: Sample,
    captures: Sequence[Capture],
    inputs: Inputs,
    old: Result | None,
    onlooker: Onlooker = Onlooker(),
) -> Result:
    """The new result is held to the old one's limits, and the sample takes the dimensions that it used."""
    inputs = with_verified_ripple(inputs, captures)
    summary = inputs.summary([Captured.stored(project, capture).network for capture in captures], onlooker)
    verdicts = judge(summary.values, {each.key: (each.low, each.high) for each in old.verdicts} if old else {})
    summary = summary.with_findings([*inherited_findings(captures), *(_left_outdated(project, old) if old else ())])
    result = project.add_result(
        sample,
        inputs.method,
        captures,
        asdict(inputs),
        summary,
        verdicts=verdicts,
        supersedes=old,
        revision=revision_of(inputs),
    )
    used = result.inputs.get("lines") or sample.dimensions | {
        key: result.inputs[key] for key in ("geometry", "caps") if key in result.inputs
    }
    kind = "lines" if "lines" in result.inputs else "antenna"
    project.save_sample(
        sample.name,
        kind,
        used,
        sample.notes,
        material=sample.material,
        conductor=sample.conductor,
        replacing=sample,
    )
    return result


def _left_outdated(project: Project, old: Result) -> list[Finding]:
    results, names = project.results(), {sample.id: sample.name for sample in project.samples()}
    superseded = {result.supersedes for result in results}
    resting = [each for each in results if each.id not in superseded and _rests_on(each, old)]
    if not resting:
        return []
    listed = ", ".join(dict.fromkeys(f"'{names.get(each.sample, each.sample)}' ({each.method})" for each in resting))
    message = f"These were solved from the result that this one replaces: {listed}. See that they are solved again."
    return [Finding("dependents-outdated", message)]


def _rests_on(result: Result, old: Result) -> bool:
    """A patch fit on its efficiency, or a step 2 on its loss tangent."""
    if old.method == "efficiency":
        return result.method == "patch fit" and set(result.captures) <= set(old.captures)
    held = result.inputs.get("options", {}).get("known", {}).get("loss_tangent")
    found = old.summary.values.get("step") == 1 and old.summary.values.get("loss_tangent")
    return bool(held and found and math.isclose(held, found["value"], rel_tol=1e-12))
