"""The source, the receivers, the trigger and what is plugged in."""

from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum, auto

from ..devices.device import REFERENCE_OHM, Device
from ..receiver import Receiver


class TriggerSource(Enum):
    INTERNAL = auto()
    MANUAL = auto()
    EXTERNAL = auto()
    BUS = auto()


@dataclass
class Hardware:
    """What all channels share."""

    receiver: Receiver
    device: Device
    time_scale: float
    trigger_source: TriggerSource = TriggerSource.INTERNAL
    source_on: bool = True
    system_impedance_ohm: float = REFERENCE_OHM
    connections: int = 0
    """Keys the drift and the cables' flex."""
    bursts_started: int = 0
    """Keys the noise, so that the same commands draw the same noise whatever their timing."""
    trigger_runs_average: bool = False
    trigger_takes_one_point: bool = False
    ecal_on_usb: bool = True
    sweep_hangs: Callable[[], bool] = field(default=lambda: False)
    """Asked as each triggered sweep begins."""
