"""What `connect` needs to know of a family of analyzers."""

from collections.abc import Callable
from typing import NamedTuple

from .analyzer import Identity
from .connection import Connection
from .scpi_analyzer import ScpiAnalyzer


class Family(NamedTuple):
    """`makers` and `listed_models` are regular expressions over the fields of `*IDN?`."""

    description: str
    dialects: tuple[str, ...]  # the first is chosen unless the caller names another
    makers: str
    listed_models: str
    telltale: str  # a harmless question that this family alone answers
    open: Callable[[Connection, Identity, str], ScpiAnalyzer]  # the last is the dialect
