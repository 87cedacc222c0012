"""PNA commands for the source: its power and CW frequency, and the attenuators."""

import math
from dataclasses import dataclass, field

from ..models import PORTS
from ..scpi.command_table import Call, CommandTable
from ..scpi.syntax import Argument
from ..scpi.values import SWITCH, Choice, Range, catalog_reply, real_reply

_POWER = "SOURce<ch>:POWer<port>"
_LEAST_UNATTENUATED_DBM = -30
_ATTENUATOR_STEP_DB = 10
_RECEIVERS = Choice({"ARECeiver": 1, "BRECeiver": 2})

COMMANDS = CommandTable()


@dataclass
class _Source:
    """None of these changes the data."""

    cw_hz: float = 1e9
    manual_attenuation_db: dict[int, float] = field(default_factory=dict)
    receiver_attenuation_db: dict[int, float] = field(default_factory=dict)


def _source(call: Call) -> _Source:
    return call.channel.dialect_state(_Source)


def _ports_meant(call: Call) -> tuple[int, ...]:
    addressed = call.port
    return PORTS if call.channel.powers_coupled else (addressed,)


def _power_dbm(call: Call) -> float:
    return call.channel.settings.port_power_dbm[call.port - 1]


def _set_power(call: Call, power_dbm: float) -> None:
    old = zip(PORTS, call.channel.settings.port_power_dbm, strict=True)
    call.channel.configure(port_power_dbm=tuple(power_dbm if port in _ports_meant(call) else dbm for port, dbm in old))


def _couple_powers(call: Call, coupled: bool) -> None:
    power_dbm = _power_dbm(call)
    call.channel.powers_coupled = coupled
    _set_power(call, power_dbm)


def _attenuation_for(power_dbm: float) -> float:
    return max(math.ceil((_LEAST_UNATTENUATED_DBM - power_dbm) / _ATTENUATOR_STEP_DB), 0) * _ATTENUATOR_STEP_DB


def _attenuation_db(call: Call) -> float:
    return _source(call).manual_attenuation_db.get(call.port, _attenuation_for(_power_dbm(call)))


def _set_attenuation(call: Call, attenuation_db: float) -> None:
    legal_db = attenuation_db // _ATTENUATOR_STEP_DB * _ATTENUATOR_STEP_DB
    _source(call).manual_attenuation_db.update(dict.fromkeys(_ports_meant(call), legal_db))


def _set_automatic_attenuation(call: Call, automatic: bool) -> None:
    _set_attenuation(call, _attenuation_db(call))
    for port in _ports_meant(call) if automatic else ():
        del _source(call).manual_attenuation_db[port]


@COMMANDS.command("SENSe<ch>:POWer:ATTenuator")
def _set_receiver_attenuation(call: Call, receiver: Argument, attenuation: Argument) -> None:
    _source(call).receiver_attenuation_db[_RECEIVERS.parse(receiver)] = Range(0, 35, "dB").parse(attenuation)


@COMMANDS.command("SENSe<ch>:POWer:ATTenuator?")
def _receiver_attenuation(call: Call, receiver: Argument) -> str:
    return real_reply(_source(call).receiver_attenuation_db.get(_RECEIVERS.parse(receiver), 0))


COMMANDS.number(
    f"{_POWER}[:LEVel][:IMMediate][:AMPLitude]",
    lambda call: Range(*call.instrument.model.power_dbm, "dBm"),
    _power_dbm,
    _set_power,
)
COMMANDS.choice(f"{_POWER}:COUPle", SWITCH, lambda call: call.channel.powers_coupled, _couple_powers)
COMMANDS.number(
    f"{_POWER}:ATTenuation",
    lambda call: Range(0, _attenuation_for(call.instrument.model.power_dbm[0]), "dB"),
    _attenuation_db,
    _set_attenuation,
)
COMMANDS.choice(
    f"{_POWER}:ATTenuation:AUTO",
    SWITCH,
    lambda call: call.port not in _source(call).manual_attenuation_db,
    _set_automatic_attenuation,
)
COMMANDS.add("SOURce<ch>:CATalog?", lambda _: catalog_reply(f"Port {port}" for port in PORTS))
COMMANDS.number(
    "SENSe<ch>:FREQuency[:CW|FIXed]",
    lambda call: Range(*call.instrument.model.frequency_hz, "Hz"),
    lambda call: _source(call).cw_hz,
    lambda call, frequency_hz: setattr(_source(call), "cw_hz", frequency_hz),
)
