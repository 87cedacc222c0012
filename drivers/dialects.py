"""Open an analyzer, and find its family."""

import re
import threading
from contextlib import suppress

from . import ena, pna
from .analyzer import Analyzer, Identity
from .connection import DEFAULT_TIMEOUT, Connection
from .errors import LinkFault, Rejected, RequestError
from .scpi_analyzer import ScpiAnalyzer

_FAMILIES = (pna.FAMILY, ena.FAMILY)

DIALECTS = tuple(dialect for family in _FAMILIES for dialect in family.dialects)
"""The command sets that `connect` can speak: the PNA's, the same held to its oldest firmware, and the ENA's."""


def connect(
    resource: str,
    *,
    timeout: float = DEFAULT_TIMEOUT,
    cancel: threading.Event | None = None,
    dialect: str | None = None,
) -> Analyzer:
    """Connect to a VISA resource. `timeout` is for one reply, in seconds; a sweep has a deadline of its own.

    `dialect`, one of `DIALECTS`, overrides what the instrument says of itself. While `cancel` is set, every call on
    the analyzer but `close` ends with `Cancelled`.
    """
    require_known_dialect(dialect)
    link = Connection(resource, timeout=timeout, cancel=cancel)
    try:
        identity = first_contact(link)
        return open_analyzer(link, identity, dialect or dialect_of(link, identity))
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


def dialect_of(link: Connection, identity: Identity) -> str:
    for family in _FAMILIES:
        if re.fullmatch(family.listed_models, identity.model):
            return family.dialects[0]
    for family in _FAMILIES:
        if re.match(family.makers, identity.maker, re.IGNORECASE):
            with suppress(Rejected):
                link.retrying(lambda family=family: link.query_doubtful(family.telltale))
                return family.dialects[0]
    raise RequestError(
        f"Unknown model: {identity.maker} {identity.model}. Loomwave drives "
        f"{' and '.join(family.description for family in _FAMILIES)}. If yours speaks like one, name its dialect: "
        f"{', '.join(DIALECTS)}."
    )


def open_analyzer(link: Connection, identity: Identity, dialect: str) -> ScpiAnalyzer:
    family = next(family for family in _FAMILIES if dialect in family.dialects)
    analyzer = link.retrying(lambda: family.open(link, identity, dialect))
    if not re.fullmatch(family.listed_models, identity.model):
        analyzer.channel.notes.append(
            f"The {identity.model} is not a model that Loomwave lists. It is tried as one of {family.description}: "
            "verify its calibration on a known device."
        )
    return analyzer
