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
    """Remembers what each field holds, so that going back loses nothing: text, or a value that nobody has typed."""

    def __init__(self, operator: Operator, presets: Mapping[str, Any] | None = None) -> None:
        self.operator = operator
        self.held = dict(presets or {})

    def ask(self, prompt: Prompt, offered: Mapping[str, Any] | None = None) -> Reply:
        """`offered` is for the fields that hold nothing yet."""
        held = {**(offered or {}), **self.held}
        shown = {field.key: field.text_of(held.get(field.key)) for field in prompt.fields}
        reply = self.operator.ask(replace(prompt, typed=shown))
        self.held |= {key: text for key, text in reply.typed.items() if text != shown[key]}
        if reply.choice is Choice.BACK:
            raise GoBack
        if reply.choice is Choice.QUIT:
            raise Quit
        return Reply(reply.choice, shown | dict(reply.typed))

    def enter(
        self, form: Enter, accept: Callable[[dict[str, Any]], T], offered: Mapping[str, Any] | None = None
    ) -> T | None:
        """Ask until the fields parse and `accept` takes their values. None if the form offers Skip, and is skipped."""
        while self.ask(form, offered).choice is not Choice.SKIP:
            try:
                return accept(parse_fields(form.fields, {**(offered or {}), **self.held}))
            except (InputError, RequestError) as error:
                form = replace(form, error=str(error))
        return None
