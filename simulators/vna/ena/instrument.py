"""An ENA's state: a fixed set of channels with numbered traces, and a disk that exists only in memory."""

import copy
from dataclasses import dataclass, field, replace

from ..instrument.calibration import Correction
from ..instrument.channel import Channel, Measurement, SweepMode
from ..instrument.hardware import Hardware, TriggerSource
from ..instrument.instrument import Instrument
from ..instrument.processing import Fixture
from ..instrument.readout import in_touchstone_order
from ..instrument.sweep_settings import SweepSettings
from ..models import PORTS, Model
from ..scpi.command_table import Call
from ..scpi.errors import Code, ScpiError

_PRESET_PARAMETERS = in_touchstone_order(PORTS)
_PRESET_AVERAGES = 16


@dataclass
class EnaChannelState:
    """What an ENA's channel has beyond `Channel`."""

    traces: list[Measurement] = field(default_factory=list)
    """All of them: those past the trace count keep their settings."""
    layout: str = "D1"
    power_dbm: float = 0.0
    port_power_dbm: dict[int, float] = field(default_factory=dict)
    powers_coupled: bool = True
    attenuation_db: float = 0.0
    kit: int = 1
    method_ports: tuple[int, ...] = ()


@dataclass(frozen=True)
class _SavedChannel:
    settings: SweepSettings
    state: EnaChannelState
    trace_count: int
    selected: int
    continuous: bool
    fixture: Fixture
    correction: Correction


@dataclass(frozen=True)
class SavedState:
    channels: dict[int, _SavedChannel]
    active_channel: int
    layout: str
    trigger_source: TriggerSource
    trigger_runs_average: bool
    trigger_takes_one_point: bool
    triggers_active_only: bool
    source_on: bool
    system_impedance_ohm: float


class Ena(Instrument):
    no_calibration_error = Code.SETTINGS_CONFLICT

    def __init__(self, model: Model, hardware: Hardware, calibrated: bool) -> None:
        self.layout = "D1"
        self.triggers_active_only = False
        self.files: dict[str, tuple[str, SavedState | bytes]] = {}
        """Name and content, by the name in capitals."""
        self.state_type = "CSTate"
        self.saves_hidden_channels = False
        self.snp_ports: tuple[int, ...] = PORTS
        super().__init__(model, hardware, calibrated)

    def preset(self) -> None:
        """An ENA's channels always have a trace."""
        super().preset()
        self.layout, self.triggers_active_only = "D1", False
        for number in range(1, self.model.channels + 1):
            channel = self._open_channel(number)
            channel.configure(average_count=_PRESET_AVERAGES)
            channel.set_continuous(number == 1)
            channel.sweeps_awaited = False
            channel.dialect_state(EnaChannelState).traces = [
                Measurement(f"Tr{trace + 1}", trace + 1, _PRESET_PARAMETERS[trace % len(_PRESET_PARAMETERS)])
                for trace in range(self.model.traces_per_channel)
            ]
            show_traces(channel, 1)

    def snapshot(self, with_calibration: bool) -> SavedState:
        channels = {
            number: _SavedChannel(
                channel.settings,
                copy.deepcopy(channel.dialect_state(EnaChannelState)),
                len(channel.measurements),
                active_trace(channel).number,
                channel.mode is SweepMode.CONTINUOUS,
                copy.deepcopy(channel.fixture),
                replace(channel.correction) if with_calibration else Correction(),
            )
            for number, channel in self.channels.items()
            if self.saves_hidden_channels or str(number) in self.layout
        }
        hardware = self.hardware
        return SavedState(
            channels,
            self.active_channel_number,
            self.layout,
            hardware.trigger_source,
            hardware.trigger_runs_average,
            hardware.trigger_takes_one_point,
            self.triggers_active_only,
            hardware.source_on,
            hardware.system_impedance_ohm,
        )

    def recall(self, saved: SavedState) -> None:
        self.preset()
        for number, kept in saved.channels.items():
            channel = self.channel(number)
            channel.configure(**vars(kept.settings))
            channel.fixture, channel.correction = copy.deepcopy(kept.fixture), replace(kept.correction)
            vars(channel.dialect_state(EnaChannelState)).update(vars(copy.deepcopy(kept.state)))
            show_traces(channel, kept.trace_count)
            channel.selected = channel.measurements[kept.selected - 1]
            channel.set_continuous(kept.continuous)
        self.active_channel, self.layout = self.channel(saved.active_channel), saved.layout
        self.hardware.trigger_source = saved.trigger_source
        self.hardware.trigger_runs_average = saved.trigger_runs_average
        self.hardware.trigger_takes_one_point = saved.trigger_takes_one_point
        self.triggers_active_only = saved.triggers_active_only
        self.hardware.source_on = saved.source_on
        self.hardware.system_impedance_ohm = saved.system_impedance_ohm


def ena_of(call: Call) -> Ena:
    assert isinstance(call.instrument, Ena)
    return call.instrument


def state_of(call: Call) -> EnaChannelState:
    return call.channel.dialect_state(EnaChannelState)


def show_traces(channel: Channel, count: int) -> None:
    channel.measurements = channel.dialect_state(EnaChannelState).traces[:count]
    if channel.selected not in channel.measurements:
        channel.selected = channel.measurements[0]


def active_trace(channel: Channel) -> Measurement:
    return channel.selected or channel.measurements[0]


def numbered_trace(call: Call) -> Measurement:
    traces = state_of(call).traces
    if call.suffixes["trace"] > len(traces):
        raise ScpiError(Code.SUFFIX_OUT_OF_RANGE, f"the last trace is {len(traces)}")
    return traces[call.suffixes["trace"] - 1]
