"""Declared inputs. Every front builds its form from these, and hands back the text as it was typed."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ...errors import InputError
from ...units import MM, parse_number


@dataclass(frozen=True)
class Field:
    key: str
    label: str
    default: str = ""
    parse: Callable[[str], Any] = str
    unit: str = ""
    options: tuple[str, ...] = ()
    optional: bool = False
    hint: str = ""
    shown_if: tuple[str, tuple[str, ...]] | None = None  # another field's key, and the values that show this one

    def is_shown(self, typed: Mapping[str, str]) -> bool:
        return self.shown_if is None or typed.get(self.shown_if[0]) in self.shown_if[1]

    def value_of(self, text: str) -> Any:
        text = text.strip()
        if not text:
            if self.optional:
                return None
            raise InputError(f"{self.label}: a value is needed.")
        if self.options and text not in self.options:
            raise InputError(f"{self.label}: choose one of {', '.join(self.options)}.")
        try:
            return self.parse(text)
        except InputError as error:
            raise InputError(f"{self.label}: {error}") from error


def millimetres(key: str, label: str, default: str = "", **more: Any) -> Field:
    """A length that is typed in millimetres and read in metres."""
    return Field(key, label, default, lambda text: parse_number(text) * MM, "mm", **more)


def label_fields() -> tuple[Field, ...]:
    """What every sample has besides its name and sizes."""
    return (
        Field("material", "Substrate", optional=True, hint="optional; groups a study's samples"),
        Field("made_of", "Conductor", optional=True, hint="optional; such as copper"),
        Field("notes", "Notes", optional=True),
    )


def parse_fields(fields: Sequence[Field], typed: Mapping[str, str]) -> dict[str, Any]:
    """The values by key; None for a field that is hidden, or optional and empty."""
    return {field.key: field.value_of(typed[field.key]) if field.is_shown(typed) else None for field in fields}
