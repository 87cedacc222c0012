"""The dialect of the Agilent/Keysight PNA family."""

import math
import re
import time
from collections.abc import Sequence
from typing import Self

import numpy as np
from skrf import Frequency, Network

from .analyzer import Correction, Identity, Progress, SweepSettings
from .connection import Connection
from .errors import InstrumentError, RequestError

MODEL_PATTERN = re.compile(r"N52\d\d[A-C]|E836\d[A-C]|E5080[AB]|P50\d\d[AB]")

_OURS = "LOOMWAVE_"
_SCPI_NOT_A_NUMBER = 9.9e37
# The stated sweep time leaves out retrace, band changes and other channels' sweeps.
_SWEEP_TIME_MARGIN = 3.0
_SWEEP_GRACE_SECONDS = 20.0
# Put back in this order, the sweep mode last.
_RESTORED = (
    "SENS{c}:SWE:TYPE",
    "SENS{c}:FREQ:STOP",
    "SENS{c}:FREQ:STAR",
    "SENS{c}:SWE:POIN",
    "SENS{c}:BWID",
    "SOUR{c}:POW",
    "SENS{c}:AVER:COUN",
    "SENS{c}:AVER:MODE",
    "SENS{c}:AVER",
    "SENS{c}:SWE:GRO:COUN",
    "FORM",
    "FORM:BORD",
    "TRIG:SOUR",
    "SENS{c}:SWE:MODE",
)


class Pna:
    """Measures in the active channel, since the operator's calibration is there, with traces of its own."""

    def __init__(self, connection: Connection, identity: Identity) -> None:
        self._link = connection
        self._identity = identity
        self._ports: tuple[int, ...] = ()
        connection.discard_errors()
        channel = int(connection.query_number("SYST:ACT:CHAN?")) or 1
        self._channel, self._sense, self._calc = channel, f"SENS{channel}", f"CALC{channel}"
        self._undo: list[str] = []

    @property
    def identity(self) -> Identity:
        return self._identity

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def configure(self, settings: SweepSettings, ports: Sequence[int]) -> SweepSettings:
        settings.check()
        self._link.discard_errors()
        self._require_within_limits(settings, ports)
        self._undo = self._undo or self._commands_to_restore()
        sense = self._sense
        commands = [
            f"{sense}:SWE:MODE HOLD",
            f"{sense}:SWE:TYPE LIN",
            f"{sense}:FREQ:STAR {float(settings.start_hz)!r}",
            f"{sense}:FREQ:STOP {float(settings.stop_hz)!r}",
            f"{sense}:SWE:POIN {int(settings.points)}",
        ]
        if settings.if_bandwidth_hz is not None:
            commands.append(f"{sense}:BWID {float(settings.if_bandwidth_hz)!r}")
        if settings.power_dbm is not None:
            commands.append(f"SOUR{self._channel}:POW {float(settings.power_dbm)!r}")
        if settings.averages is not None:
            commands += [
                f"{sense}:AVER:COUN {int(settings.averages)}",
                f"{sense}:AVER {int(settings.averages > 1)}",
            ]
        self._ports = ()
        self._link.send(*commands)
        self._define_traces(tuple(ports))
        taken = self.settings()
        _require_taken(settings, taken)
        return taken

    def settings(self) -> SweepSettings:
        number, sense = self._link.query_number, self._sense
        settings = SweepSettings(
            start_hz=number(f"{sense}:FREQ:STAR?"),
            stop_hz=number(f"{sense}:FREQ:STOP?"),
            points=int(number(f"{sense}:SWE:POIN?")),
            if_bandwidth_hz=number(f"{sense}:BWID?"),
            power_dbm=number(f"SOUR{self._channel}:POW?"),
            averages=int(number(f"{sense}:AVER:COUN?")) if number(f"{sense}:AVER?") else 1,
        )
        self._link.check_errors("reading the settings")
        return settings

    def correction(self) -> Correction:
        # Each trace is asked, since a one-port calibration is "on" yet leaves S21 raw.
        states = set()
        for name in self._traces():
            self._link.send(f"{self._calc}:PAR:SEL '{name}'")
            states.add(self._link.query(f"{self._calc}:CORR:IND?").strip('"').upper())
        on = bool(self._link.query_number(f"{self._sense}:CORR:STAT?")) and not states & {"NONE", "INV"}
        name = self._link.query(f"{self._sense}:CORR:CSET:ACT? NAME").strip('"') if on else None
        self._link.check_errors("reading the correction state")
        return Correction(on, "INT" in states, "DELT" in states, None if name == "No Calset Selected" else name)

    def sweep(self, progress: Progress | None = None) -> Network:
        traces = self._traces()
        settings = self.settings()
        self._trigger_and_wait(settings.averages or 1, progress)
        self._link.send("FORM:BORD SWAP", "FORM REAL,64")
        frequency = self._link.query_block(f"{self._sense}:X?", "<f8")
        # The instrument holds traces at 32 bits, so more would only double the transfer.
        self._link.send("FORM REAL,32")
        columns = []
        for name in traces:
            self._link.send(f"{self._calc}:PAR:SEL '{name}'")
            columns.append(self._link.query_block(f"{self._calc}:DATA? SDATA", "<f4"))
        self._link.check_errors("reading the sweep")
        if self.settings() != settings or self._catalog().items() & traces.items() != traces.items():
            raise InstrumentError("The analyzer's settings were changed during the sweep. Measure again.")
        if len(frequency) != settings.points or any(len(column) != 2 * settings.points for column in columns):
            raise InstrumentError(f"The analyzer did not send the {settings.points} points that it swept.")
        if not (np.diff(frequency) > 0).all():
            raise InstrumentError("The analyzer's frequencies do not rise from point to point. Widen the sweep.")
        if not (np.abs(columns) < _SCPI_NOT_A_NUMBER).all():
            raise InstrumentError("The analyzer has no valid data for some points of the sweep.")
        size = len(self._ports)
        s = np.array(columns).view(complex).T.reshape(-1, size, size)
        return Network(frequency=Frequency.from_f(frequency, unit="Hz"), s=s, z0=50)

    def close(self) -> None:
        undo, self._undo, self._ports = self._undo, [], ()
        if undo:
            with self._link.last_words():
                self._link.send(*self._commands_to_delete_traces(), *undo)
        self._link.close()

    def _traces(self) -> dict[str, str]:
        """Our traces' parameters by name, row by row of the S matrix."""
        if not self._ports:
            raise RequestError("Configure the analyzer before measuring with it.")
        return {
            f"{_OURS}{self._channel}_S{to}{source}": f"S{to}{source}" for to in self._ports for source in self._ports
        }

    def _catalog(self) -> dict[str, str]:
        items = self._link.query(f"{self._calc}:PAR:CAT:EXT?").strip('"').split(",")
        return dict(zip(items[::2], items[1::2], strict=False))

    def _commands_to_delete_traces(self) -> list[str]:
        return [f"{self._calc}:PAR:DEL '{name}'" for name in self._catalog() if re.fullmatch(rf"{_OURS}\w+", name)]

    def _define_traces(self, ports: tuple[int, ...]) -> None:
        stale = self._commands_to_delete_traces()
        self._ports = ports
        self._link.send(
            *stale,
            *(f"{self._calc}:PAR:DEF:EXT '{name}',{parameter}" for name, parameter in self._traces().items()),
        )

    def _commands_to_restore(self) -> list[str]:
        headers = [header.format(c=self._channel) for header in _RESTORED]
        commands = [f"{header} {self._link.query(header + '?')}" for header in headers]
        selected = self._link.query(f"{self._calc}:PAR:SEL?")
        if selected.strip('"') and _OURS not in selected and selected.isascii():
            commands.append(f"{self._calc}:PAR:SEL {selected}")
        return commands

    def _require_within_limits(self, settings: SweepSettings, ports: Sequence[int]) -> None:
        number, model = self._link.query_number, self._identity.model
        low, high = number("SYST:CAP:FREQ:MIN?"), number("SYST:CAP:FREQ:MAX?")
        if settings.start_hz < low or settings.stop_hz > high:
            raise RequestError(f"The {model} sweeps from {low / 1e6:g} MHz to {high / 1e9:g} GHz only.")
        most = int(number(f"{self._sense}:SWE:POIN? MAX"))
        if settings.points > most:
            raise RequestError(f"The {model} takes {most} points at most.")
        count = int(number("SYST:CAP:HARD:PORT:COUN?"))
        if not ports or len(set(ports)) < len(ports) or not all(port in range(1, count + 1) for port in ports):
            raise RequestError(f"The {model} has ports 1 to {count}; name each at most once.")

    def _trigger_and_wait(self, averages: int, progress: Progress | None) -> None:
        link, sense = self._link, self._sense
        link.send(f"{sense}:SWE:MODE HOLD", "TRIG:SOUR IMM")
        expected = link.query_number(f"{sense}:SWE:TIME?") * len(self._ports) * averages
        start = [f"{sense}:SWE:MODE SING"]
        if averages > 1:
            start = [
                f"{sense}:AVER:MODE SWE",
                f"{sense}:AVER:CLE",
                f"{sense}:SWE:GRO:COUN {averages}",
                f"{sense}:SWE:MODE GRO",
            ]
        started = time.monotonic()

        def has_ended() -> bool:
            if progress and expected > 0:
                progress(min((time.monotonic() - started) / expected, 0.99))
            return link.query(f"{sense}:SWE:MODE?") == "HOLD"

        allowed = expected * _SWEEP_TIME_MARGIN + _SWEEP_GRACE_SECONDS
        try:
            link.send(*start)
            if not link.wait_until(has_ended, allowed):
                raise InstrumentError(
                    f"The sweep did not end within {allowed:.0f} s, though it should take {expected:.2g} s. Check "
                    "the analyzer's trigger settings, and whether another channel is sweeping slowly."
                )
        except BaseException:
            with link.last_words():
                link.send(f"{sense}:SWE:MODE HOLD")
            raise
        link.check_errors("sweeping")


def _require_taken(asked: SweepSettings, taken: SweepSettings) -> None:
    """An instrument may clip in silence. The IF bandwidth is exempt: it is rounded to a legal value."""
    for name, unit, wanted, got, slack in (
        ("start", " Hz", asked.start_hz, taken.start_hz, 1),
        ("stop", " Hz", asked.stop_hz, taken.stop_hz, 1),
        ("number of points", "", asked.points, taken.points, 0),
        ("power", " dBm", asked.power_dbm, taken.power_dbm, 0.05),
        ("number of averages", "", asked.averages, taken.averages, 0),
    ):
        if wanted is not None and not math.isclose(wanted, got or 0, abs_tol=slack):
            raise RequestError(f"The analyzer set the {name} to {got:.12g}{unit}, not {wanted:.12g}{unit}.")
