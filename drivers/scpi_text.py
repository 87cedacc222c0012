"""Strings and numbers in SCPI messages."""

import math
import re

from .errors import InstrumentError, RequestError


def quoted(text: str) -> str:
    """A string argument, from which nothing in `text` can break out."""
    if not (text.isascii() and text.isprintable()):
        raise RequestError(f"{text[:80]!r} cannot be sent to an analyzer: it is not plain ASCII.")
    return '"' + text.replace('"', '""') + '"'


def unquoted(reply: str) -> str:
    return reply[1:-1].replace('""', '"') if len(reply) > 1 and reply[0] == reply[-1] == '"' else reply


def listed(reply: str) -> list[str]:
    """The items of a catalog, be it one string with commas in it or a list of strings."""
    items = (item.strip('" ') for item in reply.split(","))
    return [item for item in items if item]


def is_on(reply: str) -> bool:
    return unquoted(reply).lstrip("+").upper() not in ("0", "OFF")


def split_replies(line: str) -> list[str]:
    return [part.strip() for part in re.findall(r'(?:"[^"]*"|[^;])+', line)]


def number(reply: str, question: str) -> float:
    try:
        value = float(reply)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise InstrumentError(f"{question} was answered with {reply[:80]!r}, which is no number. Check the dialect.")
    return value
