"""Calibrating a PNA: in a spare channel, into a new cal set, which is then applied to our channel."""

import re
from dataclasses import replace
from typing import cast

from ..analyzer import ECalModule, StandardKind, StandardStep
from ..calibrator import ChannelCalibrator
from ..errors import InstrumentError, Rejected, RequestError
from ..scpi_text import listed, number, quoted, unquoted
from .channel import PnaChannel
from .spare_channel import SpareChannel

_GUIDED = "CORR:COLL:GUID"
_NO_THERMOMETER = -999
_MODULE_MEMORY_TIMEOUTS = 6
_SLIDING_LOAD_SECONDS = 900
_STIMULUS_CHANGED = 166
_UNUSED = "Not used"
_NOTES_WITHOUT = {
    "SENS:CORR:CKIT:ECAL:ORI?": "This firmware cannot check an ECal module's connections before it calibrates.",
    "SENS:CORR:CSET:DEAC": "This firmware cannot unselect a cal set. If your channel has none, Loomwave's stays "
    "selected after closing, with correction off.",
}


class PnaCalibrator(ChannelCalibrator[PnaChannel]):
    def __init__(self, channel: PnaChannel) -> None:
        super().__init__(channel)
        self._spare: SpareChannel | None = None
        self._guides_active_channel = True
        self._guiding = False
        self._cal_sets_to_keep: set[str] = set()
        self._leftovers: set[str] = set()
        self._kits_by_connector: dict[str, list[str]] = {}
        self._kit_choices: dict[str, tuple[str, tuple[str, ...]]] = {}

    def _notes(self) -> tuple[str, ...]:
        return tuple(note for command, note in _NOTES_WITHOUT.items() if not self._capabilities.has(command))

    def _modules(self) -> list[ECalModule]:
        question = "SENS:CORR:CKIT:ECAL:LIST?"
        numbers = (int(number(item, question)) for item in listed(self._link.query(question)))
        return [self._describe(each) for each in numbers if each > 0]

    def _describe(self, module: int) -> ECalModule:
        link, ask, prefix = self._link, self._capabilities.try_asking, f"SENS:CORR:CKIT:ECAL{module}"
        # The first question makes the analyzer read the module's memory, which is slow.
        text = unquoted(link.query(f"{prefix}:INF?", patience=_MODULE_MEMORY_TIMEOUTS * link.timeout))
        facts = {key: value.strip() for key, value in re.findall(r"(\w+): ([^,]*)", text)}
        low, high = (number(facts[key], f"{prefix}:INF?") if key in facts else None for key in ("MinFreq", "MaxFreq"))
        temperature = number(ask(f"{prefix}:TEMP?") or str(_NO_THERMOMETER), f"{prefix}:TEMP?")
        condition = unquoted(ask(f"{prefix}:TEMP:COND?") or "").lower()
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
        self._set_until_closed("SENS:CORR:PREF:ECAL:ORI", "ON")
        self._prefer_new_cal_sets()
        spare = self._open_spare()
        collect = f"{spare.channel.sense}:CORR:COLL"
        self._link.send(f"{collect}:METH {'REFL3' if len(self._channel.ports) == 1 else 'SPARSOLT'}")
        self._link.complete(f"{collect}:ACQ ECAL{int(module.number or 1)},CHAR0", seconds)
        self._adopt(spare, name)

    def _kits(self) -> list[str]:
        """A kit is listed once for each choice of connectors, since their sex decides which standards are used."""
        kits, ports = self._read_kits(), len(self._channel.ports)
        self._kit_choices = {}
        for connector, names in kits.items():
            mate = re.sub(r"\b(fe)?male$", lambda sex: "male" if sex[1] else "female", connector)
            for kit in (name for name in names if not re.search(r"\bECal\b", name)):
                self._kit_choices[f"{kit} ({connector})"] = kit, (connector,) * ports
                if ports == 2 and mate != connector and kit in kits.get(mate, ()):
                    self._kit_choices[f"{kit} ({connector} to {mate})"] = kit, (connector, mate)
        return list(self._kit_choices)

    def _read_kits(self) -> dict[str, list[str]]:
        link, ask = self._link, self._capabilities.try_asking
        catalog = listed(link.query(f"SENS:{_GUIDED}:CONN:CAT?"))
        connectors = [each for each in catalog if each.isascii() and each != _UNUSED]
        if self._capabilities.has(f"SENS:{_GUIDED}:CKIT:CAT?"):
            return {each: listed(ask(f"SENS:{_GUIDED}:CKIT:CAT? {quoted(each)}") or "") for each in connectors}
        # Older firmware tells only of the connector that a port has been given. That takes the spare channel, and so
        # is done once.
        if not self._kits_by_connector:
            try:
                sense, kits = self._open_guided_spare().channel.sense, {}
                for connector in connectors:
                    link.send(self._guided(f"CONN:PORT1 {quoted(connector)}"))
                    kits[connector] = listed(ask(f"{sense}:{_GUIDED}:CKIT:PORT1:CAT?") or "")
                self._kits_by_connector = kits
            finally:
                self.abandon()
        return self._kits_by_connector

    def _begin(self, kit: str) -> list[StandardStep]:
        link, ports, guided = self._link, self._channel.ports, self._guided
        name, connectors = self._kit_choices[kit]
        used = dict(zip(ports, connectors, strict=True))
        self._prefer_new_cal_sets()
        self._open_guided_spare()
        every_port = range(1, self._channel.port_count + 1)
        link.send(*(guided(f"CONN:PORT{port} {quoted(used.get(port, _UNUSED))}") for port in every_port))
        link.send(*(guided(f"CKIT:PORT{port} {quoted(name)}") for port in ports))
        if any(unquoted(reply) != name for reply in link.query_all(*(guided(f"CKIT:PORT{port}?") for port in ports))):
            raise RequestError(f"The analyzer did not take the kit {kit}.")
        self._guiding = True
        link.complete(guided("INIT"), 2 * link.timeout)
        count = int(link.query_number(guided("STEPS?")))
        if count < 1:
            raise InstrumentError(f"The analyzer has no steps for the kit {kit}. Check the kit's definition.")
        steps = [read_step(unquoted(link.query(guided(f"DESC? {step}")))) for step in range(1, count + 1)]
        advice = " The analyzer's screen will ask for each position of the slide."
        return [replace(step, prompt=step.prompt + advice * _slides(step)) for step in steps]

    def _measure(self, index: int, seconds: float) -> None:
        self._ready_spare()
        seconds += _SLIDING_LOAD_SECONDS * _slides(self._steps[index])
        self._link.complete(self._guided(f"ACQ STAN{index + 1}"), seconds)

    def _finish(self, name: str, seconds: float) -> None:
        spare = self._link.retrying(self._ready_spare)
        self._link.complete(self._guided("SAVE"), seconds)
        self._guiding = False
        self._adopt(spare, name)

    def _abandon(self) -> None:
        if (spare := self._spare) is None:
            return
        link = self._link
        with link.briefly():
            link.discard_errors()
        if spare.exists():
            if self._guiding:
                with link.tidying_up():
                    self._ready_spare()
                    link.send(self._guided("ABOR"))
            with link.tidying_up():
                self._leftovers.update(filter(None, [spare.channel.cal_sets.selected()[0]]))
        spare.close()
        leftovers = {*self._leftovers, spare.register}.intersection(self._stored()) - self._cal_sets_to_keep
        self._leftovers, self._spare, self._guiding = set(), None, False
        for name in sorted(leftovers):
            link.send(f"{'CSET:DEL' if self._has_cset_root() else 'SENS:CORR:CSET:DEL'} {quoted(name)}")

    def _has_cset_root(self) -> bool:
        return self._capabilities.answers("CSET:CAT?")

    def _stored(self) -> list[str]:
        return listed(self._link.query("CSET:CAT?" if self._has_cset_root() else "SENS:CORR:CSET:CAT? NAME"))

    def _recall(self, name: str) -> None:
        channel, link = self._channel, self._link
        earlier = link.retrying(channel.cal_sets.selected)
        self._note_stimulus_of(name)
        try:
            link.retrying(lambda: channel.cal_sets.apply(name))
            covers = link.retrying(channel.correction).on
        except (Rejected, RequestError):
            covers = False
        if not covers:
            link.retrying(lambda: channel.cal_sets.apply(*earlier))
        self._configure_again()
        if not covers:
            raise self._does_not_cover(name)

    def _note_stimulus_of(self, name: str) -> None:
        """Only a channel that takes it over tells it. A register will not leave its own, and stays unknown."""
        if re.fullmatch(r"CH\d+_CALREG", name):
            return
        with self._link.tidying_up():
            spare = self._open_spare().channel
            try:
                self._link.send(f"{spare.sense}:CORR:CSET:ACT {quoted(name)},1")
            except Rejected as error:
                if set(error.codes) != {_STIMULUS_CHANGED}:
                    raise
            self._channel.cal_sets.note_made_in(name, spare)
        self.abandon()

    def _prefer_new_cal_sets(self) -> None:
        """Else a calibration goes to a register, which cannot be named, or even over the cal set that is in use."""
        preference = "SENS:CORR:PREF:CSET"
        if not (
            self._set_until_closed(f"{preference}:SAVE", "USER") or self._set_until_closed(f"{preference}:SAVU", "ON")
        ):
            raise RequestError(
                "This firmware cannot store a calibration under a name. Calibrate at its front panel, or in software."
            )

    def _open_spare(self) -> SpareChannel:
        self._abandon()
        self._cal_sets_to_keep = set(self._stored())
        self._spare = spare = SpareChannel(self._channel, self._cal_sets_to_keep)
        self._channel.found.push("spare channel", self._abandon)
        spare.open()
        return spare

    def _open_guided_spare(self) -> SpareChannel:
        # OFF calibrates the channel that is named. ON, and firmware without the switch, calibrate the active one.
        self._guides_active_channel = not self._set_until_closed(f"SENS:{_GUIDED}:CHAN:MODE", "OFF")
        self._open_spare()
        return self._ready_spare()

    def _begun_spare(self) -> SpareChannel:
        if self._spare is None:
            raise RequestError("No calibration has been begun.")
        return self._spare

    def _ready_spare(self) -> SpareChannel:
        spare = self._begun_spare()
        if self._guides_active_channel:
            spare.make_active()
        return spare

    def _guided(self, command: str) -> str:
        spare = self._begun_spare()
        return spare.selected(f"{spare.channel.sense}:{_GUIDED}:{command}")

    def _adopt(self, spare: SpareChannel, name: str) -> None:
        """Name the spare channel's new cal set, and apply it to our channel."""
        link, calibrated = self._link, spare.channel
        made, on = link.retrying(calibrated.cal_sets.selected)
        self._leftovers.update(filter(None, [made]))
        self._require_sound(calibrated, on and made not in {None, spare.register, *self._cal_sets_to_keep})
        self._cal_sets_to_keep.add(name)

        def rename() -> None:
            if calibrated.cal_sets.selected()[0] != name:
                link.send(f"{calibrated.sense}:CORR:CSET:NAME {quoted(name)}")

        link.retrying(rename)
        link.retrying(lambda: self._channel.cal_sets.note_made_in(name, calibrated))
        link.retrying(lambda: self._channel.cal_sets.apply(name))


def _slides(step: StandardStep) -> bool:
    return "sliding" in step.prompt.lower()


def read_step(prompt: str) -> StandardStep:
    """What a prompt asks for, as far as its words tell."""
    ports = tuple(dict.fromkeys(int(port) for port in re.findall(r"\bport\s*(\d+)", prompt, re.IGNORECASE)))
    words = set(re.findall(r"\b(open|short|load)\b", prompt.lower()))
    if len(ports) == 2:
        # A line of a TRL kit also goes between two ports.
        return StandardStep(prompt, None if words or re.search(r"\bline\b", prompt.lower()) else "thru", ports)
    return StandardStep(prompt, cast(StandardKind, words.pop()) if len(words) == 1 else None, ports)
