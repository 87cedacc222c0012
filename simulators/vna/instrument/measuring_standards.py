"""Measuring standards and the ECal module for a calibration, alike in every dialect."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ..devices.device import Device
from ..devices.standards import REFLECTS, ECalModule, ECalReflect, ECalThru, Standard, Thru
from ..scpi.errors import Code, ScpiError
from .calibration import Calibration, Reading, solve
from .channel import Channel
from .hardware import Hardware
from .instrument import Instrument


@dataclass(frozen=True)
class ModuleLabel:
    model: str
    serial: str
    band_hz: tuple[float, float]


ECAL = ModuleLabel("N4691-60004", "01234", (300e3, 26.5e9))


def measure_reflect(channel: Channel, kind: str, port: int) -> None:
    _measure_standard(channel, Standard(kind, port), kind, [port])


def measure_thru(channel: Channel, driving_ports: Sequence[int]) -> None:
    _measure_standard(channel, Thru(), "thru", driving_ports)


def _measure_standard(channel: Channel, standard: Device, kind: str, ports: Sequence[int]) -> None:
    reading = channel.read_standard(standard)
    channel.collect(len(ports), lambda: channel.readings.update({(kind, port): reading for port in ports}))


def solve_standards(channel: Channel, ports: Sequence[int], if_missing: Code) -> Calibration:
    """From the channel's readings, which must all be of its present frequencies."""

    def reading(kind: str, port: int) -> Reading:
        found = channel.readings.get((kind, port))
        if found is None or not found.settings.has_grid_of(channel.settings):
            raise ScpiError(if_missing, f"the {kind} was not measured from port {port} at these frequencies")
        return found

    reflects = {port: [reading(kind, port) for kind in REFLECTS] for port in ports}
    thrus = {port: reading("thru", port) for port in ports if len(ports) > 1}
    return solve(channel.settings, reflects, thrus)


def ecal_orientation(hardware: Hardware) -> dict[int, str]:
    """The module's port on each analyzer port that it is connected to."""
    return hardware.device.orientation if isinstance(hardware.device, ECalModule) else {}


def ecal_port_number(hardware: Hardware, port: int) -> int:
    """1 for the module's port A, 2 for B, 0 for neither."""
    return {"A": 1, "B": 2, None: 0}[ecal_orientation(hardware).get(port)]


def run_ecal(
    channel: Channel,
    instrument: Instrument,
    ports: Sequence[int],
    finish: Callable[[Calibration], None],
    *,
    if_unusable: Code,
    if_unconnected: Code,
) -> None:
    """Step the module through its states. An orientation that a client has set is believed, even if it is wrong."""
    hardware = instrument.hardware
    settings, actual = channel.settings, ecal_orientation(hardware)
    if not hardware.ecal_on_usb:
        raise ScpiError(if_unusable, "no ECal module is on the USB")
    if settings.start_hz < ECAL.band_hz[0] or settings.stop_hz > ECAL.band_hz[1]:
        raise ScpiError(if_unusable, f"the module covers {ECAL.band_hz[0]:g} to {ECAL.band_hz[1]:g} Hz")
    believed = actual if instrument.ecal_orients_itself else dict(instrument.ecal_port_map)
    if unconnected := [port for port in ports if port not in actual or port not in believed]:
        raise ScpiError(if_unconnected, f"the module was not found on port {unconnected[0]}")
    states = [channel.read_standard(ECalReflect(believed, n), ECalReflect(actual, n)) for n in range(len(REFLECTS))]
    thrus = dict.fromkeys(ports, channel.read_standard(ECalThru(), ECalThru())) if len(ports) > 1 else {}
    calibration = solve(settings, dict.fromkeys(ports, states), thrus)
    channel.collect(len(states) * len(ports) + len(thrus), lambda: finish(calibration))
