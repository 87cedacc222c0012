"""What a result opens on: its values, whether to trust them, and what would help most."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from ...calibration import Quantity, Tolerances
from ...simulators.em.findings import worth_telling
from ..units import MM, format_frequency
from .elements import Answer, Found, Summary
from .quantities import format_quantity, stored_quantity

# By key: symbol, name, unit, and that unit's size.
_WORDS = {
    "permittivity": ("εr", "Permittivity", "", 1),
    "loss_tangent": ("tanδ", "Loss tangent", "", 1),
    "sheet_resistance_ohm": ("Rs", "Sheet resistance", "Ω/sq", 1),
    "conductivity_s_per_m": ("σ", "Conductivity", "S/m", 1),
    "efficiency": ("η", "Radiation efficiency", "", 1),
    "resonance_hz": ("f₀", "Resonance", "MHz", 1e6),
    "effective_permittivity": ("ε_eff", "Effective permittivity", "", 1),
    "attenuation_db_per_m": ("α", "Attenuation", "dB/m", 1),
}
# The columns of a table of samples, each with the keys that may fill it.
TABLE_KEYS = (("permittivity",), ("loss_tangent", "sheet_resistance_ohm"), ("efficiency",))
# By step. To a patch fit, the efficiency is an input.
ASSUMED_KEYS = {1: ("sheet_resistance_ohm", "conductivity_s_per_m", "efficiency"), 2: ("loss_tangent", "efficiency")}
_WORTH_DOING = 0.9  # the share of u that may remain


class _Remedy(NamedTuple):
    sources: tuple[str, ...]  # rows of a budget
    cause: str
    action: str
    factor: Callable[[Tolerances], float]  # on those rows


_REMEDIES = (
    _Remedy(("lengths",), "the lengths", "Measure them to 0.1 mm", lambda given: 0.1 * MM / given.length),
    _Remedy(("patch length",), "the patch's length", "Measure it to 0.1 mm", lambda given: 0.1 * MM / given.length),
    _Remedy(("widths", "patch width"), "the width", "Measure it to 0.1 mm", lambda given: 0.1 * MM / given.width),
    _Remedy(("gaps",), "the gaps", "Measure them twice as well", lambda _: 0.5),
    _Remedy(("symmetry",), "taking the ends as alike", "Measure each line turned round too", lambda _: 0.0),
    _Remedy(("height",), "the cloth's height", "Measure it to 1 %", lambda given: 0.01 / given.height),
    _Remedy(("cloth",), "how the cloth varies", "Take the mean of four samples", lambda _: 0.5),
    _Remedy(("connectors", "launch radiation"), "the connectors", "Double the difference in length", lambda _: 0.5),
    _Remedy(("held loss tangent",), "the assumed tanδ", "Halve its uncertainty in step 1", lambda _: 0.5),
    _Remedy(("ripple",), "the calibration's ripple", "Halve that by a better calibration", lambda _: 0.5),
)


def with_answer(summary: Summary, tolerances: Mapping[str, float] | None = None) -> Summary:
    """`tolerances` are those that it was solved with. A summary of other quantities than ours stays as it is."""
    values = summary.values
    if not (keys := _found_keys(values)):
        return summary
    found = tuple(Found(_WORDS[key][0], _WORDS[key][1], _text(values, key)) for key in keys)
    at = f"at {format_frequency(round(values['at_hz'], -6))}" if values.get("at_hz") else "at resonance"
    advice = _advice(values, keys, Tolerances(**tolerances or {}))
    return replace(summary, answer=Answer(found, at, _assumed(values), advice))


def trust_sentence(summary: Summary) -> str:
    count = sum(each.level != "note" for each in worth_telling(summary.findings))
    return {
        "good": "Good: the checks found nothing wrong.",
        "check": f"Check: look into {'this' if count == 1 else 'these'} before you use the values.",
        "unreliable": "Unreliable: do not use these values.",
    }[summary.trust]


def _found_keys(values: Mapping[str, Any]) -> tuple[str, ...]:
    if "budgets" not in values:
        return ()
    if values.get("step") == 1:
        return "permittivity", "loss_tangent"
    if values.get("step") == 2:  # a coating has no conductivity of its own
        return "permittivity", "sheet_resistance_ohm", *["conductivity_s_per_m"] * (values["conductor"] == "bulk")
    pairs = (("efficiency", "resonance_hz"), ("effective_permittivity", "attenuation_db_per_m"))
    return next((keys for keys in pairs if values.keys() >= set(keys)), ())


def _in_unit(values: Mapping[str, Any], key: str) -> Quantity | None:
    quantity, size = stored_quantity(values, key), _WORDS[key][3]
    return quantity and quantity.mapped(quantity.value / size, 1 / size)


def _text(values: Mapping[str, Any], key: str) -> str:
    return format_quantity(_in_unit(values, key), _WORDS[key][2])


def _assumed(values: Mapping[str, Any]) -> str:
    if values.get("step") == 2:
        kind = "a thin coating" if values["conductor"] == "sheet" else "a bulk metal"
        return f"Assumed: tanδ {_text(values, 'loss_tangent')}, and that the conductor is {kind}."
    if values.get("step") == 1:
        key = "conductivity_s_per_m" if values["conductor"] == "bulk" else "sheet_resistance_ohm"
        return f"Assumed: a conductor of {_text(values, key)}." if values.get(key) else "Assumed: a perfect conductor."
    return ""


def _advice(values: Mapping[str, Any], keys: tuple[str, ...], given: Tolerances) -> str:
    if "trim" in values:  # it was asked for
        return values["trim"]["advice"]
    if "permittivity" not in values and "effective_permittivity" in values:
        return "Give the width and the height too, and you get the material."
    if len(values.get("caps", ())) == 1:
        return "A leak at the rim reads as loss, and one cap may not show it. Measure under a second, of another size."
    offers = [
        (math.sqrt(1 - share * (1 - remedy.factor(given) ** 2)), share, key, quantity, remedy)
        for key in keys[:2]
        if key != "resonance_hz" and (quantity := _in_unit(values, key)) and quantity.u
        for remedy in _REMEDIES
        if (share := sum(quantity.budget.get(each, 0) ** 2 for each in remedy.sources) / quantity.u**2) > 0.01
        if _applies(remedy, given)
    ]
    if not offers or min(offer[0] for offer in offers) > _WORTH_DOING:
        is_found = all(values.get(key) for key in keys)
        return "No one step would gain much: the uncertainty is spread, or is the method's own." * is_found
    left, share, key, quantity, remedy = min(offers, key=lambda offer: offer[0])
    symbol, _, unit, _ = _WORDS[key]
    better = f"± {left * quantity.u:#.2g} {unit}".strip()
    return (
        f"{'Most' if share > 0.5 else 'Much'} of the uncertainty in {symbol} is from {remedy.cause}. "
        f"{remedy.action}, and {symbol} is known to {better}."
    )


def _applies(remedy: _Remedy, given: Tolerances) -> bool:
    try:
        return remedy.factor(given) < 1
    except ZeroDivisionError:  # it was taken as exact
        return False
