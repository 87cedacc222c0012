"""The errors that a user is meant to see, by whose fault they are."""

from ..drivers import InstrumentError, RequestError
from ..simulators.em import InputError

BAD_INPUT = (InputError, RequestError, OSError)
EXPECTED = (*BAD_INPUT, InstrumentError)

__all__ = ["BAD_INPUT", "EXPECTED", "InputError", "InstrumentError", "describe"]


def describe(error: BaseException) -> str:
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}." if error.filename else f"{error.strerror}."
    return str(error)
