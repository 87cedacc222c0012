"""A procedure's side of the conversation with its operator."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, TypeVar

from ...drivers import RequestError
from ..errors import InputError
from .inputs.fields import parse_fields
from .prompts import Choice, Enter, Operator, Prompt, Reply

T = TypeVar("T")


class GoBack(Exception):
    """The operator wants the step before."""


class Quit(Exception):
    """The operator has left the procedure."""


class Dialogue:
    """Remembers what was typed, by field key, so that going back loses nothing."""

    def __init__(self, operator: Operator, presets: Mapping[str, str] | None = None) -> None:
        self.operator = operator
        self.typed = dict(presets or {})

    def ask(self, prompt: Prompt) -> Reply:
        shown = {field.key: self.typed.get(field.key, field.default) for field in prompt.fields}
        reply = self.operator.ask(replace(prompt, typed=shown))
        self.typed |= {key: text for key, text in reply.typed.items() if text != shown[key]}
        if reply.choice is Choice.BACK:
            raise GoBack
        if reply.choice is Choice.QUIT:
            raise Quit
        return Reply(reply.choice, shown | dict(reply.typed))

    def enter(self, form: Enter, accept: Callable[[dict[str, Any]], T]) -> T | None:
        """Ask until the fields parse and `accept` takes their values. None if the form offers Skip, and is skipped."""
        while True:
            reply = self.ask(form)
            if reply.choice is Choice.SKIP:
                return None
            try:
                return accept(parse_fields(form.fields, reply.typed))
            except (InputError, RequestError) as error:
                form = replace(form, error=str(error))
