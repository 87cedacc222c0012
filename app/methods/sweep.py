"""One sweep of whatever is connected, kept with its extremes."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

from ...simulators.vna import Device
from ..bench.bench import Bench
from ..bench.calibrating.procedure import calibration_step
from ..bench.capture_step import Arrangement, capture_step
from ..bench.result_step import show_result, store_result
from ..bench.runner import Step
from ..bench.setup_steps import connect_step, sweep_step
from ..procedures.solving import SweepInputs
from ..project import Sample

ROLE = "sweep"


@dataclass(frozen=True)
class SweepProcedure:
    """With no `instruction`, it asks for no hands. `device_name` is what a simulated bench has connected."""

    sample: Sample
    device_name: Callable[[], Device]
    instruction: str | None = None
    title = "Sweep"

    def steps(self) -> list[Step]:
        return [
            Step("Connect", connect_step),
            Step("Sweep", partial(sweep_step, start="2 GHz", stop="3 GHz", points=1001, ports=None)),
            Step("Calibration", calibration_step),
            Step("Measure", self._measure),
        ]

    def _devices_offered(self) -> Mapping[str, Device]:
        return {ROLE: self.device_name()}

    def _measure(self, bench: Bench) -> None:
        sample, takes = self.sample, {}
        sample = bench.save_sample(
            sample.name, sample.kind, sample.dimensions, sample.notes, sample.material, sample.conductor
        )
        if self.instruction:
            capture_step(
                bench,
                sample,
                Arrangement(ROLE, self.instruction, "connect", lambda _: [], self._devices_offered),
                takes,
            )
        else:
            if bench.simulator:
                bench.attach(self.device_name(), ROLE)
            takes[ROLE] = bench.earlier_capture(ROLE) or bench.capture(sample, ROLE)
        show_result(bench, store_result(bench, sample, [takes[ROLE]], SweepInputs()))
