"""Calibrating a PNA.

A calibration overwrites its channel's cal register, which may be all that the operator has. So it is made in a
spare channel, copied from there under its name, and only then applied to ours.
"""

import re
from typing import cast

from ..analyzer import ECalModule, StandardKind, StandardStep
from ..calibrator import ChannelCalibrator
from ..errors import InstrumentError, Rejected, RequestError
from ..scpi_text import listed, number, quoted, unquoted
from .channel import TRACE_PREFIX, PnaChannel

# Every PNA has this many. The operator's are counted up from 1, so ours is counted down.
_CHANNELS = 16
_NO_THERMOMETER = -999
_MODULE_MEMORY_TIMEOUTS = 6
_UNUSED = "Not used"


class PnaCalibrator(ChannelCalibrator[PnaChannel]):
    def __init__(self, channel: PnaChannel) -> None:
        super().__init__(channel)
        self._spare: PnaChannel | None = None
        self._guiding = False
        self._cal_sets_to_keep: set[str] = set()
        self._leftovers: set[str] = set()
        self._kit_choices: dict[str, tuple[str, tuple[str, ...]]] = {}

    def _modules(self) -> list[ECalModule]:
        question = "SENS:CORR:CKIT:ECAL:LIST?"
        numbers = (int(number(item, question)) for item in listed(self._link.query(question)))
        return [self._describe(each) for each in numbers if each > 0]

    def _describe(self, module: int) -> ECalModule:
        link, prefix = self._link, f"SENS:CORR:CKIT:ECAL{module}"
        # The first question makes the analyzer read the module's memory, which is slow.
        text = unquoted(link.query(f"{prefix}:INF?", patience=_MODULE_MEMORY_TIMEOUTS * link.timeout))
        facts = {key: value.strip() for key, value in re.findall(r"(\w+): ([^,]*)", text)}
        low, high = (number(facts[key], f"{prefix}:INF?") if key in facts else None for key in ("MinFreq", "MaxFreq"))
        temperature = number(link.query_optional(f"{prefix}:TEMP?") or str(_NO_THERMOMETER), f"{prefix}:TEMP?")
        condition = unquoted(link.query_optional(f"{prefix}:TEMP:COND?") or "").lower()
        return ECalModule(
            module,
            facts.get("ModelNumber"),
            facts.get("SerialNumber"),
            low,
            high,
            None if temperature == _NO_THERMOMETER else temperature,
            next((word for word in ("cold", "nominal", "hot") if condition[:3] == word[:3]), None),
        )

    def _orientation_question(self, module: ECalModule, port: int) -> str:
        return f"{self._channel.sense}:CORR:CKIT:ECAL{int(module.number or 1)}:ORI? {port}"

    def _run_ecal(self, module: ECalModule, name: str, seconds: float) -> None:
        self._switch_on_until_closed("SENS:CORR:PREF:ECAL:ORI")
        spare = self._open_spare()
        self._link.send(f"{spare.sense}:CORR:COLL:METH {'REFL3' if len(self._channel.ports) == 1 else 'SPARSOLT'}")
        self._link.complete(f"{spare.sense}:CORR:COLL:ACQ ECAL{int(module.number or 1)},CHAR0", seconds)
        self._adopt(spare, name)

    def _kits(self) -> list[str]:
        """A kit is listed once for each choice of connectors, since their sex decides which standards are used."""
        guided, ports = f"{self._channel.sense}:CORR:COLL:GUID", len(self._channel.ports)
        kits = {
            connector: listed(self._link.query_optional(f"{guided}:CKIT:CAT? {quoted(connector)}") or "")
            for connector in listed(self._link.query(f"{guided}:CONN:CAT?"))
            if connector.isascii() and connector != _UNUSED
        }
        self._kit_choices = {}
        for connector, names in kits.items():
            mate = re.sub(r"\b(fe)?male$", lambda sex: "male" if sex[1] else "female", connector)
            for kit in (name for name in names if not re.search(r"\bECal\b", name)):
                self._kit_choices[f"{kit} ({connector})"] = kit, (connector,) * ports
                if ports == 2 and mate != connector and kit in kits.get(mate, ()):
                    self._kit_choices[f"{kit} ({connector} to {mate})"] = kit, (connector, mate)
        return list(self._kit_choices)

    def _begin(self, kit: str) -> list[StandardStep]:
        link, ports = self._link, self._channel.ports
        name, connectors = self._kit_choices[kit]
        used = dict(zip(ports, connectors, strict=True))
        # Without this, newer firmware calibrates the active channel, whichever is named.
        self._switch_on_until_closed("SENS:CORR:COLL:GUID:CHAN:MODE")
        guided = f"{self._open_spare().sense}:CORR:COLL:GUID"
        every_port = range(1, self._channel.port_count() + 1)
        link.send(*(f"{guided}:CONN:PORT{port} {quoted(used.get(port, _UNUSED))}" for port in every_port))
        link.send(*(f"{guided}:CKIT:PORT{port} {quoted(name)}" for port in ports))
        if any(unquoted(reply) != name for reply in link.query_all(*(f"{guided}:CKIT:PORT{port}?" for port in ports))):
            raise RequestError(f"The analyzer did not take the kit {kit}.")
        self._guiding = True
        link.complete(f"{guided}:INIT", 2 * link.timeout)
        count = int(link.query_number(f"{guided}:STEPS?"))
        if count < 1:
            raise InstrumentError(f"The analyzer has no steps for the kit {kit}. Check the kit's definition.")
        return [read_step(unquoted(link.query(f"{guided}:DESC? {step}"))) for step in range(1, count + 1)]

    def _measure(self, index: int, seconds: float) -> None:
        self._link.complete(f"{self._selected_spare().sense}:CORR:COLL:GUID:ACQ STAN{index + 1}", seconds)

    def _finish(self, name: str, seconds: float) -> None:
        spare = self._selected_spare()
        self._link.complete(f"{spare.sense}:CORR:COLL:GUID:SAVE", seconds)
        self._guiding = False
        self._adopt(spare, name)

    def _abandon(self) -> None:
        if (spare := self._spare) is None:
            return
        link = self._link
        with link.briefly():
            link.discard_errors()
        if spare.number in self._channels():
            if self._guiding:
                with link.tidying_up():
                    link.send(f"{spare.sense}:CORR:COLL:GUID:ABOR")
            self._leftovers.update(filter(None, [spare.cal_set()[0]]))
            link.send(f"SYST:CHAN:DEL {spare.number}")
        leftovers, self._leftovers, self._spare, self._guiding = self._leftovers, set(), None, False
        for name in leftovers - self._cal_sets_to_keep:
            link.send(f"{spare.DELETE_CAL_SET} {quoted(name)}")

    def _stored(self) -> list[str]:
        return listed(self._link.query(self._channel.CAL_SETS))

    def _recall(self, name: str) -> None:
        channel, link = self._channel, self._link
        earlier = link.retrying(channel.cal_set)
        try:
            link.retrying(lambda: channel.apply_cal_set(name))
            covers = link.retrying(channel.correction).on
        except (Rejected, RequestError):
            covers = False
        if not covers:
            link.retrying(lambda: channel.apply_cal_set(*earlier))
        self._configure_again()
        if not covers:
            raise self._does_not_cover(name)

    def _channels(self) -> set[int]:
        return {int(item) for item in listed(self._link.query("SYST:CHAN:CAT?")) if item.lstrip("+").isdecimal()}

    def _open_spare(self) -> PnaChannel:
        channel, link = self._channel, self._link
        self._abandon()
        free = set(range(1, _CHANNELS + 1)) - self._channels()
        if not free:
            raise InstrumentError("Calibrating needs a spare channel. Check which of the analyzer's can be closed.")
        self._cal_sets_to_keep = set(self._stored())
        # A closed channel may have left a register that a saved state still needs.
        chosen = max(free, key=lambda each: (f"CH{each}_CALREG" not in self._cal_sets_to_keep, each))
        self._spare = spare = type(channel)(link, channel.found, channel.model, chosen)
        spare.ports = channel.ports
        channel.found.push("spare channel", self._abandon)
        # The trace that is selected tells an ECal which ports to calibrate.
        parameter = f"S{channel.ports[-1]}{channel.ports[0]}"
        link.send(f"{spare.calc}:PAR:DEF:EXT '{TRACE_PREFIX}{chosen}_CAL',{parameter}", f"{spare.sense}:SWE:MODE HOLD")
        link.send(*spare.stimulus_commands(channel.configured(), channel.ports))
        return self._selected_spare()

    def _selected_spare(self) -> PnaChannel:
        if (spare := self._spare) is None:
            raise RequestError("No calibration has been begun.")
        self._link.send(f"{spare.calc}:PAR:SEL '{TRACE_PREFIX}{spare.number}_CAL'")
        return spare

    def _adopt(self, spare: PnaChannel, name: str) -> None:
        """Store the spare channel's new calibration under `name`, and apply it to our channel."""
        made, on = self._link.retrying(spare.cal_set)
        self._leftovers.update(filter(None, [made]))
        self._cal_sets_to_keep.add(name)
        self._require_sound(spare, on)
        self._link.complete(f"{spare.sense}:CORR:CSET:COPY {quoted(name)}", 2 * self._link.timeout)
        self._link.retrying(lambda: self._channel.apply_cal_set(name))


def read_step(prompt: str) -> StandardStep:
    """What a prompt asks for, as far as its words tell."""
    ports = tuple(dict.fromkeys(int(port) for port in re.findall(r"\bport\s*(\d+)", prompt, re.IGNORECASE)))
    words = set(re.findall(r"\b(open|short|load)\b", prompt.lower()))
    if len(ports) == 2:
        # A line of a TRL kit also goes between two ports.
        return StandardStep(prompt, None if words or re.search(r"\bline\b", prompt.lower()) else "thru", ports)
    return StandardStep(prompt, cast(StandardKind, words.pop()) if len(words) == 1 else None, ports)
