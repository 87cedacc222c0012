"""One sweep of whatever is connected, kept with its extremes."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

from ...simulators.vna import Device
from ..project import Sample
from .bench import Bench
from .calibration import calibration_step
from .capture_step import Arrangement, capture_step
from .result_step import show_result, store_result
from .runner import Step
from .setup_steps import connect_step, sweep_step
from .solving import SweepInputs

ROLE = "sweep"


@dataclass(frozen=True)
class SweepProcedure:
    """With no `instruction`, it asks for no hands. `stand_in` is what a simulated bench has connected."""

    sample: Sample
    stand_in: Callable[[], Device]
    instruction: str | None = None
    title = "Sweep"

    def steps(self) -> list[Step]:
        return [
            Step("Connect", connect_step),
            Step("Sweep", partial(sweep_step, start="2 GHz", stop="3 GHz", points=1001, ports=None)),
            Step("Calibration", calibration_step),
            Step("Measure", self._measure),
        ]

    def _stand_ins(self) -> Mapping[str, Device]:
        return {ROLE: self.stand_in()}

    def _measure(self, bench: Bench) -> None:
        sample, takes = self.sample, {}
        sample = bench.save_sample(
            sample.name, sample.kind, sample.dimensions, sample.notes, sample.material, sample.conductor
        )
        if self.instruction:
            capture_step(
                bench, sample, Arrangement(ROLE, self.instruction, "connect", lambda _: [], self._stand_ins), takes
            )
        else:
            if bench.simulator:
                bench.attach(self.stand_in(), ROLE)
            takes[ROLE] = bench.earlier_take(ROLE) or bench.capture(sample, ROLE)
        show_result(bench, store_result(bench, sample, [takes[ROLE]], SweepInputs()))
