"""The step that stores a result and shows it."""

from collections.abc import Sequence
from typing import Any

from ...calibration import Finding
from ..project import Result, Sample
from ..views.elements import Summary
from .acquire import correction_findings
from .bench import Bench, Take
from .prompts import Choice, Review

SIMULATED_FINDING = Finding("simulated", "These values come from simulated data, not from a measurement.")


def store_result(
    bench: Bench, sample: Sample, method: str, takes: Sequence[Take], inputs: dict[str, Any], summary: Summary
) -> Result:
    """The result inherits the doubts about its captures."""
    captures = [take.capture for take in takes]
    findings = [SIMULATED_FINDING] if any(capture.sweep.simulated for capture in captures) else []
    findings += [finding for capture in captures for finding in correction_findings(capture.sweep.correction)]
    return bench.project.add_result(sample, method, captures, inputs, summary.with_findings(findings))


def show_result(bench: Bench, result: Result, choice: Choice = Choice.FINISH, note: str = "") -> None:
    summary = result.summary
    bench.dialogue.ask(
        Review(
            text=f"Each value has its standard uncertainty. Saved in {bench.project.folder}. {note}".strip(),
            findings=summary.findings,
            tables=summary.tables,
            details=summary.details,
            plots=summary.plots,
            choices=(choice,),
        )
    )
