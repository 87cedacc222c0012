"""What can go wrong between us and an instrument."""


class InstrumentError(Exception):
    """The instrument is unreachable, has stopped answering, or reports a fault."""


class RequestError(ValueError):
    """What was asked cannot be done with this instrument: a bad address, model or setting."""


class Cancelled(Exception):
    """The caller set the cancel event."""


class LinkFault(InstrumentError):
    """An exchange broke off or was garbled. The link has been dropped, and a new one may do better."""


class Silence(LinkFault):
    """No reply came in time."""


class Rejected(InstrumentError):
    """The instrument understood that it was spoken to, and queued an error."""
