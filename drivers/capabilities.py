"""What one instrument can do: by its firmware where the maker's reference tells, else by asking it."""

import csv
import re
from collections.abc import Mapping
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from .connection import Connection
from .error_queue import NOT_THERE_CODES
from .errors import Rejected

Release = tuple[int, int]
OLDEST: Release = (0, 0)


class Command(NamedTuple):
    """A row of a family's commands.csv. docs/connecting.md explains the columns."""

    syntax: str
    since: Release
    optional: bool


def release_of(firmware: str) -> Release | None:
    """(9, 80) of A.09.80.20."""
    match = re.match(r"[A-Z]\.([0-9]+)(?:\.([0-9]+))?", firmware)
    return (int(match[1]), int(match[2] or 0)) if match else None


def header_of(command: str) -> str:
    """SENS:FREQ:STAR, both of the message `SENS2:FREQ:STAR? MIN` and of the syntax `SENS<c>:FREQ:STAR[?]`."""
    return re.sub(r"<\w+>|[0-9?\[\]]", "", command.partition(" ")[0])


@cache
def commands_of(package: str) -> Mapping[str, Command]:
    """All that the driver sends to the family in `package`, by header."""
    rows = csv.DictReader(files(package).joinpath("commands.csv").read_text(encoding="utf-8").splitlines())
    commands = (Command(row["command"], release_of(row["since"]) or OLDEST, bool(row["optional"])) for row in rows)
    return {header_of(command.syntax): command for command in commands}


class Capabilities:
    """For one connection. Nothing newer than the firmware is sent, and what is found missing is not asked again."""

    def __init__(self, link: Connection, commands: Mapping[str, Command], release: Release) -> None:
        self._link, self._commands, self._release = link, commands, release
        self._missing: set[str] = set()
        self._answered: set[str] = set()

    def has(self, command: str) -> bool:
        """As far as is known without asking."""
        return self._commands[header_of(command)].since <= self._release and command not in self._missing

    def ask(self, question: str) -> str | None:
        """None if the instrument has no such feature. Raises `Rejected` if it should have, and will not tell."""
        if not self.has(question):
            return None
        try:
            reply = self._link.query_doubtful(question)
        except Rejected:
            # The error may have been another client's.
            try:
                reply = self._link.query_doubtful(question)
            except Rejected as error:
                if not (self._commands[header_of(question)].optional and NOT_THERE_CODES.issuperset(error.codes)):
                    raise
                self._missing.add(question)
                return None
        self._answered.add(question)
        return reply

    def try_asking(self, question: str) -> str | None:
        """For what can be done without: None whatever the reason."""
        try:
            return self.ask(question)
        except Rejected:
            return None

    def answers(self, question: str) -> bool:
        return question in self._answered or self.try_asking(question) is not None
