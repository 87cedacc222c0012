"""What can go wrong between us and an instrument."""

from collections.abc import Iterable


class InstrumentError(Exception):
    """The instrument is unreachable, has stopped answering, or reports a fault."""


class RequestError(ValueError):
    """What was asked cannot be done with this instrument: a bad address, model or setting."""


class Cancelled(Exception):
    """The caller set the `cancel` event that it gave to `connect`."""


class LinkFault(InstrumentError):
    """An exchange broke off or was garbled. The link has been dropped, and a new one may do better."""


class Silence(LinkFault):
    """No reply came in time."""


class Reported(Exception):
    """Errors from the instrument's queue."""

    def __init__(self, message: str, codes: Iterable[int] = ()) -> None:
        super().__init__(message)
        self.codes = tuple(codes)


class Rejected(Reported, InstrumentError):
    """The instrument did not understand a message, or failed to carry it out."""


class Refused(Reported, RequestError):
    """The instrument understood a message, and will not take its value."""
