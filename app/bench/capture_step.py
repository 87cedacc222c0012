"""The step that measures one arrangement: arrange, sweep, check, and retake if need be."""

from collections.abc import Callable, Mapping, MutableMapping
from dataclasses import dataclass

from skrf import Network

from ...calibration import Finding
from ...simulators.em.findings import trust_in
from ..project import Sample
from ..views.elements import Plot
from ..views.traces import trace_plot
from .acquire import sweep_findings
from .arranging import SimulatedDevices, arrange
from .bench import Bench
from .captured import Captured
from .prompts import Arrange, Choice, Review

# Worth knowing, but a retake would show the same.
_NO_SLIP = ("cable", "efficiency-uncertain")


@dataclass(frozen=True)
class Arrangement:
    role: str
    instruction: str
    drawing: str
    check: Callable[[Network], list[Finding]]
    devices_offered: SimulatedDevices
    plots: Callable[[Network], tuple[Plot, ...]] = lambda network: (trace_plot(network),)
    remedies: Mapping[str, Choice] | None = None  # by a finding's code: what to offer besides a retake
    advice: tuple[Finding, ...] = ()  # shown before measuring


def capture_step(
    bench: Bench, sample: Sample, arrangement: Arrangement, takes: MutableMapping[str, Captured]
) -> Choice:
    """Leaves the accepted take in `takes`. Every sweep stays in the project, accepted or not."""
    role = arrangement.role
    if role not in takes and (earlier := bench.earlier_capture(role)):
        takes[role] = earlier
    if role in takes and not bench.is_current(takes[role]):
        del takes[role]
    choice = _review(bench, arrangement, takes[role]) if role in takes else Choice.RETAKE
    while choice is Choice.RETAKE:
        if _arrange(bench, arrangement, can_keep=role in takes) is Choice.MEASURE:
            takes[role] = bench.capture(sample, role)
        choice = _review(bench, arrangement, takes[role])
    return choice


def _arrange(bench: Bench, arrangement: Arrangement, can_keep: bool) -> Choice:
    prompt = Arrange(
        text=arrangement.instruction,
        drawing=arrangement.drawing,
        findings=arrangement.advice,
        choices=(Choice.MEASURE, Choice.KEEP) if can_keep else (Choice.MEASURE,),
    )
    return arrange(bench, prompt, arrangement.role, arrangement.devices_offered, arrangement.plots)


def _review(bench: Bench, arrangement: Arrangement, take: Captured) -> Choice:
    found = arrangement.check(take.network)
    slips = [finding for finding in found if finding.level != "note" and finding.code not in _NO_SLIP]
    remedies = [choice for code, choice in (arrangement.remedies or {}).items() if code in {s.code for s in slips}]
    review = Review(
        text=f"Measured and saved at {take.capture.sweep.time:%H:%M:%S}."
        + " The checks found no slip." * (trust_in(found) == "good"),
        drawing=arrangement.drawing,
        plots=arrangement.plots(take.network),
        findings=(*found, *sweep_findings(take.capture.sweep)),
        choices=(Choice.RETAKE, *remedies, Choice.ACCEPT) if slips else (Choice.NEXT, Choice.RETAKE),
    )
    return bench.dialogue.ask(review).choice
