"""The fields of a form. Every front builds its form from these, and hands back the text as it was typed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ...errors import InputError
from .kinds import TEXT, Kind

ShownIf = tuple[str, tuple[str, ...]]  # another field's key, and the values that show this one


@dataclass(frozen=True)
class Field:
    key: str
    label: str
    default: str = ""
    kind: Kind = TEXT
    optional: bool = False
    hint: str = ""
    shown_if: ShownIf | None = None
    expert: bool = False  # a window folds it away

    @property
    def unit(self) -> str:
        return self.kind.unit

    @property
    def options(self) -> tuple[str, ...]:
        return self.kind.options

    def is_shown(self, typed: Mapping[str, str]) -> bool:
        return self.shown_if is None or typed.get(self.shown_if[0]) in self.shown_if[1]

    def text_of(self, held: Any) -> str:
        """Of text, or of a value. None leaves the field as it starts."""
        return held if isinstance(held, str) else self.default if held is None else self.kind.show(held)

    def value_of(self, text: str) -> Any:
        text = text.strip()
        if not text:
            if self.optional:
                return None
            raise InputError(f"{self.label}: a value is needed.")
        if self.options and text not in self.options:
            raise InputError(f"{self.label}: choose one of {', '.join(self.options)}.")
        try:
            return self.kind.parse(text)
        except InputError as error:
            raise InputError(f"{self.label}: {error}") from error


def parse_fields(fields: Sequence[Field], held: Mapping[str, Any]) -> dict[str, Any]:
    """The values by key; None for a field that is hidden, or optional and empty. Only text is parsed."""
    texts = {field.key: field.text_of(held.get(field.key)) for field in fields}

    def value(field: Field) -> Any:
        given = held.get(field.key)
        return field.value_of(texts[field.key]) if isinstance(given, str | None) else given

    return {field.key: value(field) if field.is_shown(texts) else None for field in fields}
