"""A method's wizard: describe the sample, capture it in each role, and solve. A method overrides what differs."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from ...drivers import SweepSettings
from ...simulators.em import Conductor, Dielectric
from ...simulators.vna import Device
from ..project import Result, Sample
from .bench import Bench
from .calibrating.procedure import calibration_step
from .capture_step import Arrangement, capture_step
from .captured import Captured
from .inputs.declared import Input, Values, updated
from .inputs.fields import Field
from .inputs.form import InputForm
from .prompts import Choice, Enter
from .result_step import show_result, solving_step
from .runner import Step
from .setup_steps import connect_step, sweep_step
from .solver import Solver
from .solving import ByRole

Simulated = tuple[Dielectric, Conductor]  # what a sample is made of on a simulated bench
LABEL_FIELDS = (
    Field("material", "Substrate", optional=True, hint="optional; groups a study's samples"),
    Field("made_of", "Conductor", optional=True, hint="optional; such as copper"),
    Field("notes", "Notes", optional=True),
)


def label_values(sample: Sample) -> dict[str, str]:
    return {"name": sample.name, "material": sample.material, "made_of": sample.conductor, "notes": sample.notes}


class MethodProcedure:
    title: str
    solver: Solver
    sweep: SweepSettings
    ports: tuple[int, ...]
    drawing = "connect"  # beside its forms

    def __init__(self, simulated: Simulated) -> None:
        self.given: Values = {}  # by a plan or a replay: what the forms start with
        self.follows_up = True  # with the solvers that follow its own; a plan has steps for those
        self.result: Result | None = None
        self._simulated = simulated
        self._sample: Sample | None = None
        self._values: Values = {}  # from the first form
        self._captured: dict[str, Captured] = {}

    def steps(self) -> list[Step]:
        return [*self._measuring_steps("Sample"), Step("Solve", self._solve), Step("Result", self._show)]

    def simulated_sample(self) -> Device:
        """As it is given, in its first role."""
        self._values = self.given
        return self._devices(role := self._roles()[0], None)[role]

    def _measuring_steps(self, sample_title: str) -> list[Step]:
        return [
            Step("Connect", connect_step),
            Step(sample_title, self._describe),
            Step("Sweep", partial(sweep_step, usual=self.sweep, ports=self.ports)),
            Step("Calibration", calibration_step),
            *(Step(role.capitalize(), partial(self._measure, role=role)) for role in self._roles()),
        ]

    def _roles(self) -> list[str]:
        """In the order in which they are measured."""
        return self.solver.capture_names(self._values)

    def _describe(self, bench: Bench) -> None:
        form = InputForm([each for each in self.solver.inputs if each.place in ("sample", "setup")])

        def accept(entered: Values) -> None:
            self._save_sample(bench, entered, form.values(entered), self.solver.dimensions)

        bench.dialogue.enter(self._sample_form(form.fields), accept, form.presets(self.given))

    def _sample_form(self, fields: Sequence[Field]) -> Enter:
        text = "Name the sample, and enter its dimensions as you measured them."
        return Enter(text=text, drawing=self.drawing, fields=(Field("name", "Sample"), *fields, *LABEL_FIELDS))

    def _save_sample(self, bench: Bench, entered: Values, values: Values, dimensions: Sequence[Input]) -> None:
        self._values, sizes = values, {each.key: values[each.key] for each in dimensions}
        labels = entered["notes"], entered["material"], entered["made_of"]
        self._sample = bench.save_sample(entered["name"], self.solver.sample_kind, sizes, *labels, self._sample)

    def _measure(self, bench: Bench, role: str) -> Any:
        assert self._sample
        devices = partial(self._devices, role, self._sample.name if bench.cuts_by_hand else None)
        return capture_step(bench, self._sample, self._arrangement(role), devices, self._captured)

    def _arrangement(self, role: str) -> Arrangement:
        return Arrangement(role, f"Connect the {role}.")

    def _devices(self, role: str, cut_as: str | None) -> dict[str, Device]:
        """What a simulated operator can connect: the right thing under `role`, and any mistakes.

        `cut_as` is the name of a sample that is cut by hand.
        """
        raise NotImplementedError

    def _by_role(self) -> ByRole:
        return self.solver.by_role(
            self._values, [self._captured[name] for name in self.solver.capture_names(self._values)]
        )

    def _solve(self, bench: Bench, text: str = "Choose how to solve.") -> None:
        assert self._sample
        prompt, values = Enter(text=text, drawing=self.drawing), updated(self.solver.inputs, self.given, self._values)
        self.result = solving_step(bench, prompt, self.solver, self._sample, self._by_role(), values, self.result)

    def _show(self, bench: Bench) -> None:
        assert self.result
        note = "Its exports folder has files for other programs." * bool(self.solver.exports)
        show_result(bench, self.result, Choice.FINISH, note)
