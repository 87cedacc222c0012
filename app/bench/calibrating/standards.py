"""Asking for a calibration standard, and its models on the simulated bench."""

from collections.abc import Sequence

from ....calibration.solt import REFLECTS, Connection, Kit, Offset
from ....simulators.vna import Device, Standard, Thru
from ...project import Sample
from ..arranging import arrange
from ..bench import Bench
from ..captured import Captured
from ..prompts import Arrange, Choice

SIMULATED_KIT = Kit("Simulated kit", Offset(30e-12), (50e-15,), Offset(32e-12), (2e-12,))


def standard_role(standard: str, ports: Sequence[int]) -> str:
    return "thru" if standard == "thru" else f"{standard} on port {ports[0]}"


def capture_standard(bench: Bench, sample: Sample, connection: Connection, progress: str) -> Captured:
    standard, ports = connection[0], bench.ports if connection[1] is None else (bench.ports[connection[1]],)
    if earlier := bench.earlier_capture(standard_role(standard, ports)):
        return earlier
    return bench.capture(sample, ask_for_standard(bench, standard, ports, progress))


def ask_for_standard(bench: Bench, standard: str, ports: Sequence[int], progress: str, words: str | None = None) -> str:
    """Returns the standard's role. `words` are the instrument's own, where it has them."""
    role = standard_role(standard, ports)

    def devices_offered() -> dict[str, Device]:
        return {**{standard_role(kind, ports): Standard(kind, ports[0]) for kind in REFLECTS}, "thru": Thru()}

    ours = (
        f"Connect the thru between ports {ports[0]} and {ports[-1]}." if standard == "thru" else f"Connect the {role}."
    )
    text = f"{progress}: {words or ours} Turn the nut, not the standard, and use the torque wrench."
    arrange(
        bench,
        Arrange(text=text, drawing="thru" if standard == "thru" else "standard", choices=(Choice.MEASURE,)),
        role,
        devices_offered,
    )
    return role
