"""Captures, instruments and calibrations as parts of the report."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

from ...calibration import Finding
from ..errors import BAD_INPUT, describe
from ..files.traces import lack_findings
from ..project import Calibration, Capture, Conditions, SweepRecord
from ..project.records import name_of
from ..units import format_frequency
from ..views.elements import Summary, Table
from ..views.traces import trace_plot
from .contents import Contents
from .parts import DAMAGED, Part, origin_marks

_UNKNOWN = "unknown: imported from a file"


def capture_part(contents: Contents, capture: Capture, *, with_trace: bool = True) -> Part:
    sweep, faults, plots, lacks = capture.sweep, contents.faults_of([capture.id]), (), []
    if with_trace and not faults:
        try:
            network = contents.project.trace(capture)
            network.name = "It"
            plots = (trace_plot(network, name_of(capture), measured_only=True),)
            lacks = [replace(each, level="note") for each in lack_findings(network)]
        except BAD_INPUT as error:
            faults = [contents.without_folder(describe(error))]
    calibration = contents.calibrations.get(sweep.calibration or "")
    rows = (
        ("Imported" if sweep.imported_from else "Taken", sweep.time.isoformat(" ", "seconds")),
        ("From", sweep.imported_from or ""),
        ("Columns as stated", ", ".join(sweep.columns or ())),
        ("Instrument", _instrument(sweep)),
        ("Sweep", _settings(sweep)),
        ("Correction", _correction(sweep)),
        ("Altered by", "; ".join(f"{each.name}: {each.value}" for each in sweep.alterations if each.reaches_data)),
        ("Conditions", _conditions([capture.conditions])),
        ("File", capture.file_name),
        ("SHA-256", capture.sha256),
        ("Raw SHA-256", capture.raw_sha256 or ""),
        ("Checked", "FAIL" if faults else "the file matches its checksum"),
    )
    return Part(
        capture.id,
        f"{contents.sample_of(capture).name}: {name_of(capture)}",
        Summary(
            {},
            (*(Finding("capture-damaged", fault) for fault in faults), *lacks),
            (Table("Capture", tuple(row for row in rows if row[1])),),
            plots=plots,
        ),
        origin_marks(sweep.simulated, sweep.replayed) + (DAMAGED,) * bool(faults),
        ((calibration.id, f"calibration {calibration.name}"),) if calibration else (),
    )


def bench_parts(contents: Contents, only: Sequence[Capture] | None = None) -> list[Part]:
    """What measured, under which conditions, and each calibration: of the project, or `only` of some captures."""
    used = contents.calibrations if only is None else {each.sweep.calibration for each in only}
    by_origin: dict[tuple[str, ...], list[Capture]] = {}
    for capture in contents.captures.values() if only is None else only:
        by_origin.setdefault(origin_marks(capture.sweep.simulated, capture.sweep.replayed), []).append(capture)
    return [
        Part("-".join(["instruments", *marks]).lower(), "Instruments and conditions", _instruments(captures), marks)
        for marks, captures in by_origin.items()
    ] + [_calibration_part(contents, each) for each in contents.calibrations.values() if each.id in used]


def _instruments(captures: list[Capture]) -> Summary:
    uses = Counter((_instrument(each.sweep), _settings(each.sweep), _correction(each.sweep)) for each in captures)
    times = sorted((each.sweep.time for each in captures), key=lambda time: time.timestamp())
    conditions = (
        ("Period", " to ".join(time.isoformat(" ", "minutes") for time in (times[0], times[-1]))),
        ("Conditions", _conditions(each.conditions for each in captures)),
    )
    rows = tuple((*use, str(count)) for use, count in uses.items())
    header = ("Instrument", "Sweep", "Correction", "Captures")
    return Summary({}, tables=(Table("Instruments", rows, header), Table("Conditions", conditions)))


def _calibration_part(contents: Contents, calibration: Calibration) -> Part:
    sweep, faults = calibration.sweep, contents.faults_of(calibration.captures)
    rows = (
        ("Method", calibration.method),
        ("Detail", calibration.detail),
        ("Kit", calibration.kit.name if calibration.kit else ""),
        ("Made", sweep.time.isoformat(" ", "seconds")),
        ("Instrument", _instrument(sweep)),
        ("Sweep", _settings(sweep)),
        ("Captures on it", str(sum(each.sweep.calibration == calibration.id for each in contents.captures.values()))),
    )
    findings = tuple(Finding("capture-damaged", fault) for fault in faults)
    return Part(
        calibration.id,
        f"Calibration {calibration.name}",
        Summary({}, findings, (Table("Calibration", tuple(row for row in rows if row[1])),)),
        origin_marks(sweep.simulated, sweep.replayed) + (DAMAGED,) * bool(faults),
        tuple((each, contents.captures[each].role) for each in calibration.captures if each in contents.captures),
    )


def _instrument(sweep: SweepRecord) -> str:
    if sweep.imported_from:
        return _UNKNOWN
    identity = sweep.instrument
    return f"{identity.maker} {identity.model}, serial {identity.serial}, firmware {identity.firmware}"


def _settings(sweep: SweepRecord) -> str:
    settings = sweep.settings
    span = f"{format_frequency(settings.start_hz)} to {format_frequency(settings.stop_hz)}, {settings.points} points"
    if sweep.imported_from:
        return span
    optional = (("IF {:g} Hz", settings.if_bandwidth_hz), ("{:g} dBm", settings.power_dbm))
    told = [form.format(value) for form, value in (*optional, ("averages {}", settings.averages)) if value is not None]
    return ", ".join([span, *told, "port " + " and ".join(map(str, sweep.ports))])


def _correction(sweep: SweepRecord) -> str:
    correction = sweep.correction
    if not correction.on:
        return "OFF"
    # A file can say that correction was off. One that does not say so proves nothing.
    if sweep.imported_from:
        return _UNKNOWN
    states = (
        "on" + f" ({correction.name})" * bool(correction.name),
        "in software" * sweep.in_software,
        "interpolated" * correction.interpolated,
        "settings changed since" * correction.changed,
        {True: "verified", False: "verification FAILED", None: "not verified"}[sweep.verified],
    )
    return ", ".join(filter(None, states))


def _conditions(records: Iterable[Conditions]) -> str:
    records = list(records)
    told = list(dict.fromkeys(f"operator {each.operator}" for each in records if each.operator))
    for name, unit, values in (
        ("temperature", "°C", [each.temperature_c for each in records]),
        ("humidity", "% RH", [each.humidity_percent for each in records]),
    ):
        if known := [value for value in values if value is not None]:
            span = " to ".join(dict.fromkeys(f"{value:g}" for value in (min(known), max(known))))
            told.append(f"{span} {unit}" + " where recorded" * (len(known) < len(values)))
        else:
            told.append(f"{name} not recorded")
    return ", ".join(told)
