"""Try what the driver relies on, one thing at a time, and say what works."""

from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass, replace

from .analyzer import UNKNOWN
from .connection import DEFAULT_TIMEOUT, Connection
from .dialects import dialect_of, first_contact, open_analyzer, require_known_dialect
from .error_queue import STALE_DATA
from .errors import InstrumentError, LinkFault, Rejected, RequestError
from .limits import describe_range
from .scpi_analyzer import ScpiAnalyzer


@dataclass(frozen=True)
class Check:
    """One thing that `check_instrument` tried. `detail` is what it found, or else why it failed."""

    name: str
    passed: bool
    detail: str


def check_instrument(
    resource: str, *, timeout: float = DEFAULT_TIMEOUT, dialect: str | None = None, sweep: bool = False
) -> Iterator[Check]:
    """Try what the driver relies on, one check at a time. `timeout` (in seconds) and `dialect` are as for `connect`.

    It changes only the transfer format, and puts that back. With `sweep`, it also measures as the driver would.
    A check that fails does not stop the others, unless the link is lost.
    """
    require_known_dialect(dialect)
    with closing(Connection(resource, timeout=timeout)) as link:
        name = "Identity"
        try:
            identity = first_contact(link)
            yield Check(name, True, f"{identity.maker} {identity.model}, {identity.serial}, {identity.firmware}")
            name = "Dialect"
            dialect = dialect or dialect_of(link, identity)
            yield Check(name, True, dialect)
            name = "Error queue"
            yield Check(name, True, "; ".join(map(str, link.discard_errors())) or "empty")
            name = "Active channel"
            analyzer = open_analyzer(link, identity, dialect)
            # A PNA that was set up by hand may have no selection, without which it does not tell its correction.
            link.retrying(analyzer.channel.select_operators_trace)
            yield Check(name, True, str(analyzer.channel.number))
        except (InstrumentError, RequestError) as error:
            if isinstance(error, RequestError) and name == "Identity":
                raise
            yield Check(name, False, str(error))
            return
        with analyzer:
            for name, probe in (_PROBES | ({"Sweep": _sweep} if sweep else {})).items():
                try:
                    yield Check(name, True, link.retrying(lambda probe=probe: probe(analyzer)))
                except (InstrumentError, RequestError) as error:
                    yield Check(name, False, str(error))
                    if isinstance(error, LinkFault) and not _answers(link):
                        return


def _answers(link: Connection) -> bool:
    try:
        with link.briefly():
            link.identify()
    except InstrumentError:
        return False
    return True


def _limits(analyzer: ScpiAnalyzer) -> str:
    ports, limits = analyzer.channel.port_count, analyzer.channel.limits
    if limits is None:
        return f"{ports} ports; the range is not told, so each setting is read back"
    return f"{ports} ports, {describe_range(limits.min_hz, limits.max_hz)}, up to {limits.points} points"


def _settings(analyzer: ScpiAnalyzer) -> str:
    channel = analyzer.channel
    now, seconds = channel.settings(), channel.link.query_number(f"{channel.sense}:SWE:TIME?")
    return (
        f"{describe_range(now.start_hz, now.stop_hz)}, {now.points} points, IF bandwidth {now.if_bandwidth_hz:g} Hz, "
        f"{now.power_dbm:g} dBm, average of {now.averages}, {seconds:.3g} s a sweep"
    )


def _state_to_restore(analyzer: ScpiAnalyzer) -> str:
    try:
        analyzer.channel.remember()
    finally:
        # Writing even the same values back would restart the operator's sweep.
        analyzer.channel.found.discard()
    return "can be read"


def _rf_output(analyzer: ScpiAnalyzer) -> str:
    analyzer.channel.require_rf_output()
    return "on"


def _correction(analyzer: ScpiAnalyzer) -> str:
    return "on" if analyzer.channel.link.query_number(f"{analyzer.channel.sense}:CORR:STAT?") else "off"


def _silent_settings(analyzer: ScpiAnalyzer) -> str:
    told = (
        f"{each.name} ({each.value}, {'alters the data' if each.reaches_data else 'on the screen only'})"
        for each in analyzer.alterations()
    )
    return "; ".join(told) or "none is on"


def _binary_transfer(analyzer: ScpiAnalyzer) -> str:
    channel, link = analyzer.channel, analyzer.channel.link
    if not channel.select_operators_trace():
        return "not tried, since no trace is selected"
    channel.found.remember(channel.FLOAT_64.split()[0], "FORM:BORD")
    link.send("FORM:BORD SWAP", channel.FLOAT_64)
    now = channel.settings()
    if link.query(f"{channel.sense}:SWE:TYPE?") not in ("LIN", "LOG"):
        return "not tried, since the sweep is neither linear nor logarithmic"
    if any(each.name == "time domain" and each.value != UNKNOWN for each in channel.alterations()):
        return "not tried, since the selected trace is in the time domain"
    frequency = link.query_block(channel.frequency_question(), "<f8", now.points)
    if not now.start_hz - 2 <= frequency[0] <= frequency[-1] <= now.stop_hz + 2:
        raise InstrumentError(f"The frequencies arrive as {frequency[0]:g} to {frequency[-1]:g} Hz, outside the sweep.")
    link.send(channel.FLOAT_32)
    try:
        link.query_block(channel.TRACE_DATA.format(c=channel.number), "<f4", 2 * now.points)
    except Rejected as error:
        if STALE_DATA not in error.codes:
            raise
        return f"{now.points} frequencies; the channel has not swept, so it has no trace to send"
    return f"{now.points} frequencies and the selected trace"


def _ecal_modules(analyzer: ScpiAnalyzer) -> str:
    modules = analyzer.calibrator.ecal_modules()
    return ", ".join(" ".join(filter(None, (each.model, each.serial))) or "unnamed" for each in modules) or "none"


def _sweep(analyzer: ScpiAnalyzer) -> str:
    analyzer.configure(replace(analyzer.settings(), power_dbm=None), (1, 2))
    points = len(analyzer.sweep().f)
    return f"{points} points on ports 1 and 2, {'corrected' if analyzer.correction().on else 'not corrected'}"


_PROBES: dict[str, Callable[[ScpiAnalyzer], str]] = {
    "Limits": _limits,
    "Sweep settings": _settings,
    "State to put back": _state_to_restore,
    "RF output": _rf_output,
    "Correction": _correction,
    "Silent settings": _silent_settings,
    "Binary transfer": _binary_transfer,
    "Stored calibrations": lambda analyzer: str(len(analyzer.calibrator.stored())),
    "ECal modules": _ecal_modules,
    "Notes": lambda analyzer: " ".join((*analyzer.notes(), *analyzer.calibrator.notes())) or "none",
}
