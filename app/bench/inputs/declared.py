"""An input, declared once: a form's field, a command's option, a plan's key and a place in the stored record."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, Literal

from ....calibration import Finding
from .fields import Field, ShownIf
from .kinds import Kind

Values = Mapping[str, Any]  # by the inputs' keys
# Of the sample, and so in a plan's table of samples; of how it is measured; of files alone; of solving.
Place = Literal["sample", "setup", "files", "solving"]


@dataclass(frozen=True, eq=False)
class Input:
    key: str
    label: str
    kind: Kind
    default: Any = None
    _: KW_ONLY
    help: str = ""
    hint: str = ""  # what leaving it out means
    required: bool = False
    place: Place = "solving"
    path: str | None = ""  # in the stored inputs, with dots, if that is not its key; None if it is not stored
    flags: tuple[str, ...] = ()  # on the command line, if not --key; an argument has no dashes
    plan_key: str = ""  # if that is not as on the command line
    suggested: str = ""  # what a form starts with, if not the default
    shown_if: ShownIf | None = None
    expert: bool = False  # a window folds it away
    parts: tuple["Input", ...] = ()  # its value is then a table of theirs, and a form asks for each
    variants: Mapping[str, tuple[str, ...]] = field(
        default_factory=dict
    )  # by name, the keys of the parts that each has
    implies: Values = field(default_factory=dict)  # what giving it does to others that are not given
    each: str = ""  # it is a list, with an item for each trace of this role
    one_for_all: bool = False  # that list may have a single item instead
    needs: tuple[str, ...] = ()  # the keys of inputs without which it has no effect
    replaces: str = ""  # the role of the traces that it makes needless
    named: Values = field(default_factory=dict)  # values that a form offers in a list, before one of the user's own

    @property
    def stored_as(self) -> list[str]:
        return [] if self.path is None else (self.path or self.key).split(".")

    @property
    def option_names(self) -> tuple[str, ...]:
        return self.flags or (f"--{self.key.replace('_', '-')}",)

    @property
    def name_in_plan(self) -> str:
        return self.plan_key or self.option_names[0].lstrip("-").replace("-", "_")

    @property
    def default_text(self) -> str:
        return "" if self.default is None else self.kind.show(self.default)

    def variant_of(self, keys: Collection[str]) -> str:
        """The first of those that have the most of these parts."""
        return max(self.variants, key=lambda name: len(set(self.variants[name]) & set(keys)))

    def as_field(self) -> Field:
        optional = not (self.required or self.kind.options)
        text = self.suggested or self.default_text or next(iter(self.kind.options), "")
        return Field(self.key, self.label, text, self.kind, optional, self.hint, self.shown_if, self.expert)


def updated(inputs: Sequence[Input], old: Values, given: Values) -> dict[str, Any]:
    """All of the inputs' values: as given, else as they were, else their defaults."""
    values = {each.key: old.get(each.key, each.default) for each in inputs}
    for each in inputs:
        if given.get(each.key) is not None and given[each.key] is not False:
            values |= {key: value for key, value in each.implies.items() if key in values}
    for each in inputs:
        if each.key in given:
            value = each.default if given[each.key] is None else given[each.key]
            adds_to_old = each.parts and value and not each.variants
            values[each.key] = (values[each.key] or {}) | value if adds_to_old else value
    return values


def idle_findings(
    inputs: Sequence[Input], given: Collection[str], values: Values, *, in_plan: bool = False
) -> list[Finding]:
    """For those that were given, and have no effect with these values of the others."""
    names = {each.key: f"'{each.name_in_plan}'" if in_plan else each.option_names[0] for each in inputs}
    findings = []
    for each in (each for each in inputs if each.key in given):
        needs = [key for key in each.needs if key in names]  # a designer finds some of them itself
        if not all(values.get(key) for key in needs):
            cause = f"without {' and '.join(names[key] for key in needs)}"
        elif each.shown_if and values.get(each.shown_if[0]) not in each.shown_if[1]:
            cause = f"unless {names[each.shown_if[0]]} is {' or '.join(each.shown_if[1])}"
        else:
            continue
        findings.append(Finding("no-effect", f"{names[each.key]} has no effect {cause}."))
    return findings


def comma_findings(each: Input, name: str, text: str) -> list[Finding]:
    """Says how a comma between two digits was read, where it could mean two things."""
    halves = re.fullmatch(r"\s*\[?\s*([0-9]+),([0-9]+)\s*(?:mm|])?\s*", text)
    if halves and each.one_for_all:
        first, second = halves.groups()
        message = (
            f"{name} {text.strip()} was read as two values, {first} and {second} {each.kind.unit}. If {first}.{second} "
            "is meant, write it so; if two are, put a point or a space in."
        )
        return [Finding("decimal-comma", message)]
    if halves and not each.kind.item and isinstance(value := each.kind.parse(text), float):
        return [Finding("as-read", f"{name} {text} was read as {each.kind.show(value)} {each.kind.unit}".strip() + ".")]
    return []


def nested(inputs: Sequence[Input], values: Values) -> dict[str, Any]:
    """As they are stored. What has no value is left to the record's own default."""
    record: dict[str, Any] = {}
    for each in (each for each in inputs if each.stored_as):
        table = record
        for name in each.stored_as[:-1]:
            table = table.setdefault(name, {})
        if values.get(each.key) is not None:
            table[each.stored_as[-1]] = values[each.key]
    return record


def flat(inputs: Sequence[Input], record: Mapping[str, Any]) -> dict[str, Any]:
    """The reverse of `nested`."""
    values = {}
    for each in (each for each in inputs if each.stored_as):
        found: Any = record
        for name in each.stored_as:
            found = (found or {}).get(name)
        values[each.key] = found
    return values
