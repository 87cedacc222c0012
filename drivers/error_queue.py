"""The entries of an instrument's error queue, and whose fault they are."""

import re
from typing import NamedTuple

from .errors import Refused, Rejected

# Settings conflict, out of range, illegal value: the request is at fault, not the instrument.
_REQUEST_ERROR_CODES = {-221, -222, -224}
# Query interrupted or unterminated: the echo of a time-out that has been dealt with already.
ECHO_CODES = {-410, -420}
# Parameter not allowed, undefined header, and a PNA's and an ENA's "option not installed": there is no such feature.
NOT_THERE_CODES = frozenset({-108, -113, 196, 200})
STALE_DATA = -230


class QueuedError(NamedTuple):
    code: int
    text: str

    @classmethod
    def parse(cls, reply: str) -> "QueuedError | None":
        match = re.fullmatch(r"([+-]?[0-9]+),(.*)", reply)
        return cls(int(match[1]), match[2].strip('" ')) if match else None

    def __str__(self) -> str:
        return f"{self.code} {self.text}"


def raise_queued(errors: list[QueuedError], doing: str) -> None:
    if errors:
        ours = all(error.code in _REQUEST_ERROR_CODES for error in errors)
        told = "; ".join(dict.fromkeys(map(str, errors)))
        advice = "Check the settings against its limits." if ours else "Check its screen for a message."
        message = f"The analyzer reports {told} (at: {doing}). {advice}"
        raise (Refused if ours else Rejected)(message, (error.code for error in errors))
