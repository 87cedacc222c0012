"""TOML files that are checked against a model, with mistakes named as a person would."""

import difflib
import re
import tomllib
import typing
import unicodedata
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, StringConstraints, ValidationError

from ..errors import InputError
from ..units import mixes_commas, parse_frequency, parse_integer, parse_number
from .text import read_text

_LARGEST_BYTES = 2**20
# Strings and comments are matched too, so that what is inside them is left alone.
_DECIMAL_COMMA = re.compile(
    r'''"""[\s\S]*?"""|\'\'\'[\s\S]*?\'\'\'|"(?:\\.|[^"\\\n])*"|'[^'\n]*'|#.*'''
    r"|^([ \t]*[\w-]+[ \t]*=[ \t]*)([+-]?\d+,\d+(?:[eE][+-]?\d+)?)(?=[ \t]*(?:#|$))"
    r"|(\[[-+0-9eE,\s]+\])",
    re.MULTILINE,
)


class Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


def _number(value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float | str):
        raise InputError("a number is needed.")
    return parse_number(str(value))


def as_word(value: Any) -> Any:
    return re.sub(r"[\s_]+", "-", value.strip().lower()) if isinstance(value, str) else value


Listed = BeforeValidator(lambda value: value if isinstance(value, list | tuple) else [value])
Word = BeforeValidator(as_word)
Number = Annotated[float, BeforeValidator(_number)]
Integer = Annotated[int, BeforeValidator(lambda value: parse_integer(str(value)))]
Frequency = Annotated[float, BeforeValidator(lambda value: parse_frequency(str(value)))]
Name = Annotated[str, StringConstraints(strip_whitespace=True, min_length=1, max_length=200)]
Numbers = Annotated[tuple[Number, ...], Listed]
Names = Annotated[tuple[Name, ...], Listed]
ModelT = TypeVar("ModelT", bound=BaseModel)


def read_typed_text(path: Path, most_bytes: int) -> str:
    """With accents and spaces in one form, so that names which look alike are alike."""
    return unicodedata.normalize("NFC", read_text(path, most_bytes)).replace("\u00a0", " ")


def read_toml(path: Path) -> dict[str, Any]:
    """Keys in any case, and a decimal comma in a lone number, are accepted."""

    def quoted(found: re.Match[str]) -> str:
        if found[3] and mixes_commas(found[3]):
            line = found.string.count("\n", 0, found.start()) + 1
            raise InputError(
                f"{path}, line {line}: does {' '.join(found[3].split())} have decimal commas? In a list, write "
                "decimals with points, and a space after every comma."
            )
        return f'{found[1]}"{found[2]}"' if found[1] else found[0]

    text = _DECIMAL_COMMA.sub(quoted, read_typed_text(path, _LARGEST_BYTES))
    try:
        return _lower_keys(tomllib.loads(text), path)
    except (ValueError, RecursionError) as error:
        if isinstance(error, InputError):
            raise
        raise InputError(f"{path} is not valid TOML: {error}. A line reads like: length = 44.79") from error


def validated(model: type[ModelT], table: Any, where: str) -> ModelT:
    try:
        return model.model_validate(table)
    except ValidationError as error:
        # A misspelt key is also a missing one; the spelling is the more useful to tell.
        mistakes = sorted(error.errors(), key=lambda mistake: mistake["type"] != "extra_forbidden")
        raise InputError(f"{where}: {_explained(model, mistakes[0])}") from error


def likely(word: str, known: typing.Iterable[str]) -> str:
    known = list(known)
    close = difflib.get_close_matches(word.lower(), known, 1)
    return f"Is it '{close[0]}'?" if close else f"Known are: {', '.join(known) or 'none'}."


def _explained(model: type[BaseModel], mistake: Any) -> str:
    key = ".".join(str(part) for part in mistake["loc"] if isinstance(part, str))
    if mistake["type"] == "extra_forbidden":
        for part in mistake["loc"][:-1]:
            if part in model.model_fields:
                model = next(_models_in(model.model_fields[part].annotation), model)
        return f"the key '{key}' is unknown. {likely(str(mistake['loc'][-1]), model.model_fields)}"
    if mistake["type"] == "missing":
        return f"the key '{key}' is missing."
    cause = mistake["ctx"]["error"] if mistake["type"] == "value_error" else f"{mistake['msg']}."
    return f"'{key}': {cause}" if key else str(cause)


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and typing.get_origin(annotation) is None and issubclass(annotation, BaseModel):
        yield annotation
    for inner in typing.get_args(annotation):
        yield from _models_in(inner)


def _lower_keys(value: Any, path: Path) -> Any:
    if isinstance(value, list):
        return [_lower_keys(item, path) for item in value]
    if not isinstance(value, dict):
        return value
    lowered = {key.strip().lower(): _lower_keys(item, path) for key, item in value.items()}
    if len(lowered) < len(value):
        raise InputError(f"{path} has a key twice, in different cases, among: {', '.join(value)}.")
    return lowered
