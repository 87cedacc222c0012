"""What a simulated bench can have connected outside any procedure."""

from functools import cache

from ...simulators.em import Microstrip
from ...simulators.vna import Device, ModelledLine, ModelledPatch, OpenPorts, Standard, Thru
from ..bench.arranging import NOTHING
from ..bench.bench import Bench
from ..units import MM, parse_cap
from . import antenna, lines


def simulated_devices(bench: Bench) -> dict[str, Device]:
    """Those that answer over the whole of the present sweep. A replay has its recordings alone."""
    if not (bench.simulator and bench.settings):
        return {}
    devices = _modelled() if bench.recording is None else bench.recorded_devices()
    start, stop = bench.settings.start_hz * (1 + 1e-12), bench.settings.stop_hz * (1 - 1e-12)
    return {name: each for name, each in devices.items() if each.band_hz[0] <= start and stop <= each.band_hz[1]}


@cache
def _modelled() -> dict[str, Device]:
    patch = ModelledPatch.of(antenna.COTTON_PATCH, antenna.SIMULATED_COTTON)
    strip = Microstrip(6.65 * MM, 2.3 * MM)
    return {
        "cotton patch": patch,
        "patch under a cap": patch.under(parse_cap("150x40")),
        "line of 108 mm": ModelledLine(strip, 108 * MM, lines.SIMULATED_COTTON),
        "line of 42 mm": ModelledLine(strip, 42 * MM, lines.SIMULATED_COTTON),
        "thru": Thru(),
        "load on port 1": Standard("load", 1),
        NOTHING: OpenPorts(),
    }
