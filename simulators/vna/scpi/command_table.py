"""Tables that map headers, written as in a programming manual, to the functions that carry them out."""

import inspect
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import Any, TypeVar

from ..instrument.channel import Channel
from ..instrument.instrument import GiveUp, Instrument
from ..models import PORTS
from .errors import Code, ScpiError
from .syntax import Argument, Command
from .values import Choice, Range, short_form

T = TypeVar("T")
Reply = str | bytes | None
Handler = Callable[..., Reply]

_REMEMBERED_HEADERS = 1024


@dataclass(frozen=True)
class Call:
    """What a handler gets before the command's arguments."""

    instrument: Instrument
    suffixes: Mapping[str, int]
    give_up: GiveUp

    @property
    def channel(self) -> Channel:
        return self.instrument.channel(self.suffixes["ch"])

    @property
    def port(self) -> int:
        if self.suffixes["port"] not in PORTS:
            raise ScpiError(Code.SUFFIX_OUT_OF_RANGE, f"the last port is {PORTS[-1]}")
        return self.suffixes["port"]


@dataclass(frozen=True)
class _Entry:
    pattern: str
    header: re.Pattern[str]
    handler: Handler
    required_arguments: int
    allowed_arguments: int


def _compile(pattern: str) -> re.Pattern[str]:
    def translate(token: re.Match[str]) -> str:
        if token["suffix"]:
            return rf"(?P<{token['suffix']}>\d{{1,9}})?"
        if token["names"]:
            names = token["names"].split("|")
            return "(?:" + "|".join(f"{short_form(name)}|{name.upper()}" for name in names) + ")"
        return {"[": "(?:", "]": ")?"}.get(token[0], re.escape(token[0]))

    return re.compile(re.sub(r"<(?P<suffix>\w+)>|(?P<names>[A-Za-z|]+)|.", translate, pattern))


class CommandTable:
    """A set of commands. A dialect is one table, built from shared tables and its own.

    In `SENSe<ch>:BANDwidth|BWIDth[:RESolution]?` capitals are the short form, `<ch>` names a numeric suffix
    (1 if left out), `|` separates synonyms and brackets hold an optional node. A handler's signature says
    how many arguments its command takes. Of two entries for one header, the first counts.
    """

    def __init__(self, *included: "CommandTable") -> None:
        self._entries: list[_Entry] = [entry for table in included for entry in table._entries]
        self._find = lru_cache(_REMEMBERED_HEADERS)(self._search)

    def without(self, *parts: str) -> "CommandTable":
        """A copy that lacks the commands whose patterns match any of these regular expressions."""
        table = CommandTable()
        table._entries = [entry for entry in self._entries if not any(re.search(part, entry.pattern) for part in parts)]
        return table

    def redirected(self, change: Callable[[Call], Call]) -> "CommandTable":
        """A copy whose handlers get each call as `change` returns it."""

        def run(handler: Handler, call: Call, *arguments: Argument) -> Reply:
            return handler(change(call), *arguments)

        table = CommandTable()
        table._entries = [replace(entry, handler=partial(run, entry.handler)) for entry in self._entries]
        return table

    def add(self, pattern: str, handler: Handler) -> None:
        parameters = list(inspect.signature(handler).parameters.values())[1:]
        required = sum(parameter.default is parameter.empty for parameter in parameters)
        self._entries.append(_Entry(pattern, _compile(pattern), handler, required, len(parameters)))

    def command(self, *patterns: str) -> Callable[[Handler], Handler]:
        """`add` as a decorator."""

        def register(handler: Handler) -> Handler:
            for pattern in patterns:
                self.add(pattern, handler)
            return handler

        return register

    def choice(
        self, pattern: str, choice: Choice[T], read: Callable[[Call], T], write: Callable[[Call, T], None]
    ) -> None:
        """Add a setting that takes a word, and its query."""
        self.add(pattern, lambda call, value: write(call, choice.parse(value)))
        self.add(f"{pattern}?", lambda call: choice.reply(read(call)))

    def number(
        self,
        pattern: str,
        limits: Callable[[Call], Range],
        read: Callable[[Call], float],
        write: Callable[[Call, float], None],
    ) -> None:
        """Add a numeric setting and its query. Both take MIN and MAX."""

        def query(call: Call, limit: Argument | None = None) -> str:
            allowed = limits(call)
            return allowed.reply(read(call) if limit is None else allowed.limit(limit))

        self.add(pattern, lambda call, value: write(call, limits(call).parse(value, call.instrument.model.clamps)))
        self.add(f"{pattern}?", query)

    def attribute(self, pattern: str, values: Choice[Any] | Range, owner: Callable[[Call], object], name: str) -> None:
        """Add a setting that is no more than an attribute of some object, and its query."""

        def read(call: Call) -> Any:
            return getattr(owner(call), name)

        def write(call: Call, value: object) -> None:
            setattr(owner(call), name, value)

        if isinstance(values, Range):
            self.number(pattern, lambda _: values, read, write)
        else:
            self.choice(pattern, values, read, write)

    def run(self, command: Command, instrument: Instrument, give_up: GiveUp) -> Reply:
        entry, suffixes = self._find(command.header)
        if len(command.arguments) < entry.required_arguments:
            raise ScpiError(Code.MISSING_PARAMETER, command.header)
        if len(command.arguments) > entry.allowed_arguments:
            raise ScpiError(Code.PARAMETER_NOT_ALLOWED, command.header)
        if 0 in suffixes.values():
            raise ScpiError(Code.SUFFIX_OUT_OF_RANGE, command.header)
        instrument.last_addressed_channel = suffixes.get("ch", instrument.last_addressed_channel)
        return entry.handler(Call(instrument, suffixes, give_up), *command.arguments)

    def _search(self, header: str) -> tuple[_Entry, Mapping[str, int]]:
        for entry in self._entries:
            if match := entry.header.fullmatch(header):
                return entry, {name: int(digits) for name, digits in match.groupdict("1").items()}
        raise ScpiError(Code.UNDEFINED_HEADER, header)
