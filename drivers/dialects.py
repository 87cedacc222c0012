"""Open an analyzer, and choose its dialect from its identity."""

import threading

from . import pna
from .analyzer import Analyzer, Identity
from .connection import DEFAULT_TIMEOUT, Connection
from .errors import RequestError

_DIALECTS = ((pna.MODEL_PATTERN, pna.Pna),)


def connect(resource: str, *, timeout: float = DEFAULT_TIMEOUT, cancel: threading.Event | None = None) -> Analyzer:
    """Connect to a VISA resource. `timeout` is for one reply, in seconds; a sweep has a deadline of its own.

    While `cancel` is set, every call on the analyzer but `close` ends with `Cancelled`.
    """
    connection = Connection(resource, timeout=timeout, cancel=cancel)
    try:
        identity = Identity.parse(connection.query("*IDN?"))
        for pattern, dialect in _DIALECTS:
            if pattern.fullmatch(identity.model):
                return dialect(connection, identity)
        raise RequestError(
            f"Unknown model: {identity.maker} {identity.model}. Loomwave drives the Agilent/Keysight PNA family "
            "(N52xx, E836x, E5080, P50xx)."
        )
    except BaseException:
        connection.close()
        raise
