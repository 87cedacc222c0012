"""Each method's inputs as they are stored, and how they turn traces into a result.

The wizards, plans, replay and solving again all go through here, so they cannot drift apart. Whenever a method
comes to give other values for the same traces, add to its `changes`: their count is its revision, less one.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar

from pydantic import TypeAdapter, ValidationError
from skrf import Network

from ...calibration import Tolerances
from ...calibration.antenna import PatchOptions, fit_patch
from ...calibration.efficiency import solve_efficiency
from ...calibration.kriging import Trial, Watcher
from ...calibration.lines import LineOptions, LineResult, LineSet, solve_lines
from ...calibration.solt import Connection
from ...calibration.verification import VerificationLimits, verified_ripple, verify
from ...simulators.em import Cap, PatchGeometry
from ..errors import InputError
from ..methods.antenna.efficiency_summary import summarise_efficiency
from ..methods.antenna.patch_summary import summarise_patch_fit
from ..methods.lines.summary import summarise_lines
from ..project import Capture, Result
from ..views.elements import Plot, Summary
from ..views.surface import search_plot
from ..views.traces import summarise_sweep
from ..views.verification import summarise_checks


@dataclass(frozen=True)
class Onlooker:
    """Who follows a computation. `checkpoint` is called now and then, and cancels it by raising."""

    checkpoint: Callable[[], None] = lambda: None
    show_plot: Callable[[Plot], None] | None = None

    def watcher(self, options: LineOptions | PatchOptions) -> Watcher:
        trials: list[Trial] = []

        def watch(trial: Trial) -> None:
            self.checkpoint()
            trials.append(trial)
            if self.show_plot:
                self.show_plot(search_plot(trials, options.known.step, logarithmic=options.method == "kriging"))

        return watch


@dataclass(frozen=True)
class LineInputs:
    method: ClassVar = "lines"
    changes: ClassVar[tuple[str, ...]] = (
        "the conductor's loss is up to a fifth lower, step 2 chooses its model, and each line has its own cloth",
    )
    lines: LineSet
    options: LineOptions

    def solve(self, traces: Sequence[Network], onlooker: Onlooker) -> LineResult:
        return solve_lines(traces, self.lines, self.options, watch=onlooker.watcher(self.options))

    def summary(self, traces: Sequence[Network], onlooker: Onlooker) -> Summary:
        return summarise_lines(self.solve(traces, onlooker))


@dataclass(frozen=True)
class EfficiencyInputs:
    """The traces are free space, the open plate if `on_plate`, one for each cap, then the adapter if there is one."""

    method: ClassVar = "efficiency"
    changes: ClassVar[tuple[str, ...]] = ("the fit allows for the calibration's ripple",)
    caps: tuple[Cap, ...]
    on_plate: bool = False
    adapter: bool = False
    ripple: float = 0.0  # as the bench's verification found it

    def summary(self, traces: Sequence[Network], onlooker: Onlooker) -> Summary:
        (traces, adapter), opened = _split_off_adapter(traces, self.adapter), 1 + self.on_plate
        free, *plate = (
            solve_efficiency(trace, traces[opened:], self.caps, Tolerances(ripple=self.ripple), adapter=adapter)
            for trace in traces[:opened]
        )
        return summarise_efficiency(free, plate[0].efficiency if plate else None)


@dataclass(frozen=True)
class PatchInputs:
    """The traces are free space, any caps, then the adapter if there is one."""

    method: ClassVar = "patch fit"
    changes: ClassVar[tuple[str, ...]] = ("the fit allows for the calibration's ripple and for a cable's loss",)
    geometry: PatchGeometry
    options: PatchOptions
    caps: tuple[Cap, ...]
    adapter: bool = False
    ripple: float = 0.0  # as the bench's verification found it

    def summary(self, traces: Sequence[Network], onlooker: Onlooker) -> Summary:
        traces, adapter = _split_off_adapter(traces, self.adapter)
        given = self.options.tolerances
        options = replace(self.options, tolerances=replace(given, ripple=max(given.ripple, self.ripple)))
        watch = onlooker.watcher(options)
        return patch_summary(
            traces, self.geometry, options, self.caps, adapter, watch=watch, checkpoint=onlooker.checkpoint
        )


def patch_summary(
    traces: Sequence[Network],
    geometry: PatchGeometry,
    options: PatchOptions,
    caps: Sequence[Cap],
    adapter: Network | None,
    *,
    efficiency: float | None = None,
    watch: Watcher,
    checkpoint: Callable[[], None] | None = None,
) -> Summary:
    """The efficiency comes from the capped traces, which follow that in free space; with none, it may be given."""
    free, *capped = traces
    measured = solve_efficiency(free, capped, caps, options.tolerances, adapter=adapter) if capped else None
    used = measured.efficiency if measured else efficiency
    fit = fit_patch(free, geometry, used, options, adapter=adapter, watch=watch, checkpoint=checkpoint)
    # The fit judges these too, and better, since it knows the antenna's own feed.
    judged_again = ("cable", "adapter-mismatch", "frequency-unit", "frequencies-rounded")
    inherited = [each for each in measured.findings if each.code not in judged_again] if measured else []
    return summarise_patch_fit(fit).with_findings(inherited)


def _split_off_adapter(traces: Sequence[Network], is_there: bool) -> tuple[Sequence[Network], Network | None]:
    return (traces[:-1], traces[-1]) if is_there else (traces, None)


@dataclass(frozen=True)
class VerificationInputs:
    method: ClassVar = "verification"
    changes: ClassVar[tuple[str, ...]] = (
        "a thru may reflect 6 dB more than a load, and ripple in a narrow band is no phase error",
    )
    connections: tuple[Connection, ...]
    limits: VerificationLimits

    def summary(self, traces: Sequence[Network], onlooker: Onlooker) -> Summary:
        pairs = zip(self.connections, traces, strict=True)
        checks = [check for each, trace in pairs for check in verify(each, trace, self.limits)]
        # A standard of the wrong sign has the right magnitude, and would pass for one without ripple.
        is_turned = any(each.unit == "°" and not each.passed for each in checks)
        return summarise_checks(checks, traces, None if is_turned else verified_ripple(self.connections, traces))


@dataclass(frozen=True)
class SweepInputs:
    method: ClassVar = "sweep"
    changes: ClassVar[tuple[str, ...]] = ()

    def summary(self, traces: Sequence[Network], onlooker: Onlooker) -> Summary:
        return summarise_sweep(traces[0])


Inputs = LineInputs | EfficiencyInputs | PatchInputs | VerificationInputs | SweepInputs
_BY_METHOD: dict[str, Any] = {kind.method: kind for kind in Inputs.__args__}


def revision_of(inputs: Inputs) -> int:
    return 1 + len(inputs.changes)


def with_verified_ripple(inputs: Inputs, captures: Sequence[Capture]) -> Inputs:
    if not isinstance(inputs, EfficiencyInputs | PatchInputs):
        return inputs
    return replace(inputs, ripple=max(inputs.ripple, *(capture.sweep.ripple or 0.0 for capture in captures)))


def inputs_of(result: Result) -> Inputs:
    try:
        return TypeAdapter(_BY_METHOD[result.method]).validate_python(result.inputs)
    except (KeyError, ValidationError) as error:
        raise InputError(f"The inputs of result {result.id} cannot be read by this version of Loomwave.") from error
