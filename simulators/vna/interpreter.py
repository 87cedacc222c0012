"""One client's conversation with the instrument: bytes in, bytes out, on any transport."""

from collections.abc import Callable, Iterator

from .command_table import CommandTable
from .instrument import ConnectionEnded, Instrument
from .scpi_errors import ScpiError
from .scpi_syntax import Command, MessageSplitter, parse_message

# A long chain of data queries is sent in parts rather than gathered in memory.
_FLUSH_BYTES = 1 << 20


class Interpreter:
    def __init__(self, instrument: Instrument, dialect: CommandTable, client_left: Callable[[], bool]) -> None:
        self._instrument = instrument
        self._dialect = dialect
        self._client_left = client_left
        self._splitter = MessageSplitter()

    def receive(self, data: bytes) -> Iterator[bytes]:
        """Carry out the messages that `data` completes, and yield what is to be sent back."""
        for message in self._splitter.feed(data):
            if isinstance(message, ScpiError):
                self._report(message)
            else:
                yield from self._respond(message)

    def _respond(self, message: bytes) -> Iterator[bytes]:
        response = bytearray()
        answered = False
        try:
            for command in parse_message(message):
                if (reply := self._execute(command)) is None:
                    continue
                response += b";" * answered + reply
                answered = True
                if len(response) > _FLUSH_BYTES:
                    yield bytes(response)
                    response.clear()
        except ScpiError as error:
            self._report(error)
        if answered:
            yield bytes(response + b"\n")

    def _execute(self, command: Command) -> bytes | None:
        """A command that is not understood raises, which ends its message. One that is refused does not."""
        self._instrument.require_power()
        reply = None
        with self._instrument.exclusive():
            try:
                reply = self._dialect.run(command, self._instrument, self._client_left)
            except ScpiError as error:
                if error.is_command_error:
                    raise
                self._instrument.status.report(error)
            except ConnectionEnded:
                raise
            except Exception as error:
                self._instrument.report_failure(error)
        return reply.encode("latin-1") if isinstance(reply, str) else reply

    def _report(self, error: ScpiError) -> None:
        with self._instrument.exclusive():
            self._instrument.status.report(error)
