"""The steps with which every procedure begins: connect, set the sweep, look at the calibration."""

from typing import Any

from ...drivers import SweepSettings
from ..errors import InputError
from ..project import Conditions
from ..units import format_frequency, parse_frequency, parse_integer, parse_number
from ..views.elements import Table
from .acquire import correction_findings
from .bench import Bench
from .fields import Field
from .prompts import Choice, Enter, Review

SIMULATED, REAL = "Simulated analyzer", "Real analyzer"

_CONNECT = Enter(
    text="Choose the analyzer. The simulated one needs no hardware, and all that it gives is marked as simulated.",
    drawing="connect",
    fields=(
        Field("analyzer", "Analyzer", REAL, options=(REAL, SIMULATED)),
        Field("resource", "VISA address", hint="TCPIP::192.0.2.10::5025::SOCKET", shown_if=("analyzer", (REAL,))),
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
        bench.connect(values["resource"])

    bench.dialogue.enter(_CONNECT, accept)


def sweep_step(bench: Bench, start: str, stop: str, points: int, ports: tuple[int, ...]) -> None:
    def parse_ports(text: str) -> tuple[int, ...]:
        chosen = tuple(parse_integer(port) for port in text.split(","))
        if len(chosen) != len(ports):
            raise InputError(f"name {len(ports)}, as in {','.join(map(str, ports))}.")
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
            Field("ports", "Analyzer ports", ",".join(map(str, ports)), parse_ports),
        ),
    )
    bench.dialogue.enter(form, accept)


def calibration_step(bench: Bench) -> None:
    while True:
        bench.configure_again()
        correction, settings = bench.analyzer.correction(), bench.analyzer.settings()
        findings = tuple(correction_findings(correction))
        rows = (
            ("Correction", "on" if correction.on else "off"),
            ("Calibration", correction.name or "–"),
            ("Sweep", f"{format_frequency(settings.start_hz)} to {format_frequency(settings.stop_hz)}"),
            ("Points", str(settings.points)),
            ("IF bandwidth", format_frequency(settings.if_bandwidth_hz or 0)),
            ("Power", f"{settings.power_dbm:g} dBm"),
            ("Averages", str(settings.averages)),
        )
        review = Review(
            text="The calibration must end where the sample begins: at the ends of the cables.",
            drawing="calibration",
            tables=(Table("As read from the analyzer", rows),),
            findings=findings,
            choices=(Choice.RETRY, Choice.ACCEPT) if findings else (Choice.NEXT,),
        )
        if bench.dialogue.ask(review).choice is not Choice.RETRY:
            return
