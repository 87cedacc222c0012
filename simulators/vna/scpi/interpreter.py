"""One client's conversation with the instrument: bytes in, bytes out, on any transport."""

from collections.abc import Iterator

from ..faults import Faults, Piece, Stall
from ..instrument.instrument import ConnectionEnded, GiveUp, Instrument
from .command_table import CommandTable
from .errors import ScpiError
from .syntax import Command, MessageSplitter, parse_message

# A long chain of data queries is sent in parts rather than gathered in memory.
_FLUSH_BYTES = 1 << 20


class Interpreter:
    def __init__(
        self, instrument: Instrument, dialect: CommandTable, faults: Faults, partial_replies: bool, give_up: GiveUp
    ) -> None:
        self._instrument = instrument
        self._dialect = dialect
        self._faults = faults
        self._partial_replies = partial_replies
        self._give_up = give_up
        self._splitter = MessageSplitter()
        self._stall: Stall | None = None

    @property
    def stalled(self) -> bool:
        """Whether a fault has made this conversation deaf and mute."""
        return self._stall is not None and self._stall.lasts

    def receive(self, data: bytes, ends_message: bool = False) -> Iterator[Piece]:
        """Carry out the messages that `data` completes, and yield what is to be sent back."""
        for message in self._splitter.feed(data, ends_message):
            if self.stalled:
                continue
            if isinstance(message, ScpiError):
                self.report(message)
            else:
                yield from self._respond(message)

    def clear(self) -> None:
        """Device clear: forget half a message, a stall and a pending `*OPC`. Settings and errors stay."""
        self._splitter, self._stall = MessageSplitter(), None
        with self._instrument.exclusive():
            self._instrument.status.completion_requested = False

    def report(self, error: ScpiError) -> None:
        with self._instrument.exclusive():
            self._instrument.status.report(error)

    def _respond(self, message: bytes) -> Iterator[Piece]:
        response = bytearray()
        answered = failed = False
        block: range | None = None
        try:
            for command in parse_message(message):
                reply = self._execute(command)
                if self.stalled:
                    return
                if reply is None:
                    failed |= command.header.endswith("?")
                    continue
                if len(response) > _FLUSH_BYTES:
                    yield Piece(bytes(response), ends_response=False)
                    response, block = bytearray(), None
                response += b";" * answered + (reply.encode("latin-1") if isinstance(reply, str) else reply)
                answered = True
                if isinstance(reply, bytes):
                    block = range(len(response) - len(reply), len(response))
        except ScpiError as error:
            self.report(error)
            failed = True
        if answered and (self._partial_replies or not failed):
            with self._instrument.exclusive():
                pieces = self._faults.deliver(bytes(response + b"\n"), block)
            yield from pieces

    def _execute(self, command: Command) -> str | bytes | None:
        """A command that is not understood raises, which ends its message. One that is refused does not."""
        self._instrument.require_power()
        with self._instrument.exclusive():
            try:
                self._stall = self._faults.before_command()
                if not self.stalled:
                    return self._dialect.run(command, self._instrument, self._give_up)
            except ScpiError as error:
                if error.is_command_error:
                    raise
                self._instrument.status.report(error)
            except ConnectionEnded:
                raise
            except Exception as error:
                self._instrument.report_failure(error)
        return None
