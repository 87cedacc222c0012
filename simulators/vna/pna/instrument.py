"""A PNA's state: named measurements, channels that come with their first one, and windows."""

import bisect
import itertools
from collections.abc import Container

from ..instrument.channel import Channel, Measurement
from ..instrument.hardware import Hardware
from ..instrument.instrument import Instrument
from ..instrument.trace_formats import TraceFormat
from ..models import Model
from ..scpi.command_table import Call
from ..scpi.errors import Code, ScpiError

MAX_MEASUREMENTS = 2000


class Pna(Instrument):
    no_calibration_error = Code.NO_CALIBRATION

    def __init__(self, model: Model, hardware: Hardware, calibrated: bool) -> None:
        self.snp_formats: tuple[TraceFormat, TraceFormat] | None = None
        """The two columns of each parameter in SNP data; None follows the display."""
        self.windows: dict[int, dict[int, Measurement]] = {}
        self.reports_unleveled = False
        self.guides_active_channel = model.is_before("A.09.50")
        """Whether a guided calibration ignores the channel that its commands name."""
        self.cal_set_preference = "CALRegister"
        super().__init__(model, hardware, calibrated)

    def preset(self, with_measurement: bool = True) -> None:
        super().preset()
        self.snp_formats, self.windows = None, {}
        if with_measurement:
            measurement = self.define(1, "CH1_S11_1", (1, 1))
            self.windows[1] = {1: measurement}
            self.select(self.channel(1), measurement)

    def delete_channel(self, channel: Channel) -> None:
        for measurement in list(channel.measurements):
            self._remove(channel, measurement)
        del self.channels[channel.number]
        if self.active_channel is channel:
            self.active_channel = self.channels[min(self.channels)] if self.channels else None

    @property
    def measurements(self) -> list[Measurement]:
        return [measurement for channel in self.channels.values() for measurement in channel.measurements]

    def define(self, channel_number: int, name: str, ports: tuple[int, int], number: int | None = None) -> Measurement:
        """Add a measurement, and its channel if that is new. Names and numbers are unique across channels."""
        numbers = {measurement.number for measurement in self.measurements}
        if number in numbers:
            raise ScpiError(Code.DUPLICATE_TRACE, f"measurement {number} exists")
        if any(measurement.name == name for measurement in self.measurements):
            raise ScpiError(Code.DUPLICATE_MEASUREMENT, name)
        number = number or first_free(numbers)
        if number > MAX_MEASUREMENTS:
            raise ScpiError(Code.OUT_OF_MEMORY, f"the last measurement is {MAX_MEASUREMENTS}")
        channel = self._open_channel(channel_number)
        measurement = Measurement(name, number, ports)
        bisect.insort(channel.measurements, measurement, key=lambda each: each.number)
        self.active_channel = self.active_channel or channel
        return measurement

    def select(self, channel: Channel, measurement: Measurement) -> None:
        channel.selected = measurement
        # The Help says both that selecting activates, and that only what is displayed can be active. The stricter
        # reading holds where it matters: before a guided calibration could be told its channel.
        is_displayed = any(measurement in traces.values() for traces in self.windows.values())
        if is_displayed or not self.model.is_before("A.09.22"):
            self.active_channel = channel

    def delete(self, channel: Channel, measurement: Measurement) -> None:
        """Every channel but the first goes with its last measurement."""
        self._remove(channel, measurement)
        if not channel.measurements and channel.number > 1:
            self.delete_channel(channel)

    def _remove(self, channel: Channel, measurement: Measurement) -> None:
        channel.measurements.remove(measurement)
        if channel.selected is measurement:
            channel.selected = None
        for window, traces in self.windows.items():
            self.windows[window] = {trace: fed for trace, fed in traces.items() if fed is not measurement}


def first_free(numbers: Container[int]) -> int:
    return next(number for number in itertools.count(1) if number not in numbers)


def pna_of(call: Call) -> Pna:
    assert isinstance(call.instrument, Pna)
    return call.instrument
