"""Listening to the SCPI traffic."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def logging_traffic(handler: logging.Handler, logger: str = "loomwave.scpi") -> Iterator[None]:
    """The handler is closed at the end."""
    log = logging.getLogger(logger)
    level = log.level
    handler.setFormatter(handler.formatter or logging.Formatter("%(asctime)s %(message)s"))
    log.setLevel(logging.DEBUG)
    log.addHandler(handler)
    try:
        yield
    finally:
        log.removeHandler(handler)
        log.setLevel(level)
        handler.close()
