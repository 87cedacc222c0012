"""A simulated network analyzer that any SCPI client can reach over TCP. See docs/simulator.md."""

from .devices import Device, OpenPorts, RecordedDevice
from .line_device import Connector, ModelledLine
from .models import MODELS
from .patch_device import ModelledPatch
from .simulator import Simulator

__all__ = ["MODELS", "Connector", "Device", "ModelledLine", "ModelledPatch", "OpenPorts", "RecordedDevice", "Simulator"]
