"""What the steps of a procedure share: the operator, the analyzer and the project."""

import contextlib
from collections.abc import Mapping
from dataclasses import dataclass

from skrf import Network

from ...drivers import Analyzer, Cancelled, SweepSettings, connect
from ...simulators.vna import Simulator
from ..errors import InstrumentError, describe
from ..project import Capture, Conditions, Project, Sample
from .acquire import acquire
from .dialogue import Dialogue, GoBack
from .prompts import Choice, Operator, Trouble


@dataclass(frozen=True)
class Take:
    """A stored capture with its trace at hand."""

    capture: Capture
    network: Network


class Bench:
    """`presets` fill fields by key. `time_scale` is that of a simulated analyzer, if one is chosen."""

    def __init__(
        self,
        project: Project,
        operator: Operator,
        presets: Mapping[str, str] | None = None,
        *,
        time_scale: float = 1.0,
    ) -> None:
        self.project = project
        self.operator = operator
        self.dialogue = Dialogue(operator, presets)
        self.conditions = Conditions()
        self.simulator: Simulator | None = None
        self.settings: SweepSettings | None = None
        self._ports: tuple[int, ...] = ()
        self._resource = ""
        self._analyzer: Analyzer | None = None
        self._time_scale = time_scale
        self._open = contextlib.ExitStack()

    @property
    def is_connected(self) -> bool:
        return self._analyzer is not None

    @property
    def analyzer(self) -> Analyzer:
        if self._analyzer is None:
            raise InstrumentError("No analyzer is connected. Go back to the first step.")
        return self._analyzer

    def connect(self, resource: str | None) -> None:
        """Connect to `resource`, or to a simulated analyzer of our own if it is None."""
        self.close()
        if resource is None:
            self.simulator = self._open.enter_context(Simulator(time_scale=self._time_scale))
            resource = self.simulator.resource
        self.operator.show_progress(f"Connecting to {resource}", None)
        self._analyzer = self._open.enter_context(connect(resource, cancel=self.operator.cancel))
        self._resource = resource

    def close(self) -> None:
        self._analyzer = self.simulator = self.settings = None
        self._open.close()

    def configure(self, settings: SweepSettings, ports: tuple[int, ...]) -> None:
        self.operator.show_progress("Setting up the sweep", None)
        self.settings, self._ports = self.analyzer.configure(settings, ports), ports

    def configure_again(self) -> None:
        """The instrument may have been touched, or restarted, since the last sweep."""
        if self.settings is not None:
            self.analyzer.configure(self.settings, self._ports)

    def capture(self, sample: Sample, role: str) -> Take:
        """Sweep and store. The sweep is on disk before anything is judged or shown."""
        doing = f"Measuring: {role}"
        self.operator.show_progress(doing, 0)
        self.configure_again()
        network, sweep = acquire(
            self.analyzer, self._resource, self._ports, lambda done: self.operator.show_progress(doing, done)
        )
        network.name = role
        while True:
            try:
                return Take(self.project.add_capture(sample, role, network, sweep, self.conditions), network)
            except OSError as error:
                text = (
                    "The sweep was taken but could not be saved. It is kept until you quit: make room, and try again."
                )
                with contextlib.suppress(GoBack):
                    self.dialogue.ask(Trouble(text=text, error=describe(error), cause=error, choices=(Choice.RETRY,)))

    def checkpoint(self, doing: str) -> None:
        """For long computations: show that work goes on, and let Cancel end it."""
        self.operator.show_progress(doing, None)
        if self.operator.cancel.is_set():
            raise Cancelled

    def is_current(self, take: Take) -> bool:
        """False once the operator has gone back and changed the instrument or the sweep."""
        sweep = take.capture.sweep
        return (sweep.instrument, sweep.settings, sweep.ports) == (
            self.analyzer.identity,
            self.settings,
            self._ports,
        )
