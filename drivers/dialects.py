"""Open an analyzer, and choose its dialect from its identity."""

import re
import threading

from .analyzer import Analyzer, Identity
from .as_found import AsFound
from .connection import DEFAULT_TIMEOUT, Connection
from .ena.calibrator import EnaCalibrator
from .ena.channel import EnaChannel
from .errors import LinkFault, RequestError
from .pna.calibrator import PnaCalibrator
from .pna.channel import OldPnaChannel, PnaChannel
from .scpi_analyzer import ScpiAnalyzer

DIALECTS = ("pna", "pna-old", "ena")
"""The command sets that `connect` can speak: the PNA's, that of the E836x and the N5230A, and the ENA's."""

# The first that fits counts.
_MODELS = (
    (r"E836\d[A-C]|N5230A", "pna-old"),
    (r"N52\d\d[A-C]|E5080[AB]|P50\d\d[AB]", "pna"),
    (r"E5071C|E506[12][AB]|E5063A", "ena"),
)


def connect(
    resource: str,
    *,
    timeout: float = DEFAULT_TIMEOUT,
    cancel: threading.Event | None = None,
    dialect: str | None = None,
) -> Analyzer:
    """Connect to a VISA resource. `timeout` is for one reply, in seconds; a sweep has a deadline of its own.

    `dialect`, one of `DIALECTS`, overrides the choice by model. While `cancel` is set, every call on the analyzer
    but `close` ends with `Cancelled`.
    """
    require_known_dialect(dialect)
    link = Connection(resource, timeout=timeout, cancel=cancel)
    try:
        identity = first_contact(link)
        return open_analyzer(link, identity, dialect or dialect_of(identity))
    except BaseException:
        link.close()
        raise


def require_known_dialect(dialect: str | None) -> None:
    if dialect is not None and dialect not in DIALECTS:
        raise RequestError(f"Unknown dialect {dialect!r}. The dialects are {', '.join(DIALECTS)}.")


def first_contact(link: Connection) -> Identity:
    """Says nothing but *IDN?, since what is there may not speak SCPI."""
    try:
        return link.identify()
    except LinkFault:
        return link.identify()


def dialect_of(identity: Identity) -> str:
    for pattern, dialect in _MODELS:
        if re.fullmatch(pattern, identity.model):
            return dialect
    raise RequestError(
        f"Unknown model: {identity.maker} {identity.model}. Loomwave drives the Agilent/Keysight PNA (N52xx, E836x, "
        f"E5080, P50xx) and ENA (E5071C, E5061B, E5063A). If yours speaks like one, name its dialect: "
        f"{', '.join(DIALECTS)}."
    )


def open_analyzer(link: Connection, identity: Identity, dialect: str) -> ScpiAnalyzer:
    found = AsFound(link)
    if dialect == "ena":
        ena = link.retrying(lambda: EnaChannel.active(link, found, identity.model))
        return ScpiAnalyzer(identity, ena, EnaCalibrator(ena))
    kind = OldPnaChannel if dialect == "pna-old" else PnaChannel
    pna = link.retrying(lambda: kind.active(link, found, identity.model))
    return ScpiAnalyzer(identity, pna, PnaCalibrator(pna))
