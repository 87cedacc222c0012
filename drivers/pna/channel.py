"""The dialect of the Agilent/Keysight PNA family, and that of its first generation."""

import re
from collections.abc import Callable, Sequence
from datetime import datetime
from functools import partial
from typing import Self

from ..analyzer import Correction
from ..as_found import AsFound
from ..channel import Channel
from ..connection import Connection
from ..limits import Limits
from ..scpi_text import listed, number, quoted, unquoted

TRACE_PREFIX = "LOOMWAVE_"
_NO_CAL_SET = "No Calset Selected"


class PnaChannel(Channel):
    """Measures with named traces of its own, beside the operator's."""

    FLOAT_32 = "FORM REAL,32"
    FLOAT_64 = "FORM REAL,64"
    FREQUENCIES = "SENS{c}:X?"
    TRACE_DATA = "CALC{c}:DATA? SDATA"
    CAL_SETS = "CSET:CAT?"
    DELETE_CAL_SET = "CSET:DEL"

    _operators_trace: str | None = None

    @classmethod
    def active(cls, link: Connection, found: AsFound, model: str) -> Self:
        channel = cls(link, found, model, int(link.query_number("SYST:ACT:CHAN?")) or 1)
        selected = unquoted(link.query_optional(f"{channel.calc}:PAR:SEL?") or "")
        if selected and selected.isascii() and selected.isprintable() and not selected.startswith(TRACE_PREFIX):
            channel._operators_trace = selected
        return channel

    def port_count(self) -> int:
        # Early firmware cannot be asked, and its models have two ports.
        question = "SYST:CAP:HARD:PORT:COUN?"
        return int(number(self.link.query_optional(question) or "2", question))

    def limits(self) -> Limits:
        low, high, points = self.link.query_numbers(*self._range_questions(), f"{self.sense}:SWE:POIN? MAX")
        return Limits(low, high, int(points))

    def correction(self) -> Correction:
        self.configured()
        # Each trace is asked, since a one-port calibration is "on" yet leaves S21 raw.
        replies = self.link.query_all(*(f"{select};:{self.calc}:CORR:IND?" for select in self._selections()))
        states = {unquoted(reply).upper() for reply in replies}
        name, switched_on = self.cal_set()
        self.link.check_errors("reading the correction state")
        if not switched_on or states & {"NONE", "INV"}:
            return Correction(False, partly_on=switched_on)
        return Correction(True, "INT" in states, "DELT" in states, name, self._time_of(name) if name else None)

    def cal_set(self) -> tuple[str | None, bool]:
        """The name of the cal set that is selected, and whether correction is on."""
        name, state = self.link.query_all(f"{self.sense}:CORR:CSET:ACT? NAME", f"{self.sense}:CORR:STAT?")
        return None if unquoted(name) in (_NO_CAL_SET, "") else unquoted(name), bool(number(state, "CORR:STAT?"))

    def apply_cal_set(self, name: str | None, on: bool = True) -> None:
        """Keeps the channel's own stimulus."""
        try:
            if self.cal_set()[0] != name:
                self.link.send(f"{self.sense}:CORR:CSET:" + (f"ACT {quoted(name)},0" if name else "DEAC"))
        finally:
            # Even where a firmware cannot unselect a cal set, it must not stay on.
            if not on:
                self.link.send(f"{self.sense}:CORR:STAT OFF")
        if on and not self.cal_set()[1]:
            self.link.send(f"{self.sense}:CORR:STAT ON")

    def catalog(self) -> dict[str, str]:
        """The parameter of each trace, by name."""
        items = unquoted(self.link.query(f"{self.calc}:PAR:CAT:EXT?")).split(",")
        return dict(zip(items[::2], items[1::2], strict=False))

    def _range_questions(self) -> tuple[str, str]:
        return "SYST:CAP:FREQ:MIN?", "SYST:CAP:FREQ:MAX?"

    def _time_of(self, cal_set: str) -> datetime | None:
        if not cal_set.isascii():
            return None
        replies = [self.link.query_optional(f"CSET:{part}? {quoted(cal_set)}") or "" for part in ("DATE", "TIME")]
        try:
            year, month, day, hour, minute, second = map(int, listed(",".join(replies)))
            return datetime(year, month, day, hour, minute, second).astimezone()
        except (ValueError, OverflowError, OSError):
            return None

    def remember(self) -> None:
        found, sense = self.found, self.sense
        if "cal set" not in found:
            # Undone from the last to the first: a cal set fits only once its stimulus is back.
            found.push("selection", self.select_operators_trace)
            found.push("traces", lambda: self._delete_traces(keep={}))
            found.push("cal set", partial(self.apply_cal_set, *self.cal_set()))
        found.remember(
            *self.stimulus_headers, f"{sense}:SWE:GRO:COUN", "FORM", "FORM:BORD", "TRIG:SOUR", f"{sense}:SWE:MODE"
        )
        if self._has_average_modes():
            found.remember(f"{sense}:AVER:MODE")

    def _has_average_modes(self) -> bool:
        return self.link.query_optional(f"{self.sense}:AVER:MODE?") is not None

    def _take_trigger(self) -> None:
        by_sweep = [f"{self.sense}:AVER:MODE SWE"] if self._has_average_modes() else []
        self.link.send(f"{self.sense}:SWE:MODE HOLD", "TRIG:SOUR IMM", *by_sweep)

    def _power_headers(self, ports: Sequence[int]) -> list[str]:
        return [f"SOUR{self.number}:POW{port}" for port in ports]

    def _traces(self) -> dict[str, str]:
        return {f"{TRACE_PREFIX}{self.number}_{parameter}": parameter for parameter in self.parameters}

    def _delete_traces(self, keep: dict[str, str]) -> None:
        unwanted = self.catalog().items() - keep.items()
        ours = (name for name, _ in unwanted if re.fullmatch(rf"{TRACE_PREFIX}\w+", name, re.ASCII))
        self.link.send(*(f"{self.calc}:PAR:DEL '{name}'" for name in sorted(ours)))

    def _define_traces(self) -> None:
        traces = self._traces()
        self._delete_traces(keep=traces)
        there = self.catalog()
        self.link.send(*(f"{self.calc}:PAR:DEF:EXT '{name}',{traces[name]}" for name in traces if name not in there))

    def _selections(self) -> list[str]:
        return [f"{self.calc}:PAR:SEL '{name}'" for name in self._traces()]

    def select_operators_trace(self) -> bool:
        if self._operators_trace is None or self._operators_trace not in self.catalog():
            return False
        self.link.send(f"{self.calc}:PAR:SEL {quoted(self._operators_trace)}")
        return True

    def _watched(self) -> dict[str, str]:
        return {
            f"{self.calc}:PAR:CAT:EXT?": "traces",
            f"{self.sense}:SWE:MODE?": "sweep mode",
            f"{self.sense}:CORR:CSET:ACT? NAME": "cal set",
        }

    def _is_as_configured(self) -> bool:
        state = self.link.query_all(f"{self.sense}:SWE:TYPE?", f"{self.sense}:SWE:MODE?", "TRIG:SOUR?", "FORM:BORD?")
        return state == ["LIN", "HOLD", "IMM", "SWAP"] and self._traces().items() <= self.catalog().items()

    def _run_sweeps(self, averages: int, seconds: float, waiting: Callable[[], None]) -> bool:
        link, sense = self.link, self.sense
        if averages > 1:
            link.send(f"{sense}:AVER:CLE", f"{sense}:SWE:GRO:COUN {averages}", f"{sense}:SWE:MODE GRO")
        else:
            link.send(f"{sense}:SWE:MODE SING")

        def has_ended() -> bool:
            waiting()
            # Continuous sweeping was chosen at the front panel. Reading will tell of it.
            return link.query(f"{sense}:SWE:MODE?") in ("HOLD", "CONT")

        ended = link.wait_until(has_ended, seconds)
        link.check_errors("sweeping")
        return ended

    def _stop_sweeping(self) -> None:
        self.link.send(f"{self.sense}:SWE:MODE HOLD")


class OldPnaChannel(PnaChannel):
    """The E836x and the N5230A, whose firmware ended before the newer commands came."""

    FREQUENCIES = "CALC{c}:X?"
    CAL_SETS = "SENS:CORR:CSET:CAT? NAME"
    DELETE_CAL_SET = "SENS:CORR:CSET:DEL"

    def _range_questions(self) -> tuple[str, str]:
        return f"{self.sense}:FREQ:STAR? MIN", f"{self.sense}:FREQ:STOP? MAX"

    def _time_of(self, cal_set: str) -> None:
        return None
