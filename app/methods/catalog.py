"""The procedures by name, and the samples with which the demo fills them."""

from collections.abc import Callable

from ..bench.calibrating.procedure import CalibrationProcedure
from ..bench.runner import Procedure
from ..bench.setup_steps import SIMULATED
from ..files.geometry import geometry_mm
from .antenna.procedure import COTTON_PATCH, AntennaProcedure
from .lines.procedure import LineProcedure

PROCEDURES: dict[str, Callable[[], Procedure]] = {
    "lines": LineProcedure,
    "antenna": AntennaProcedure,
    "calibration": CalibrationProcedure,
}

DEMO_BENCH = "lab"
DEMO_PRESETS = {
    "lines": {
        "analyzer": SIMULATED,
        "bench": DEMO_BENCH,
        "name": "Cotton lines, copper (demo)",
        "long_length": "107.68",
        "long_width": "6.65",
        "short_length": "41.78",
        "short_width": "6.65",
        "height": "2.3",
    },
    "antenna": {"analyzer": SIMULATED, "bench": DEMO_BENCH, "name": "Cotton patch, copper (demo)"}
    | {key: f"{size:g}" for key, size in geometry_mm(COTTON_PATCH).items()},
}
