"""The settings that alter data without a warning. Both families spell them alike."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from .analyzer import Alteration
from .connection import Connection
from .scpi_text import number, unquoted


class SilentSetting(NamedTuple):
    name: str
    question: str
    describe: Callable[[str], str | None]  # None when the setting is off


def _switch(reply: str) -> str | None:
    return None if unquoted(reply).lstrip("+").upper() in ("0", "OFF") else "on"


def _amount(unit: str, scale: float = 1, neutral: float = 0) -> Callable[[str], str | None]:
    return lambda reply: None if (value := number(reply, "A query")) == neutral else f"{value * scale:g} {unit}"


def _choice(*neutral: str) -> Callable[[str], str | None]:
    return lambda reply: None if (value := unquoted(reply)).upper() in neutral else value


# These act before the complex data that we read.
OF_CHANNEL = (
    SilentSetting("port extension", "SENS{c}:CORR:EXT?", _switch),
    SilentSetting("fixturing", "CALC{c}:FSIM:STAT?", _switch),
    SilentSetting("system impedance", "SENS:CORR:IMP?", _amount("Ω", neutral=50)),
)
# These act after them on an ENA. On a PNA we read traces of our own, which have none of them.
OF_TRACE = (
    SilentSetting("electrical delay", "CALC{c}:CORR:EDEL:TIME?", _amount("ps", 1e12)),
    SilentSetting("phase offset", "CALC{c}:CORR:OFFS:PHAS?", _amount("degrees")),
    SilentSetting("smoothing", "CALC{c}:SMO?", _switch),
    SilentSetting("trace math", "CALC{c}:MATH:FUNC?", _choice("NORM")),
    SilentSetting("conversion", "CALC{c}:CONV?", _switch),
    SilentSetting("gating", "CALC{c}:FILT:TIME:STAT?", _switch),
    SilentSetting("time domain", "CALC{c}:TRAN:TIME:STAT?", _switch),
)


def read_alterations(link: Connection, channel: int, settings: Iterable[SilentSetting]) -> list[Alteration]:
    """A setting that the instrument does not know belongs to an option that it lacks, and so is off."""
    found = []
    for setting in settings:
        reply = link.query_optional(setting.question.format(c=channel))
        if reply is not None and (value := setting.describe(reply)):
            found.append(Alteration(setting.name, value, setting in OF_CHANNEL))
    return found
