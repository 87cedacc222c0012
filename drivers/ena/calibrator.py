"""Calibrating an ENA.

It keeps a calibration only in its channel and in state files, which hold the whole instrument. So before the first
change we save the state, with the operator's calibration, and load it again on closing.
"""

import re
import secrets

from ..analyzer import ECalModule, StandardStep
from ..calibrator import ChannelCalibrator
from ..errors import InstrumentError, RequestError
from ..scpi_text import listed, quoted, unquoted
from .channel import EnaChannel

# With a backslash after it, an E5063A is reported not to answer MMEM:CAT?.
_DRIVE = "D:"
_KEPT = "LOOMWAVE-KEPT-"
# How the module is connected is no matter of a channel.
_ECAL = "SENS:CORR:COLL:ECAL"
_MOST_KITS = 30
_FILE_TIMEOUTS = 6
_MNEMONICS = {"open": "OPEN", "short": "SHOR", "load": "LOAD"}


class EnaCalibrator(ChannelCalibrator[EnaChannel]):
    def __init__(self, channel: EnaChannel) -> None:
        super().__init__(channel)
        self._kit_numbers: dict[str, int] = {}

    @property
    def _collect(self) -> str:
        return f"{self._channel.sense}:CORR:COLL"

    def _notes(self) -> tuple[str, ...]:
        if self._capabilities.answers("SYST:COMM:ECAL:CAT?"):
            return ()
        return ("This firmware does not list ECal modules. Check on the module's label that it covers the sweep.",)

    def _modules(self) -> list[ECalModule]:
        if (catalog := self._capabilities.try_asking("SYST:COMM:ECAL:CAT?")) is not None:
            names = [item.partition(" ") for item in listed(catalog)]
            return [ECalModule(index, model, serial or None) for index, (model, _, serial) in enumerate(names, 1)]
        # With no list, a module shows only in that the analyzer can look for it on a port.
        return [] if self._capabilities.try_asking(f"{_ECAL}:PATH? 1") is None else [ECalModule()]

    def _orientation_question(self, module: ECalModule, port: int) -> str:
        self._choose(module)
        return f"{_ECAL}:PATH? {port}"

    def _choose(self, module: ECalModule) -> None:
        self._set_until_closed(f"{_ECAL}:ORI", "ON")
        if module.model and len(self._modules()) > 1:
            self._link.send(f"SYST:COMM:ECAL:DEF {quoted(' '.join(filter(None, (module.model, module.serial))))}")

    def _run_ecal(self, module: ECalModule, name: str, seconds: float) -> None:
        self._keep_found_state()
        self._link.retrying(lambda: self._choose(module))
        self._link.complete(f"{self._collect}:ECAL:{self._method()}", seconds)
        self._store(name)

    def _kits(self) -> list[str]:
        """Only the kit that is selected tells its label."""
        link, select = self._link, f"{self._collect}:CKIT"
        self._channel.found.remember(select)
        selected, kits = int(link.query_number(f"{select}?")), {}
        for kit in range(1, _MOST_KITS + 1):
            try:
                link.send(f"{select} {kit}")
            except RequestError:
                break
            if link.query_number(f"{select}?") != kit:
                break
            label = unquoted(link.query(f"{select}:LAB?"))
            kits[label if label and label not in kits else f"{label} (kit {kit})".strip()] = kit
        link.send(f"{select} {selected}")
        self._kit_numbers = kits
        return list(kits)

    def _begin(self, kit: str) -> list[StandardStep]:
        ports = self._channel.ports
        self._keep_found_state()
        self._link.send(f"{self._collect}:CKIT {self._kit_numbers[kit]}", f"{self._collect}:METH:{self._method()}")
        steps = [
            StandardStep(f"Connect the {standard} of the {kit} to port {port}.", standard, (port,))
            for port in ports
            for standard in ("open", "short", "load")
        ]
        if len(ports) == 2:
            steps.append(StandardStep(f"Connect the thru between port {ports[0]} and port {ports[1]}.", "thru", ports))
        return steps

    def _measure(self, index: int, seconds: float) -> None:
        step = self._steps[index]
        first, last = step.ports[0], step.ports[-1]
        reflect = _MNEMONICS.get(step.standard or "")
        for command in [f"{reflect} {first}"] if reflect else [f"THRU {first},{last}", f"THRU {last},{first}"]:
            self._link.complete(f"{self._collect}:{command}", seconds)

    def _finish(self, name: str, seconds: float) -> None:
        self._link.complete(f"{self._collect}:SAVE", seconds)
        self._store(name)

    def _abandon(self) -> None:
        # Standards that were measured change nothing until they are saved; only a sweep may still be running.
        if self._channel.ports:
            with self._link.briefly():
                self._link.send("ABOR")

    def _stored(self) -> list[str]:
        return [name for name in self._state_files() if not name.startswith(_KEPT)]

    def _recall(self, name: str) -> None:
        channel, link = self._channel, self._link
        settings, ports, calibrated = channel.configured(), channel.ports, channel.calibrated
        self._keep_found_state()
        earlier = self._keep_state()

        def load_and_configure(file: str) -> bool:
            self._load(file)
            channel.move_to_active()
            saved = channel.note_calibration(file).settings
            channel.configure(settings, ports)
            # An ENA would extrapolate, and call that corrected.
            return saved.start_hz <= settings.start_hz and settings.stop_hz <= saved.stop_hz and channel.correction().on

        covers = False
        try:
            covers = link.retrying(lambda: load_and_configure(name))
        finally:
            with link.tidying_up():
                if not covers:
                    link.retrying(lambda: load_and_configure(earlier))
                    channel.calibrated = calibrated
                link.retrying(lambda: self._delete(earlier))
        if not covers:
            raise self._does_not_cover(name)

    def _method(self) -> str:
        ports = sorted(self._channel.ports)
        return f"SOLT{len(ports)} {','.join(map(str, ports))}"

    def _store(self, name: str) -> None:
        link, channel = self._link, self._channel
        self._require_sound(channel, link.retrying(channel.correction).on)
        link.retrying(lambda: channel.note_calibration(name))
        link.retrying(lambda: self._save(name, "CST"))

    def _keep_found_state(self) -> None:
        found = self._channel.found
        if "state file" not in found:
            kept = self._keep_state()

            def load_and_delete() -> None:
                if kept in self._state_files():
                    self._load(kept)
                    self._delete(kept)

            found.push("state file", load_and_delete)

    def _keep_state(self) -> str:
        """Under a name of its own, so as not to overwrite what a run that crashed has left."""
        name = _KEPT + secrets.token_hex(4).upper()
        # With the traces' data and memories.
        self._link.retrying(lambda: self._save(name, "CDST"))
        return name

    def _save(self, name: str, content: str) -> None:
        # Else the channels that are not on the screen are left out.
        self._set_until_closed("MMEM:STOR:SALL", "ON")
        self._channel.found.remember("MMEM:STOR:STYP")
        self._link.send(f"MMEM:STOR:STYP {content}")
        self._link.complete(f"MMEM:STOR {_path(name)}", _FILE_TIMEOUTS * self._link.timeout)
        if name.lower() not in map(str.lower, self._state_files()):
            raise InstrumentError(f"The analyzer did not save {_path(name)}. Check the space on its drive.")

    def _load(self, name: str) -> None:
        self._link.complete(f"MMEM:LOAD {_path(name)}", _FILE_TIMEOUTS * self._link.timeout)

    def _delete(self, name: str) -> None:
        if name in self._state_files():
            self._link.send(f"MMEM:DEL {_path(name)}")

    def _state_files(self) -> list[str]:
        entries = listed(self._link.query(f"MMEM:CAT? {quoted(_DRIVE)}"))
        return [match[1] for entry in entries if (match := re.fullmatch(r"([^\\/]+)\.sta", entry, re.IGNORECASE))]


def _path(name: str) -> str:
    return quoted(f"{_DRIVE}\\{name}.sta")
