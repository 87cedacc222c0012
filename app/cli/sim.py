"""`loomwave sim`."""

import contextlib
import signal
import sys
import time
from pathlib import Path
from typing import Annotated

import typer


def sim(
    model: Annotated[str, typer.Option()] = "N5242A",
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free port.")] = 5025,
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    dut: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="A trace, or a patch's geometry file. [default: a modelled line]"),
    ] = None,
    permittivity: Annotated[float, typer.Option(help="Of a modelled device.")] = 1.6,
    loss_tangent: Annotated[float, typer.Option(help="Of a modelled device.")] = 0.009,
    cap: Annotated[str | None, typer.Option(metavar="DxH", help="Put a modelled patch under this cap.")] = None,
    cap_modes: Annotated[bool, typer.Option(help="Whether that cap resonates.")] = True,
    poor_contact: Annotated[bool, typer.Option("--poor-contact", help="That cap leaks.")] = False,
    ideal: Annotated[bool, typer.Option("--ideal", help="No errors or noise; correction on.")] = False,
    seed: Annotated[int, typer.Option(min=0, help="Of the errors and the noise.")] = 0,
    time_scale: Annotated[float, typer.Option(min=0, help="1 is real time; 0 sweeps at once.")] = 1.0,
) -> None:
    """Serve a simulated analyzer until Ctrl-C.

    The first line printed is its VISA address. To swap the device, type a file's path, or 'none'.
    """
    from ...simulators.em import Dielectric, Microstrip
    from ...simulators.vna import Device, ModelledLine, ModelledPatch, OpenPorts, RecordedDevice, Simulator
    from ..errors import BAD_INPUT, InputError, describe
    from ..files import read_trace
    from ..files.geometry import read_geometry
    from ..units import parse_cap

    substrate = Dielectric(permittivity, loss_tangent)
    substrate.check()
    if (cap or poor_contact) and not (cap and dut and dut.suffix.lower() == ".toml"):
        raise InputError("--cap needs a geometry file as --dut, and --poor-contact needs --cap.")

    def device_in(path: Path) -> Device:
        if path.suffix.lower() == ".toml":
            patch = ModelledPatch.of(read_geometry(path), substrate)
            return patch.under(parse_cap(cap), modes=cap_modes, poor_contact=poor_contact) if cap else patch
        return RecordedDevice(read_trace(path), path.name)

    device = device_in(dut) if dut else ModelledLine(Microstrip(6.65e-3, 2.3e-3), 0.1, substrate)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    if hasattr(signal, "SIGTTIN"):
        # In a shell's background, reading the terminal would otherwise stop the server.
        signal.signal(signal.SIGTTIN, signal.SIG_IGN)
    simulator = Simulator(model, device=device, host=host, port=port, ideal=ideal, seed=seed, time_scale=time_scale)
    with simulator, contextlib.suppress(KeyboardInterrupt):
        print(f"{simulator.resource}\nSimulated {model}. Connected: {device.name}", flush=True)
        with contextlib.suppress(OSError):
            for line in filter(None, map(str.strip, sys.stdin or ())):
                try:
                    device = OpenPorts() if line == "none" else device_in(Path(line))
                except BAD_INPUT as error:
                    print(f"Error: {describe(error)}", file=sys.stderr)
                simulator.attach(device)
                print(f"Connected: {device.name}", flush=True)
        while True:
            time.sleep(3600)
