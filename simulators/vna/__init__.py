"""A simulated network analyzer that any SCPI client can reach over TCP. See docs/simulator.md."""

from .devices import Device, OpenPorts, RecordedDevice
from .models import MODELS
from .simulator import Simulator

__all__ = ["MODELS", "Device", "OpenPorts", "RecordedDevice", "Simulator"]
