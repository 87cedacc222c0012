"""A simulated network analyzer that any SCPI client can reach over TCP. See docs/simulator.md."""

from .devices.device import Device, OpenPorts, RecordedDevice
from .devices.line import Connector, ModelledLine
from .devices.patch import ModelledPatch
from .devices.standards import ECalModule, Standard, Thru
from .families import MODELS
from .faults import FAULTS
from .simulator import Simulator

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
