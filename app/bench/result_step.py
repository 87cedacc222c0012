"""Storing a result, and showing it."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

from ...calibration import Finding
from ..procedures.solving import Inputs, Onlooker, revision_of, with_verified_ripple
from ..project import Capture, Result, Sample, Verdict
from ..views.elements import Summary
from .acquire import sweep_findings
from .bench import Bench, Limits
from .captured import Captured
from .prompts import Choice, Review

SIMULATED_FINDING = Finding("simulated", "These values come from simulated data, not from a measurement.")
_REPLAY_FINDING = Finding("replay", "This is a replay of recorded sweeps, not a new measurement.")


def inherited_findings(captures: Sequence[Capture]) -> list[Finding]:
    """A result inherits the doubts about its captures."""
    sweeps = [capture.sweep for capture in captures]
    marks = [SIMULATED_FINDING] * any(sweep.simulated for sweep in sweeps) + [_REPLAY_FINDING] * any(
        sweep.replayed for sweep in sweeps
    )
    return marks + [finding for sweep in sweeps for finding in sweep_findings(sweep)]


def onlooker_at(bench: Bench) -> Onlooker:
    return Onlooker(lambda: bench.checkpoint("Solving"), bench.show_plot)


def store_result(
    bench: Bench, sample: Sample, takes: Sequence[Captured], inputs: Inputs, summary: Summary | None = None
) -> Result:
    """Solves, unless the `summary` is given."""
    bench.checkpoint("Solving")
    captures = [take.capture for take in takes]
    inputs = with_verified_ripple(inputs, captures)
    summary = summary or inputs.summary([take.network for take in takes], onlooker_at(bench))
    return bench.project.add_result(
        sample,
        inputs.method,
        captures,
        asdict(inputs),
        summary.with_findings(inherited_findings(captures)),
        verdicts=judge(summary.values, bench.limits),
        run_key=bench.run_key,
        revision=revision_of(inputs),
    )


def judge(values: Mapping[str, Any], limits: Limits) -> tuple[Verdict, ...]:
    verdicts = []
    for key, (low, high) in limits.items():
        found, outcome = values.get(key), "inconclusive"
        if found is not None:
            value, margin = (found["value"], 2 * found["u"]) if isinstance(found, dict) else (found, 0)
            # How far inside the limits the value lies.
            room = min(
                value - low if low is not None else float("inf"), high - value if high is not None else float("inf")
            )
            outcome = "pass" if room >= margin else "fail" if room < -margin else "inconclusive"
        verdicts.append(Verdict(key=key, low=low, high=high, outcome=outcome))
    return tuple(verdicts)


def show_result(
    bench: Bench,
    result: Result,
    choice: Choice = Choice.FINISH,
    note: str = "",
    lead: str = "Each value has its standard uncertainty.",
) -> None:
    summary = result.summary
    bench.dialogue.ask(
        Review(
            text=f"{summary.trust_sentence} {lead} Saved in {bench.project.folder}. {note}".strip(),
            findings=summary.findings,
            tables=summary.tables,
            details=summary.details,
            plots=summary.plots,
            choices=(choice,),
        )
    )
