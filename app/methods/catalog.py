"""The one list of the methods. Fronts, plans, replay, the browser and the report know them only from here."""

from ...simulators.vna import Device, OpenPorts, Standard, Thru
from ..bench.arranging import NOTHING
from ..bench.bench import Bench
from ..bench.calibrating.procedure import CalibrationProcedure
from ..bench.calibrating.verifying import VERIFICATION
from ..bench.method import Designer, Method
from ..bench.runner import Procedure
from ..bench.setup_steps import SIMULATED
from ..bench.solver import SOLVERS
from ..errors import InputError
from .antenna import ANTENNA
from .lines import LINES
from .sweep import SWEEP

METHODS: dict[str, Method] = {}  # by name, which is the kind of their samples
CALIBRATION = "calibration"
DEMO_BENCH = "lab"


def register(method: Method) -> None:
    METHODS[method.name] = method
    SOLVERS.update({solver.name: solver for solver in method.solvers})


register(LINES)
register(ANTENNA)
SOLVERS.update({solver.name: solver for solver in (VERIFICATION, SWEEP)})


def designers() -> list[Designer]:
    return [designer for method in METHODS.values() for designer in method.designers]


def method_for(kind: str, port_count: int) -> Method:
    """That of a sample's kind; for any other kind, the first that measures so many ports."""
    return METHODS.get(kind) or next(each for each in METHODS.values() if len(each.procedure().ports) == port_count)


def new_procedure(name: str) -> Procedure:
    if name != CALIBRATION and name not in METHODS:
        raise InputError(f"There is no procedure {name!r}. Choose from: {', '.join([*METHODS, CALIBRATION])}.")
    return METHODS[name].procedure() if name in METHODS else CalibrationProcedure()


def demo_presets() -> dict[str, dict[str, str]]:
    """By the method's name."""
    bench = {"analyzer": SIMULATED, "bench": DEMO_BENCH}
    return {name: bench | dict(method.demo) for name, method in METHODS.items() if method.demo}


def live_devices(bench: Bench) -> dict[str, Device]:
    """What a simulated bench can have connected over its whole sweep. A replay has its recordings alone."""
    if not (bench.simulator and bench.settings):
        return {}
    devices = {name: each for method in reversed(METHODS.values()) for name, each in method.live_devices().items()}
    devices |= {"thru": Thru(), "load on port 1": Standard("load", 1), NOTHING: OpenPorts()}
    devices = devices if bench.recording is None else bench.recorded_devices()
    start, stop = bench.settings.start_hz * (1 + 1e-12), bench.settings.stop_hz * (1 - 1e-12)
    return {name: each for name, each in devices.items() if each.band_hz[0] <= start and stop <= each.band_hz[1]}
