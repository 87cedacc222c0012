"""The pieces of a report, from which both the page and the exported files are made."""

import re
from dataclasses import dataclass

from ..views.elements import Summary

SIMULATED, REPLAY, SUPERSEDED, DAMAGED = "SIMULATED", "REPLAY", "SUPERSEDED", "DAMAGED CAPTURE"


@dataclass(frozen=True)
class Part:
    """One article of the report: a group, a result, a capture or the like."""

    name: str  # its anchor, and the start of its files' names
    title: str
    summary: Summary
    marks: tuple[str, ...] = ()  # go on each of its tables and figures
    links: tuple[tuple[str, str], ...] = ()  # other parts, by name and label

    @property
    def mark(self) -> str:
        return ", ".join(self.marks)


def origin_marks(simulated: bool, replayed: bool) -> tuple[str, ...]:
    return (SIMULATED,) * simulated + (REPLAY,) * replayed


def printable(text: str) -> str:
    """Without what XML forbids, and without the controls that would reverse the text that follows."""
    return re.sub("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]", " ", text)
