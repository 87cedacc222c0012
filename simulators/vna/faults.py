"""Faults on demand: when each strikes, and what it does to the instrument or to a reply."""

import itertools
import math
import random
from collections.abc import Callable
from dataclasses import dataclass

from ..em.errors import InputError
from .front_panel import turn_a_knob
from .instrument.instrument import ConnectionDropped, Instrument
from .scpi.errors import Code, ScpiError

FAULTS = (
    "drop",
    "stall",
    "late-reply",
    "cut-block",
    "fragmented-block",
    "stale-error",
    "endless-sweep",
    "missing-ecal",
    "front-panel",
)
"""The names that `Simulator.inject` takes. docs/simulator.md says what each does."""

# About what a driver sends for one capture: in all, and from its trigger on.
_COMMANDS_PER_CAPTURE = 60
_COMMANDS_AFTER_TRIGGER = 20
# Even a one-port capture reads frequencies and a trace.
_BLOCKS_PER_CAPTURE = 2
_FRAGMENT_PAUSE_S = 0.003
_RANDOM_FRAGMENTS = 6
_STALE_ERRORS = (Code.UNDEFINED_HEADER, Code.OUT_OF_RANGE, Code.SETTINGS_CONFLICT, Code.QUERY_INTERRUPTED)


@dataclass(frozen=True)
class Piece:
    """Part of a response, to be sent after a pause."""

    data: bytes
    ends_response: bool = True
    pause_s: float = 0.0
    late: bool = False


@dataclass
class _Armed:
    name: str
    rng: random.Random
    late_s: float
    commands_to_go: int
    blocks_to_go: int


@dataclass
class Stall:
    lasts: bool = True


class Faults:
    """One analyzer's armed fault, and those that have struck. Use it only inside `Instrument.exclusive()`."""

    def __init__(self, instrument: Instrument) -> None:
        self.struck: list[str] = []
        self._instrument = instrument
        self._armed: _Armed | None = None
        self._remedies: list[Callable[[], None]] = []
        instrument.hardware.sweep_hangs = self._sweep_hangs

    def arm(self, name: str, seed: int, late_s: float) -> None:
        if name not in FAULTS:
            raise InputError(f"Unknown fault {name!r}. The known faults are {', '.join(FAULTS)}.")
        if not 0 <= late_s < math.inf:
            raise InputError(f"A reply can be late by zero or more seconds, not by {late_s}.")
        rng = random.Random(f"{name} {seed}")
        self._armed = _Armed(
            name, rng, late_s, rng.randrange(_COMMANDS_PER_CAPTURE), rng.randrange(_BLOCKS_PER_CAPTURE)
        )
        if self._strike("missing-ecal"):
            self._instrument.hardware.ecal_on_usb = False

    def clear(self) -> None:
        self._armed = None
        self._instrument.hardware.ecal_on_usb = True
        for channel in self._instrument.channels.values():
            channel.release_hung_sweep()
        while self._remedies:
            self._remedies.pop()()

    def before_command(self) -> Stall | None:
        """Strike if it is time. A stall is returned for the connection to keep."""
        if self._armed is None:
            return None
        self._armed.commands_to_go -= 1
        if self._armed.commands_to_go >= 0:
            return None
        if fault := self._strike("drop"):
            raise ConnectionDropped(reset=fault.rng.random() < 0.5)
        if self._strike("stall"):
            stall = Stall()
            self._remedies.append(lambda: setattr(stall, "lasts", False))
            return stall
        if fault := self._strike("stale-error"):
            self._leave_error(ScpiError(fault.rng.choice(_STALE_ERRORS)))
        elif self._instrument.channels and (fault := self._strike("front-panel")):
            self._remedies.append(turn_a_knob(self._instrument, fault.rng))
        return None

    def deliver(self, response: bytes, block: range | None) -> list[Piece]:
        """How a response reaches the client. `block` is where its last binary block lies."""
        if (armed := self._armed) is None:
            return [Piece(response)]
        if armed.commands_to_go < 0 and self._strike("late-reply"):
            return [Piece(response, pause_s=armed.late_s, late=True)]
        if block:
            armed.blocks_to_go -= 1
            if armed.blocks_to_go < 0 and self._strike("cut-block"):
                return [Piece(response[: armed.rng.choice(block[1:])], ends_response=armed.rng.random() < 0.5)]
            if armed.blocks_to_go < 0 and self._strike("fragmented-block"):
                return _fragments(response, block, armed.rng)
        return [Piece(response)]

    def _sweep_hangs(self) -> bool:
        if armed := self._armed:
            armed.commands_to_go = min(armed.commands_to_go, armed.rng.randrange(_COMMANDS_AFTER_TRIGGER))
        return self._strike("endless-sweep") is not None

    def _strike(self, name: str) -> _Armed | None:
        """Spend the armed fault, if it is this one."""
        if (armed := self._armed) is None or armed.name != name:
            return None
        self._armed = None
        self.struck.append(name)
        return armed

    def _leave_error(self, error: ScpiError) -> None:
        queue = self._instrument.status.errors
        self._instrument.status.report(error)
        self._remedies.append(lambda: queue.remove(error) if error in queue else None)


def _fragments(response: bytes, block: range, rng: random.Random) -> list[Piece]:
    """Split inside the header, before the terminator and at random."""
    anywhere = (rng.choice(block[1:]) for _ in range(_RANDOM_FRAGMENTS))
    edges = sorted({0, block.start + 1, block.start + 3, *anywhere, block.stop, len(response)})
    return [
        Piece(response[start:stop], stop == len(response), _FRAGMENT_PAUSE_S)
        for start, stop in itertools.pairwise(edges)
    ]
