"""Errors as messages and exit statuses."""

import functools
import inspect
import json
import logging
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import nullcontext
from pathlib import Path
from typing import Annotated, Any

import typer

from ..traffic import logging_traffic
from .plain_text import harmless

LIMIT_STATUS = 1
BAD_INPUT_STATUS = 2
INSTRUMENT_FAULT_STATUS = 3

_Transcript = Annotated[Path | None, typer.Option(metavar="FILE", help="Append all SCPI traffic to this file.")]


def with_exit_status(command: Callable[..., None]) -> Callable[..., None]:
    """Also gives the command its --transcript option."""

    @functools.wraps(command)
    def run(*arguments: Any, transcript: Path | None = None, **options: Any) -> None:
        from ..errors import EXPECTED, InstrumentError, describe
        from ..files.outputs import require_safe_output

        try:
            if transcript:
                require_safe_output(transcript, ".txt", _paths_in(options.values()))
            with logging_traffic(logging.FileHandler(transcript, encoding="utf-8")) if transcript else nullcontext():
                command(*arguments, **options)
        except EXPECTED as error:
            print(harmless(f"Error: {describe(error)}"), file=sys.stderr)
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


def _paths_in(values: Iterable[Any]) -> Iterator[Path]:
    for value in values:
        yield from _paths_in(value) if isinstance(value, list | tuple) else [value] * isinstance(value, Path)
