"""Asking for a calibration standard, and its models on the simulated bench."""

from collections.abc import Sequence
from dataclasses import dataclass

from ....calibration.solt import REFLECTS, Connection, Kit, Offset
from ....simulators.vna import Device, Standard, Thru
from ...views.elements import Table
from ..arranging import arrange
from ..bench import Bench
from ..prompts import Arrange, Choice

SIMULATED_KIT = Kit("Simulated kit", Offset(30e-12), (50e-15,), Offset(32e-12), (2e-12,))


@dataclass(frozen=True)
class WantedStandard:
    kind: str
    ports: tuple[int, ...]
    words: str | None = None  # the instrument's own, where it has them

    @classmethod
    def of(cls, connection: Connection, ports: tuple[int, ...]) -> "WantedStandard":
        kind, index = connection
        return cls(kind, ports if index is None else (ports[index],))

    @property
    def role(self) -> str:
        return "thru" if self.kind == "thru" else f"{self.kind} on port {self.ports[0]}"


def drawing_on(name: str, ports: Sequence[int]) -> str:
    """That drawing, with a cable on those ports alone."""
    return f"{name}:{','.join(map(str, ports))}"


def ask_for_standard(bench: Bench, standard: WantedStandard, progress: str, table: Table, *, can_keep: bool) -> bool:
    """False if the operator keeps its last measurement."""
    ports, is_thru = standard.ports, standard.kind == "thru"

    def devices_offered() -> dict[str, Device]:
        reflects = {WantedStandard(kind, ports).role: Standard(kind, ports[0]) for kind in REFLECTS}
        return {**reflects, "thru": Thru()}

    ours = f"Connect the {standard.role}" + f" between ports {ports[0]} and {ports[-1]}" * is_thru
    words = (standard.words or ours).removesuffix(".")
    prompt = Arrange(
        text=f"{progress}: {words}. Turn the nut, not the standard, and use the torque wrench.",
        drawing=drawing_on("thru" if is_thru else "standard", ports),
        tables=(table,),
        choices=(Choice.MEASURE, Choice.KEEP) if can_keep else (Choice.MEASURE,),
    )
    return arrange(bench, prompt, standard.role, devices_offered) is Choice.MEASURE
