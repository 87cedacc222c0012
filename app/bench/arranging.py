"""Asking the operator to connect something. On a simulated bench, the answer also says what was connected."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from skrf import Network

from ...simulators.vna import Device, OpenPorts
from ..errors import InputError
from ..views.elements import Plot
from .bench import Bench
from .inputs.fields import Field
from .inputs.kinds import one_of
from .prompts import Arrange, Choice

NOTHING = "nothing"
SimulatedDevices = Callable[[], Mapping[str, Device]]


def arrange(
    bench: Bench,
    prompt: Arrange,
    role: str,
    devices_offered: SimulatedDevices,
    plots: Callable[[Network], tuple[Plot, ...]] | None = None,
) -> Choice:
    """`devices_offered` are what a simulated operator can connect: the right thing under `role`, and mistakes.

    With `plots`, a live trace is offered meanwhile.
    """
    devices: dict[str, Device] = {}
    if bench.simulator:
        recorded = bench.recorded_devices()
        if recorded and role not in recorded:
            raise InputError(f"The replay has no '{role}'. It holds: {'; '.join(recorded)}.")
        devices = {**(recorded or devices_offered()), NOTHING: OpenPorts()}
    picker = Field(f"simulated {role}", "On the simulated bench", role, kind=one_of(tuple(devices)))

    def connect_device_name(typed: Mapping[str, str]) -> None:
        if bench.simulator:
            bench.attach(devices[picker.value_of(typed[picker.key])], role if plots else None)

    def preview(typed: Mapping[str, str]) -> tuple[Plot, ...]:
        connect_device_name(typed)
        return plots(bench.look()) if plots else ()

    reply = bench.dialogue.ask(replace(prompt, fields=(picker,) if devices else (), preview=preview if plots else None))
    connect_device_name(reply.typed)
    # A retake starts from the right device again.
    bench.dialogue.held.pop(picker.key, None)
    return reply.choice
