"""A form for declared inputs. It adds the lists that choose what is known, and which tolerances apply."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from ....calibration import Quantity
from ...project import Project
from ...project.records import standing
from ...views.quantities import format_quantity
from .declared import Input, Values
from .fields import Field
from .kinds import one_of
from .material import EXACT, KNOWN, NO_TOLERANCES, USUAL_TOLERANCES, found_loss_tangent

_COPPER = "Step 1: copper"
_KNOWN_BY_KEY = {
    "conductivity": "Step 1: known conductivity",
    "sheet_resistance": "Step 1: known sheet resistance",
    "loss_tangent": "Step 2: known loss tangent",
}
_TOLERANCES = {"Hand-cut": USUAL_TOLERANCES, "Exact": NO_TOLERANCES}
_OWN = "Enter my own"
VARIANT = "kind"  # the key of the list that chooses among an input's variants


class InputForm:
    """Given a project, step 2 can take its loss tangent, with its uncertainty, from any step 1 result there."""

    def __init__(self, inputs: Sequence[Input], project: Project | None = None) -> None:
        self._inputs = [each for each in inputs if each is not EXACT]
        self._has_known = KNOWN[0] in inputs
        self._earlier = _step_one_results(project) if project and self._has_known else {}
        self.fields = tuple(field for each in self._inputs for field in self._fields_of(each))

    def presets(self, values: Values) -> dict[str, Any]:
        """What the fields must hold, to give these values."""
        held = dict(values)
        for each in (each for each in self._inputs if each.parts):
            table = held.pop(each.key, None) or {}
            held |= {part.key: table.get(part.stored_as[0]) for part in each.parts}
            if each.variants:
                held[VARIANT] = each.variant_of(table)
            if each.key == "tolerances":
                held[each.key] = next(
                    (name for name, all_ in _TOLERANCES.items() if USUAL_TOLERANCES | table == all_), _OWN
                )
        for each in (each for each in self._inputs if each.named):
            names = (name for name, value in each.named.items() if value == held.get(each.key))
            held[_list_key(each)] = next(names, _OWN)
        if self._has_known:
            held["known"] = next((name for key, name in _KNOWN_BY_KEY.items() if held.get(key) is not None), _COPPER)
            for name, found in self._earlier.items():
                if found.value == held.get("loss_tangent") and math.isclose(found.u, held.get("known_u") or 0):
                    held["known"] = name
            held["known_sheet_kind"] = held.get("conductor")
        return held

    def values(self, entered: Values) -> dict[str, Any]:
        values = {each.key: entered.get(each.key) for each in self._inputs}
        for each in (each for each in self._inputs if each.parts):
            table = {part.stored_as[0]: entered[part.key] for part in each.parts if entered[part.key] is not None}
            values[each.key] = _TOLERANCES.get(entered.get(each.key, ""), table) or None
        for each in (each for each in self._inputs if each.named):
            values[each.key] = each.named.get(entered[_list_key(each)], values[each.key])
        if self._has_known:
            values["conductor"] = entered["conductor"] or entered["known_sheet_kind"]
            if earlier := self._earlier.get(entered["known"]):
                values |= {"loss_tangent": earlier.value, "known_u": earlier.u}
        return values

    def _fields_of(self, each: Input) -> Iterator[Field]:
        choices, shown_if = (_COPPER, *_KNOWN_BY_KEY.values(), *self._earlier), each.shown_if
        if each is KNOWN[0]:
            yield Field("known", "What is known", _COPPER, one_of(choices))
        if each.key == "tolerances":
            yield Field(each.key, each.label, next(iter(_TOLERANCES)), one_of((*_TOLERANCES, _OWN)), expert=True)
            shown_if = (each.key, (_OWN,))
        if each.variants:
            yield Field(VARIANT, each.label, each.variant_of(()), one_of(tuple(each.variants)))
            for part in each.parts:
                having = tuple(name for name, keys in each.variants.items() if part.key in keys)
                yield replace(part.as_field(), shown_if=(VARIANT, having))
        elif each.parts:
            yield from (replace(part.as_field(), shown_if=shown_if, expert=each.expert) for part in each.parts)
        elif each.named:
            key = _list_key(each)
            yield Field(key, each.label, next(iter(each.named)), one_of((*each.named, _OWN)), expert=each.expert)
            yield replace(each.as_field(), optional=False, hint="", shown_if=(key, (_OWN,)))
        elif each not in KNOWN:
            yield each.as_field()
        elif each.key in _KNOWN_BY_KEY:
            yield replace(each.as_field(), optional=False, hint="", shown_if=("known", (_KNOWN_BY_KEY[each.key],)))
        elif each.key == "known_u":
            yield replace(each.as_field(), shown_if=("known", choices[:4]), expert=True)
        else:
            # A field of its own, since a known sheet resistance has another default.
            by_resistance = (_KNOWN_BY_KEY["sheet_resistance"],)
            yield replace(each.as_field(), shown_if=("known", tuple(set(choices) - set(by_resistance))), expert=True)
            yield Field(
                "known_sheet_kind",
                each.label,
                "sheet",
                one_of(("bulk", "sheet")),
                shown_if=("known", by_resistance),
                expert=True,
            )


def _list_key(each: Input) -> str:
    return f"{each.key}_by_name"


def _step_one_results(project: Project) -> dict[str, Quantity]:
    """By the text of their option, the newest first."""
    names, found = {sample.id: sample.name for sample in project.samples()}, {}
    for result in reversed(standing(project.results())):
        if loss := found_loss_tangent(result.summary.values):
            quantity = Quantity(loss["loss_tangent"], {"step 1": loss["known_u"]})
            origin = f"{names.get(result.sample, result.sample)}, {result.method}" + ", simulated" * result.simulated
            found[f"Step 2: tanδ {format_quantity(quantity)} ({origin})"] = quantity
    return found
