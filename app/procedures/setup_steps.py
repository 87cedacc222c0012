"""The steps with which every procedure begins: connect, set the sweep, look at the calibration."""

from typing import Any

from ...drivers import DIALECTS, SweepSettings, find_instruments
from ...simulators.vna import MODELS
from ..errors import InputError
from ..project import Conditions
from ..units import parse_frequency, parse_integer, parse_number
from .bench import Bench, SimulatedAnalyzer
from .fields import Field
from .prompts import Enter

SIMULATED, REAL, SEARCH = "Simulated analyzer", "Real analyzer", "Search for analyzers"
_FROM_IDENTITY = "by its identity"

_CONNECT = Enter(
    text="Choose the analyzer. The simulated one needs no hardware, and all that it gives is marked as simulated.",
    drawing="connect",
    fields=(
        Field("analyzer", "Analyzer", REAL, options=(REAL, SIMULATED, SEARCH)),
        Field("resource", "VISA address", hint="TCPIP::192.0.2.10::5025::SOCKET", shown_if=("analyzer", (REAL,))),
        Field(
            "dialect", "Dialect", _FROM_IDENTITY, options=(_FROM_IDENTITY, *DIALECTS), shown_if=("analyzer", (REAL,))
        ),
        Field("model", "Model", "N5242A", options=tuple(MODELS), shown_if=("analyzer", (SIMULATED,))),
        Field("calibrated", "Starts calibrated", "Yes", options=("Yes", "No"), shown_if=("analyzer", (SIMULATED,))),
        Field("operator", "Operator", optional=True),
        Field("temperature", "Temperature", parse=parse_number, unit="°C", optional=True),
        Field("humidity", "Relative humidity", parse=parse_number, unit="%", optional=True),
    ),
)


def connect_step(bench: Bench) -> None:
    def accept(values: dict[str, Any]) -> None:
        if not 0 <= (values["humidity"] or 0) <= 100:
            raise InputError("Relative humidity: it lies between 0 and 100 %.")
        bench.conditions = Conditions(
            operator=values["operator"] or "",
            temperature_c=values["temperature"],
            humidity_percent=values["humidity"],
        )
        if values["analyzer"] == SIMULATED:
            bench.connect(SimulatedAnalyzer(values["model"], values["calibrated"] == "Yes"))
        elif values["analyzer"] == SEARCH:
            bench.connect(_search(bench))
        else:
            bench.connect(values["resource"], None if values["dialect"] == _FROM_IDENTITY else values["dialect"])

    bench.dialogue.enter(_CONNECT, accept)


def _search(bench: Bench) -> str:
    bench.operator.show_progress("Searching the network, USB and GPIB", None)
    if not (found := find_instruments()):
        raise InputError("No instrument answered. One on a raw socket never does: type its address.")
    form = Enter(
        text="These answered.", drawing="connect", fields=(Field("found", "Analyzer", found[0], options=tuple(found)),)
    )
    return bench.dialogue.enter(form, lambda values: values["found"]) or ""


def sweep_step(bench: Bench, start: str, stop: str, points: int, ports: tuple[int, ...] | None) -> None:
    """With `ports` None, the operator may name one or two."""
    usual = ",".join(map(str, ports or (1, 2)))

    def parse_ports(text: str) -> tuple[int, ...]:
        chosen = tuple(parse_integer(port) for port in text.split(","))
        if len(chosen) not in ((len(ports),) if ports else (1, 2)):
            raise InputError(f"name {len(ports) if ports else 'one or two'}, as in {usual}.")
        return chosen

    def accept(values: dict[str, Any]) -> None:
        chosen = values.pop("ports")
        bench.configure(SweepSettings(**values), chosen)

    form = Enter(
        text="Set the sweep. A calibration holds best on the very sweep for which it was made.",
        drawing="sweep",
        fields=(
            Field("start_hz", "Start", start, parse_frequency),
            Field("stop_hz", "Stop", stop, parse_frequency),
            Field("points", "Points", str(points), parse_integer),
            Field("if_bandwidth_hz", "IF bandwidth", "1 kHz", parse_frequency),
            Field("power_dbm", "Power", "-5", parse_number, "dBm"),
            Field("averages", "Averages", "1", parse_integer),
            Field("ports", "Analyzer ports", usual, parse_ports),
        ),
    )
    bench.dialogue.enter(form, accept)
