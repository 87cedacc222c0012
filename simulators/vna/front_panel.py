"""Someone at the front panel who changes one setting of the channel that a client is working with."""

import random
from collections.abc import Callable
from typing import Any

from .instrument.channel import Channel, Measurement
from .instrument.instrument import Instrument
from .models import PORTS, Model

_POWER_STEP_DB = 3.0
_AVERAGES = 4


def turn_a_knob(instrument: Instrument, rng: random.Random) -> Callable[[], None]:
    """Returns what undoes the change, unless a client has set that setting since."""
    channel = instrument.channels.get(instrument.last_addressed_channel) or next(iter(instrument.channels.values()))
    changes = _possible_changes(channel, instrument.model)
    choice = rng.randrange(len(changes) + bool(channel.measurements))
    if choice == len(changes):
        return _change_parameter(rng.choice(channel.measurements), rng)
    change = changes[choice]
    before = {name: getattr(channel.settings, name) for name in change}
    corrected = channel.correction.on
    channel.configure(**change)

    def undo() -> None:
        if all(getattr(channel.settings, name) == value for name, value in change.items()):
            channel.configure(**before)
            channel.correction.switch(corrected or channel.correction.on, channel.settings)

    return undo


def _possible_changes(channel: Channel, model: Model) -> list[dict[str, Any]]:
    now = channel.settings
    step_hz = (now.stop_hz - now.start_hz) / 10
    lower_dbm = now.port_power_dbm[0] - _POWER_STEP_DB
    power_dbm = lower_dbm if lower_dbm >= model.power_dbm[0] else now.port_power_dbm[0] + _POWER_STEP_DB
    return [
        *([{"start_hz": now.start_hz + step_hz}, {"stop_hz": now.stop_hz - step_hz}] if step_hz else []),
        {"points": 101 if now.points == 201 else 201},
        {"port_power_dbm": (power_dbm,) * len(PORTS)},
        {"averaging": False} if now.averaging else {"averaging": True, "average_count": _AVERAGES},
    ]


def _change_parameter(trace: Measurement, rng: random.Random) -> Callable[[], None]:
    before = trace.ports
    trace.ports = after = rng.choice([(to, source) for to in PORTS for source in PORTS if (to, source) != before])

    def undo() -> None:
        if trace.ports == after:
            trace.ports = before

    return undo
