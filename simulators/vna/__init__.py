"""A simulated network analyzer that any SCPI client can reach over TCP. See docs/simulator.md."""

from .devices import Device, OpenPorts, RecordedDevice
from .faults import FAULTS
from .line_device import Connector, ModelledLine
from .models import MODELS
from .patch_device import ModelledPatch
from .simulator import Simulator
from .standards import ECalModule, Standard, Thru

__all__ = [
    "FAULTS",
    "MODELS",
    "Connector",
    "Device",
    "ECalModule",
    "ModelledLine",
    "ModelledPatch",
    "OpenPorts",
    "RecordedDevice",
    "Simulator",
    "Standard",
    "Thru",
]
