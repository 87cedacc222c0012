"""Errors as messages and exit statuses."""

import functools
import inspect
import json
import logging
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import typer

LIMIT_STATUS = 1
BAD_INPUT_STATUS = 2
INSTRUMENT_FAULT_STATUS = 3

_Transcript = Annotated[Path | None, typer.Option(metavar="FILE", help="Append all SCPI traffic to this file.")]


def with_exit_status(command: Callable[..., None]) -> Callable[..., None]:
    """Also gives the command its --transcript option."""

    @functools.wraps(command)
    def run(*arguments: Any, transcript: Path | None = None, **options: Any) -> None:
        from ..errors import EXPECTED, InstrumentError, describe

        try:
            with _logging_to(transcript):
                command(*arguments, **options)
        except EXPECTED as error:
            print(f"Error: {describe(error)}", file=sys.stderr)
            if options.get("as_json"):
                print(json.dumps({"error": describe(error)}))
            raise typer.Exit(
                INSTRUMENT_FAULT_STATUS if isinstance(error, InstrumentError) else BAD_INPUT_STATUS
            ) from error

    signature = inspect.signature(command)
    option = inspect.Parameter("transcript", inspect.Parameter.KEYWORD_ONLY, default=None, annotation=_Transcript)
    vars(run)["__signature__"] = signature.replace(parameters=[*signature.parameters.values(), option])
    run.__annotations__ = command.__annotations__ | {"transcript": _Transcript}
    return run


@contextmanager
def _logging_to(path: Path | None) -> Iterator[None]:
    if path is None:
        yield
        return
    log, handler = logging.getLogger("loomwave.scpi"), logging.FileHandler(path, encoding="utf-8")
    handler.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
    level = log.level
    log.setLevel(logging.DEBUG)
    log.addHandler(handler)
    try:
        yield
    finally:
        log.removeHandler(handler)
        log.setLevel(level)
        handler.close()
