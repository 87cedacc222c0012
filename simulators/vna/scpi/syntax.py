"""IEEE 488.2 syntax: from a byte stream to messages, and from a message to commands."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from .errors import Code, ScpiError

MAX_MESSAGE_BYTES = 65536
_MAX_MNEMONIC_LENGTH = 12


@dataclass(frozen=True)
class Number:
    """Decimal text, kept as text so that a unit can scale it without rounding twice."""

    digits: str
    unit: str = ""


@dataclass(frozen=True)
class Word:
    """Unquoted character data, such as ON or S21."""

    text: str


@dataclass(frozen=True)
class String:
    text: str


@dataclass(frozen=True)
class Block:
    payload: bytes


Argument = Number | Word | String | Block


@dataclass(frozen=True)
class Command:
    """The header is in capitals and starts at the root, with no leading colon; a query's ends in `?`."""

    header: str
    arguments: tuple[Argument, ...] = ()


_BLOCK_HEADER = re.compile(b"#(?:" + b"|".join(b"%d[0-9]{%d}" % (n, n) for n in range(1, 10)) + b")")
# Strings and open-ended blocks are matched so that a `#` inside one is not taken for a block header.
_FRAMING = re.compile(rb"""\n|"[^"\n]*"?|'[^'\n]*'?|#0[^\n]*|(?P<block>%b)""" % _BLOCK_HEADER.pattern)


class MessageSplitter:
    """Cuts a stream at the line feeds that lie outside blocks, in bounded memory."""

    def __init__(self) -> None:
        self._buffer = bytearray()
        self._discarding = False

    def feed(self, data: bytes, ends_message: bool = False) -> Iterator[bytes | ScpiError]:
        """Yield each message that `data` completes, or an error in place of one that is too long.

        `ends_message` is the END signal of a transport that has one. It ends a message as a line feed does.
        """
        self._buffer += data
        while self._buffer:
            if self._discarding:
                _, line_feed, self._buffer = self._buffer.partition(b"\n")
                self._discarding = not line_feed
                continue
            length, complete = self._measure_message()
            if length > MAX_MESSAGE_BYTES:
                self._discarding = True
                yield ScpiError(Code.TOO_MUCH_DATA, f"a message may hold {MAX_MESSAGE_BYTES} bytes")
            elif complete:
                message = bytes(self._buffer[:length])
                del self._buffer[: length + 1]
                yield message
            else:
                break
        if ends_message:
            rest, self._buffer, self._discarding = bytes(self._buffer), bytearray(), False
            if rest:
                yield rest

    def _measure_message(self) -> tuple[int, bool]:
        """The least length that the first message can have, and whether all of it is here."""
        position = 0
        while token := _FRAMING.search(self._buffer, position):
            if token[0] == b"\n":
                return token.start(), True
            position = token.end() + (int(token[0][2:]) if token["block"] else 0)
            if position > len(self._buffer):
                return position, False
        return len(self._buffer), False


_SPACE = re.compile(rb"[\x00-\x20]*")
_HEADER = re.compile(rb"(?:\*[A-Za-z]+|:?[A-Za-z]\w*(?::[A-Za-z]\w*)*)\??")
_DECIMAL = re.compile(rb"([+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[ \t]*[Ee][ \t]*[+-]?\d+)?)(?:[ \t]*([A-Za-z]+))?")
_NON_DECIMAL = re.compile(rb"#(?:H[0-9A-F]{1,16}|Q[0-7]{1,22}|B[01]{1,64})", re.IGNORECASE)
_RADIX = {b"H": 16, b"Q": 8, b"B": 2}
_WORD = re.compile(rb"[A-Za-z]\w*")
_STRING = re.compile(rb"""'(?:[^']|'')*+'|"(?:[^"]|"")*+\"""")


def parse_message(message: bytes) -> Iterator[Command]:
    """Yield the commands of one message, and raise `ScpiError` on reaching a malformed one.

    After a semicolon, a header without a leading colon continues from the branch of the one before it.
    """
    scanner = _Scanner(message)
    branch: list[str] = []
    while scanner.peek():
        if scanner.accept(b";"):
            continue
        header = scanner.header()
        if not header.startswith("*"):
            nodes = header[1:].split(":") if header.startswith(":") else branch + header.split(":")
            branch, header = nodes[:-1], ":".join(nodes)
        yield Command(header, scanner.arguments())


class _Scanner:
    def __init__(self, message: bytes) -> None:
        self._message = message
        self._position = 0

    def peek(self) -> bytes:
        """The next byte that is not white space; empty at the end."""
        self._match(_SPACE)
        return self._message[self._position : self._position + 1]

    def accept(self, separator: bytes) -> bool:
        found = self.peek() == separator
        self._position += found
        return found

    def header(self) -> str:
        match = self._match(_HEADER)
        following = self._message[self._position : self._position + 1]
        if not match or (following > b" " and following != b";"):
            raise self._unexpected(Code.SYNTAX)
        header = match[0].decode().upper()
        if any(len(node.strip("*?0123456789")) > _MAX_MNEMONIC_LENGTH for node in header.split(":")):
            raise ScpiError(Code.MNEMONIC_TOO_LONG, header)
        return header

    def arguments(self) -> tuple[Argument, ...]:
        if self.peek() in (b"", b";"):
            return ()
        arguments = [self._argument()]
        while self.accept(b","):
            arguments.append(self._argument())
        if self.peek() not in (b"", b";"):
            raise self._unexpected(Code.INVALID_SEPARATOR)
        return tuple(arguments)

    def _argument(self) -> Argument:
        first = self.peek()
        if first in (b"", b",", b";"):
            raise ScpiError(Code.MISSING_PARAMETER)
        if match := self._match(_DECIMAL):
            return Number("".join(match[1].decode().upper().split()), (match[2] or b"").decode().upper())
        if match := self._match(_NON_DECIMAL):
            return Number(str(int(match[0][2:], _RADIX[match[0][1:2].upper()])))
        if match := self._match(_WORD):
            return Word(match[0].decode())
        if match := self._match(_STRING):
            return String(match[0][1:-1].replace(first * 2, first).decode("latin-1"))
        if first == b"#":
            return self._block()
        raise self._unexpected(Code.INVALID_STRING if first in b"'\"" else Code.SYNTAX)

    def _block(self) -> Block:
        if self._message.startswith(b"#0", self._position):
            start, end = self._position + 2, len(self._message)
        elif header := self._match(_BLOCK_HEADER):
            start, end = header.end(), header.end() + int(header[0][2:])
        else:
            raise self._unexpected(Code.INVALID_BLOCK)
        if end > len(self._message):
            raise ScpiError(Code.INVALID_BLOCK, "shorter than its declared length")
        self._position = end
        return Block(self._message[start:end])

    def _match(self, pattern: re.Pattern[bytes]) -> re.Match[bytes] | None:
        if match := pattern.match(self._message, self._position):
            self._position = match.end()
        return match

    def _unexpected(self, code: Code) -> ScpiError:
        rest = self._message[self._position : self._position + 20]
        return ScpiError(Code.INVALID_CHARACTER if rest[:1] > b"~" else code, f"at {rest.decode('latin-1')}")
