"""Kinds of value: how a person types each, how it is shown, and what a plan's file holds for it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from math import inf
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, StrictBool

from ... import units
from ...errors import InputError
from ...files.toml_models import Frequency, Integer, Number, Numbers, Word
from ...units import MM, exact_frequency, exact_millimetres, exact_number

_TWO = Field(min_length=2, max_length=2)


@dataclass(frozen=True, eq=False)
class Kind:
    """Values are in SI units, and plain enough for JSON."""

    parse: Callable[[str], Any] = str
    show: Callable[[Any], str] = str
    in_plan: Any = str  # a type for pydantic
    from_plan: Callable[[Any], Any] = lambda value: value
    unit: str = ""
    metavar: str = "TEXT"
    options: tuple[str, ...] = ()
    item: "Kind | None" = None  # of a list
    repeats: bool = False  # a command takes its option once for each item
    ticks: tuple[str, ...] = ()  # a window offers these as check boxes; the text has commas between them


def number(unit: str = "", metavar: str = "NUMBER", scale: float = 1.0, least: float = -inf, most: float = inf) -> Kind:
    """It is typed in `unit`, which is `scale` times the SI one. `least` and `most` are in `unit`."""

    def parse(text: str) -> float:
        if not least <= (value := units.parse_with_unit(text, unit)) <= most:
            limits = f"lies between {least:g} and {most:g}" if most < inf else f"cannot be below {least:g}"
            raise InputError(f"it {limits} {unit}".strip() + ".")
        return value * scale

    return Kind(
        parse,
        lambda value: exact_number(value) if scale == 1 else f"{value / scale:.12g}",
        Number,
        lambda value: value * scale,
        unit,
        metavar,
    )


def one_of(options: tuple[str, ...] | Mapping[str, Any]) -> Kind:
    """Words that stand for themselves, or each for its value."""
    values = options if isinstance(options, Mapping) else {word: word for word in options}
    return Kind(
        values.__getitem__,
        lambda value: next(word for word in values if values[word] == value),
        Annotated[Literal[tuple(values)], Word],  # pyright: ignore[reportInvalidTypeForm]
        values.__getitem__,
        metavar="|".join(values),
        options=tuple(values),
    )


def _joined(separator: str, show: Callable[[Any], str]) -> Callable[[Any], str]:
    return lambda values: separator.join(map(show, values))


def _from_cell(value: Any) -> Any:
    """A table of samples holds only text."""
    words = {"yes": True, "true": True, "no": False, "false": False}
    return words.get(value.strip().lower(), value) if isinstance(value, str) else value


TEXT, NUMBER, MILLIMETRES = Kind(), number(), number("mm", "MM", MM, least=0)
INTEGER = Kind(units.parse_integer, str, Integer, metavar="N")
FREQUENCY = Kind(units.parse_frequency, exact_frequency, Frequency, metavar="F")
BAND = Kind(units.parse_band, _joined(":", exact_frequency), Annotated[tuple[Frequency, ...], _TWO], metavar="F:F")
RANGE = Kind(units.parse_range, _joined(":", exact_number), Annotated[Numbers, _TWO], metavar="LOW:HIGH")
PAIR = Kind(units.parse_pair, _joined(",", exact_number), Annotated[Numbers, _TWO], metavar="A,B")
YES_NO = replace(
    one_of({"No": False, "Yes": True}), in_plan=Annotated[StrictBool, BeforeValidator(_from_cell)], from_plan=bool
)
MILLIMETRE_LIST = Kind(
    lambda text: tuple(size * MM for size in units.parse_list(text, "mm")),
    _joined(", ", exact_millimetres),
    Numbers,
    lambda sizes: tuple(size * MM for size in sizes),
    "mm",
    "MM,MM",
    item=MILLIMETRES,
)
