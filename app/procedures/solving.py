"""Each method's inputs as they are stored, and how they turn traces into a result.

The wizards, plans, replay and solving again all go through here, so they cannot drift apart.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, ClassVar

from pydantic import TypeAdapter, ValidationError
from skrf import Network

from ...calibration.antenna import PatchOptions, fit_patch
from ...calibration.efficiency import solve_efficiency
from ...calibration.kriging import Trial, Watcher
from ...calibration.lines import LineOptions, LineResult, LineSet, solve_lines
from ...calibration.solt import Connection
from ...calibration.verification import VerificationLimits, verify
from ...simulators.em import Cap, PatchGeometry
from ..errors import InputError
from ..project import Result
from ..views.efficiency import summarise_efficiency
from ..views.elements import Plot, Summary
from ..views.lines import summarise_lines
from ..views.patch import summarise_patch_fit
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
    lines: LineSet
    options: LineOptions

    def solve(self, traces: Sequence[Network], onlooker: Onlooker) -> LineResult:
        return solve_lines(traces, self.lines, self.options, watch=onlooker.watcher(self.options))

    def summary(self, traces: Sequence[Network], onlooker: Onlooker) -> Summary:
        return summarise_lines(self.solve(traces, onlooker))


@dataclass(frozen=True)
class EfficiencyInputs:
    """The traces are free space, the open plate if `on_plate`, then one for each cap."""

    method: ClassVar = "efficiency"
    caps: tuple[Cap, ...]
    on_plate: bool = False

    def summary(self, traces: Sequence[Network], onlooker: Onlooker) -> Summary:
        opened = 1 + self.on_plate
        free, *plate = (solve_efficiency(trace, traces[opened:], self.caps) for trace in traces[:opened])
        return summarise_efficiency(free, plate[0].efficiency if plate else None)


@dataclass(frozen=True)
class PatchInputs:
    """The traces are free space, then any caps."""

    method: ClassVar = "patch fit"
    geometry: PatchGeometry
    options: PatchOptions
    caps: tuple[Cap, ...]

    def summary(self, traces: Sequence[Network], onlooker: Onlooker) -> Summary:
        measured = solve_efficiency(traces[0], traces[1:], self.caps, self.options.tolerances) if traces[1:] else None
        fit = fit_patch(
            traces[0],
            self.geometry,
            measured and measured.efficiency,
            self.options,
            watch=onlooker.watcher(self.options),
            checkpoint=onlooker.checkpoint,
        )
        return summarise_patch_fit(fit).with_findings(measured.findings if measured else ())


@dataclass(frozen=True)
class VerificationInputs:
    method: ClassVar = "verification"
    connections: tuple[Connection, ...]
    limits: VerificationLimits

    def summary(self, traces: Sequence[Network], onlooker: Onlooker) -> Summary:
        pairs = zip(self.connections, traces, strict=True)
        return summarise_checks([check for each, trace in pairs for check in verify(each, trace, self.limits)], traces)


@dataclass(frozen=True)
class SweepInputs:
    method: ClassVar = "sweep"

    def summary(self, traces: Sequence[Network], onlooker: Onlooker) -> Summary:
        return summarise_sweep(traces[0])


Inputs = LineInputs | EfficiencyInputs | PatchInputs | VerificationInputs | SweepInputs
_BY_METHOD: dict[str, Any] = {kind.method: kind for kind in Inputs.__args__}


def inputs_of(result: Result) -> Inputs:
    try:
        return TypeAdapter(_BY_METHOD[result.method]).validate_python(result.inputs)
    except (KeyError, ValidationError) as error:
        raise InputError(f"The inputs of result {result.id} cannot be read by this version of Loomwave.") from error
