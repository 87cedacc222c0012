"""Errors as messages and exit statuses."""

import functools
import json
import sys
from collections.abc import Callable
from typing import Any

import typer

BAD_INPUT_STATUS = 2
INSTRUMENT_FAULT_STATUS = 3


def with_exit_status(command: Callable[..., None]) -> Callable[..., None]:
    @functools.wraps(command)
    def run(*arguments: Any, **options: Any) -> None:
        from ..errors import EXPECTED, InstrumentError, describe

        try:
            command(*arguments, **options)
        except EXPECTED as error:
            print(f"Error: {describe(error)}", file=sys.stderr)
            if options.get("as_json"):
                print(json.dumps({"error": describe(error)}))
            raise typer.Exit(
                INSTRUMENT_FAULT_STATUS if isinstance(error, InstrumentError) else BAD_INPUT_STATUS
            ) from error

    return run
