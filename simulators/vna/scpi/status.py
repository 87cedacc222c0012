"""The error queue and the status registers of IEEE 488.2 and SCPI."""

from collections import deque
from dataclasses import dataclass

from .errors import Code, ScpiError

ERROR_QUEUE_LENGTH = 100

# Bits of the standard event register.
OPERATION_COMPLETE = 1
_QUERY_ERROR = 4
_DEVICE_ERROR = 8
_EXECUTION_ERROR = 16
_COMMAND_ERROR = 32
_POWER_ON = 128

# Bits of the operation register.
MEASURING = 16
WAITING_FOR_TRIGGER = 32

# Bits of the status byte.
_ERROR_QUEUED = 4
_STANDARD_EVENT_SUMMARY = 32
_SERVICE_REQUEST = 64
_OPERATION_SUMMARY = 128

_EVENT_BY_ERROR_CLASS = {1: _COMMAND_ERROR, 2: _EXECUTION_ERROR, 4: _QUERY_ERROR}


@dataclass
class Register:
    """Events latch until they are read; those that are enabled reach the status byte."""

    events: int = 0
    enabled: int = 0
    condition: int = 0

    def set_condition(self, condition: int) -> None:
        self.events |= condition & ~self.condition
        self.condition = condition

    def take_events(self) -> int:
        events, self.events = self.events, 0
        return events


class Status:
    def __init__(self) -> None:
        self.errors: deque[ScpiError] = deque()
        self.standard = Register(events=_POWER_ON)
        self.operation = Register()
        self.service_request_enabled = 0
        self.completion_requested = False

    def report(self, error: ScpiError) -> None:
        self.standard.events |= _EVENT_BY_ERROR_CLASS.get(-error.number // 100, _DEVICE_ERROR)
        if len(self.errors) < ERROR_QUEUE_LENGTH:
            self.errors.append(error.with_traceback(None))
        else:
            self.errors[-1] = ScpiError(Code.QUEUE_OVERFLOW)

    def clear(self) -> None:
        self.errors.clear()
        self.standard.events = self.operation.events = 0
        self.completion_requested = False

    @property
    def byte(self) -> int:
        summary = (
            _ERROR_QUEUED * bool(self.errors)
            | _STANDARD_EVENT_SUMMARY * bool(self.standard.events & self.standard.enabled)
            | _OPERATION_SUMMARY * bool(self.operation.events & self.operation.enabled)
        )
        return summary | _SERVICE_REQUEST * bool(summary & self.service_request_enabled)
