"""SCPI messages over any VISA resource, with a deadline on every wait."""

import contextlib
import logging
import threading
import time
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
import pyvisa
import pyvisa.rname
from numpy.typing import NDArray
from pyvisa.constants import StatusCode
from pyvisa.resources import MessageBasedResource, TCPIPSocket

from .errors import Cancelled, InstrumentError, RequestError

log = logging.getLogger("loomwave.scpi")

DEFAULT_TIMEOUT = 10.0
_CANCEL_CHECK_SECONDS = 0.1
_LAST_WORDS_SECONDS = 1.5
_CHUNK_BYTES = 1 << 16
_LONGEST_ERROR_QUEUE = 200
# Settings conflict, out of range, illegal value: the request is at fault, not the instrument.
_REQUEST_ERROR_CODES = {-221, -222, -224}


class QueuedError(NamedTuple):
    code: int
    text: str

    def __str__(self) -> str:
        return f"{self.code} {self.text}"


class Connection:
    """One question at a time. After any failed exchange the session is dropped and opened anew, so that a late
    reply can never answer the next question. Setting `cancel` ends a wait with `Cancelled`.
    """

    def __init__(
        self, resource: str, *, timeout: float = DEFAULT_TIMEOUT, cancel: threading.Event | None = None
    ) -> None:
        if not 0 < timeout < 1e6:
            raise RequestError("The time-out must be a number of seconds above zero.")
        self.resource = resource
        self._timeout = timeout
        self._cancel = cancel or threading.Event()
        self._session: MessageBasedResource | None = None

    def close(self) -> None:
        session, self._session = self._session, None
        if session is not None:
            with contextlib.suppress(pyvisa.Error, OSError):
                session.close()

    def send(self, *commands: str) -> None:
        """Send a group of commands, then raise whatever the error queue holds."""
        self._raise_queued(self._read_errors(*commands), "; ".join(commands))

    def check_errors(self, doing: str) -> None:
        self._raise_queued(self._read_errors(), doing)

    def discard_errors(self) -> None:
        for error in self._read_errors():
            log.info("discarded from the error queue: %s", error)

    def query(self, question: str) -> str:
        with self._explaining_silence():
            return self._ask(question)

    def query_number(self, question: str) -> float:
        reply = self.query(question)
        try:
            return float(reply)
        except ValueError:
            raise InstrumentError(f"{question} was answered with {reply[:80]!r}, which is no number.") from None

    def query_block(self, question: str, dtype: str) -> NDArray[np.float64]:
        """A definite-length block, read by its declared length since the payload may hold line feeds."""
        with self._explaining_silence(), self._exchange(question) as session:
            self._write(session, question)
            header = self._first_byte(session) + session.read_bytes(1)
            if header[:1] != b"#" or header[1:] not in b"123456789":
                raise InstrumentError(f"{question} was not answered with a block of data, but with {header!r}…")
            digits = session.read_bytes(int(header[1:]))
            if not digits.isdigit() or int(digits) % np.dtype(dtype).itemsize:
                raise InstrumentError(f"The block that answers {question} declares a length of {digits!r}.")
            payload = self._read_payload(session, int(digits))
            if session.read_raw().strip():
                raise InstrumentError(f"The block that answers {question} is longer than it declares.")
        log.debug("< block of %d bytes", len(payload))
        return np.frombuffer(payload, dtype).astype(np.float64)

    def wait_until(self, done: Callable[[], bool], seconds: float) -> bool:
        """Poll `done`; False once `seconds` have passed."""
        started = time.monotonic()
        while not done():
            waited = time.monotonic() - started
            if waited > seconds:
                return False
            if self._cancel.wait(min(max(waited / 20, 0.001), _CANCEL_CHECK_SECONDS)):
                raise Cancelled
        return True

    @contextlib.contextmanager
    def last_words(self) -> Iterator[None]:
        """For tidying up: brief, deaf to cancel, and a failure is only logged so that it hides no other."""
        usual = self._timeout, self._cancel
        self._timeout, self._cancel = min(self._timeout, _LAST_WORDS_SECONDS), threading.Event()
        try:
            yield
        except (InstrumentError, RequestError) as error:
            log.info("could not tidy up: %s", error)
        finally:
            self._timeout, self._cancel = usual

    def _ask(self, *messages: str) -> str:
        with self._exchange(messages[0]) as session:
            self._write(session, *messages)
            raw = self._first_byte(session)
            if raw != b"\n":
                raw += session.read_raw()
        reply = raw.decode("latin-1").strip()
        log.debug("< %s", reply)
        return reply

    def _read_errors(self, *commands: str) -> list[QueuedError]:
        errors: list[QueuedError] = []
        while len(errors) < _LONGEST_ERROR_QUEUE:
            reply = self._ask(*(() if errors else commands), "SYST:ERR?")
            code, _, text = reply.partition(",")
            if not code.lstrip("+-").isdecimal():
                self.close()
                raise InstrumentError(f"SYST:ERR? was answered with {reply[:80]!r}.")
            if int(code) == 0:
                break
            errors.append(QueuedError(int(code), text.strip('" ')))
        return errors

    def _raise_queued(self, errors: list[QueuedError], doing: str) -> None:
        if errors:
            ours = all(error.code in _REQUEST_ERROR_CODES for error in errors)
            told = "; ".join(dict.fromkeys(map(str, errors)))
            raise (RequestError if ours else InstrumentError)(f"The analyzer reports {told} (at: {doing}).")

    @contextlib.contextmanager
    def _explaining_silence(self) -> Iterator[None]:
        """A query that an instrument rejects gets no reply; the reason is in the error queue."""
        try:
            yield
        except _Silence as silence:
            errors = []
            with self.last_words():
                errors = self._read_errors()
            if errors:
                raise InstrumentError(f"{silence} It reports {'; '.join(map(str, errors))}.") from silence
            raise

    @contextlib.contextmanager
    def _exchange(self, message: str) -> Iterator[MessageBasedResource]:
        if self._cancel.is_set():
            raise Cancelled
        try:
            self._session = self._session or self._open()
            yield self._session
        except BaseException as error:
            self.close()
            if isinstance(error, pyvisa.VisaIOError) and error.error_code == StatusCode.error_timeout:
                raise _Silence(
                    f"{self.resource} did not answer {message} within {self._timeout:g} s. Check its cable, "
                    "and that no dialog is open on its screen."
                ) from error
            if isinstance(error, pyvisa.Error | OSError | EOFError):
                raise self._unreachable(error) from error
            raise

    def _open(self) -> MessageBasedResource:
        # With no library named, PyVISA takes a vendor's VISA if there is one, else PyVISA-py.
        manager = pyvisa.ResourceManager()
        try:
            session = manager.open_resource(self.resource, open_timeout=round(self._timeout * 1000))
        except Exception as error:  # PyVISA-py raises bare Exception and ValueError
            if not _is_resource_name(self.resource):
                raise RequestError(
                    f"{self.resource!r} is not a VISA address. One looks like TCPIP::192.0.2.10::5025::SOCKET."
                ) from error
            raise self._unreachable(error) from error
        if not isinstance(session, MessageBasedResource):
            session.close()
            raise RequestError(f"{self.resource} is not an instrument that takes commands.")
        session.read_termination = "\n"
        session.timeout = self._timeout * 1000
        return session

    def _unreachable(self, error: BaseException) -> InstrumentError:
        return InstrumentError(
            f"Cannot reach {self.resource} ({error}). Check the address and the cable, and that remote control "
            "is switched on at the analyzer."
        )

    def _write(self, session: MessageBasedResource, *messages: str) -> None:
        for message in messages:
            log.debug("> %s", message)
        lines = [f"{message}\n".encode("ascii") for message in messages]
        # Small writes in a row would each wait for TCP's delayed acknowledgement.
        for data in [b"".join(lines)] if isinstance(session, TCPIPSocket) else lines:
            session.write_raw(data)

    def _first_byte(self, session: MessageBasedResource) -> bytes:
        """Wait for a reply in slices that cancel can end. Only a socket's time-out is free of side effects."""
        deadline = time.monotonic() + self._timeout
        sliced = isinstance(session, TCPIPSocket)
        session.timeout = (min(_CANCEL_CHECK_SECONDS, self._timeout) if sliced else self._timeout) * 1000
        while True:
            try:
                byte = session.read_bytes(1)
            except pyvisa.VisaIOError as error:
                if self._cancel.is_set():
                    raise Cancelled from None
                if error.error_code != StatusCode.error_timeout or time.monotonic() >= deadline:
                    raise
            else:
                session.timeout = self._timeout * 1000
                return byte

    def _read_payload(self, session: MessageBasedResource, size: int) -> bytes:
        payload = bytearray()
        with session.read_termination_context(""):
            while len(payload) < size:
                if self._cancel.is_set():
                    raise Cancelled
                payload += session.read_bytes(min(_CHUNK_BYTES, size - len(payload)))
        return bytes(payload)


class _Silence(InstrumentError):
    """No reply came in time."""


def _is_resource_name(resource: str) -> bool:
    try:
        pyvisa.rname.parse_resource_name(resource)
    except pyvisa.rname.InvalidResourceName:
        return False
    return True
