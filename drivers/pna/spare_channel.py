"""A channel of our own on a PNA, for as long as a calibration takes.

A calibration overwrites its channel's cal register, which may be all that the operator has.
"""

from ..as_found import commands_to_restore
from ..errors import InstrumentError
from ..scpi_text import is_on, listed, number
from .channel import PnaChannel
from .correction import source_attenuation_db

# The operator's are counted up from 1, so ours are counted down, from a number that every PNA is taken to have.
_CHANNELS = range(16, 1, -1)
_WINDOWS = range(1, 17)


class SpareChannel:
    """Making one changes nothing yet, so that `close` can be promised before `open` is tried."""

    def __init__(self, ours: PnaChannel, cal_sets: set[str]) -> None:
        self._ours, self._link, self._capabilities = ours, ours.link, ours.capabilities
        # A closed channel may have left a register that a saved state still needs.
        candidates = sorted(_CHANNELS, key=lambda each: _register(each) in cal_sets)
        channels = (PnaChannel(ours.link, ours.found, ours.capabilities, ours.model, each) for each in candidates)
        if (free := next((each for each in channels if not self._exists(each)), None)) is None:
            raise InstrumentError("Calibrating needs a spare channel. Check which of the analyzer's can be closed.")
        self.channel, self.register = free, _register(free.number)
        free.ports, free.port_count = ours.ports, ours.port_count
        self._selection = ""
        self._window: int | None = None

    def open(self) -> None:
        """With our channel's stimulus."""
        channel, ports = self.channel, self.channel.ports
        # The trace that is selected tells an ECal which ports to calibrate.
        self._selection = channel.selection_of(channel.define_trace(f"S{ports[-1]}{ports[0]}"))
        self._link.send(self._selection, f"{channel.sense}:SWE:MODE HOLD")
        self._copy_attenuators()
        self._link.send(*channel.stimulus_commands(self._ours.configured(), ports[:1]))
        powers = commands_to_restore(self._link, *self._ours.power_headers(ports))
        self._link.send(*(each.replace(f"SOUR{self._ours.number}:", f"SOUR{channel.number}:") for each in powers))

    def selected(self, command: str) -> str:
        """In one message, so that a touch on the screen cannot come between."""
        return f"{self._selection};:{command}"

    def make_active(self) -> None:
        """For firmware whose guided calibration takes the active channel, whichever is named."""
        link = self._link
        if self._window is None:
            # Only a trace that is displayed can be active.
            self._window = next((each for each in _WINDOWS if not is_on(link.query(f"DISP:WIND{each}:STAT?"))), None)
            if self._window is None:
                raise InstrumentError("Calibrating needs a spare window. Check which of the analyzer's can be closed.")
            (trace,) = self.channel.own_traces()
            link.send(f"DISP:WIND{self._window}:STAT ON", f"DISP:WIND{self._window}:TRAC1:FEED '{trace}'")
        if link.query_number(self.selected("SYST:ACT:CHAN?")) != self.channel.number:
            raise InstrumentError(
                "The analyzer would calibrate one of your channels in place of Loomwave's own. Check its screen for a "
                "message, or calibrate by ECal or in software."
            )

    def exists(self) -> bool:
        return self._exists(self.channel)

    def close(self) -> None:
        """Safe to run twice."""
        if self.exists():
            if self._capabilities.has("SYST:CHAN:DEL"):
                self._link.send(f"SYST:CHAN:DEL {self.channel.number}")
            else:
                self.channel.delete_own_traces(keep={})
        if self._window is not None and is_on(self._link.query(f"DISP:WIND{self._window}:STAT?")):
            self._link.send(f"DISP:WIND{self._window}:STAT OFF")
        self._ours.select_operators_trace()

    def _exists(self, channel: PnaChannel) -> bool:
        if not self._capabilities.has("SYST:CHAN:CAT?"):
            return bool(channel.catalog())
        return str(channel.number) in (each.lstrip("+") for each in listed(self._link.query("SYST:CHAN:CAT?")))

    def _copy_attenuators(self) -> None:
        """Error terms hold only for the attenuators with which they were measured."""
        ours, spare, ask = self._ours, self.channel, self._capabilities.try_asking
        commands = [f"SOUR{spare.number}:POW:COUP OFF"]
        for port in ours.ports:
            attenuation_db = source_attenuation_db(ours, port)
            if attenuation_db is not None and not is_on(ask(f"SOUR{ours.number}:POW{port}:ATT:AUTO?") or "ON"):
                commands.append(f"SOUR{spare.number}:POW{port}:ATT {attenuation_db:g}")
        for receiver in ("AREC", "BREC", "CREC", "DREC")[: ours.port_count]:
            question = f"{ours.sense}:POW:ATT? {receiver}"
            if attenuation_db := number(ask(question) or "0", question):
                commands.append(f"{spare.sense}:POW:ATT {receiver},{attenuation_db:g}")
        self._link.send(*commands)


def _register(channel: int) -> str:
    return f"CH{channel}_CALREG"
