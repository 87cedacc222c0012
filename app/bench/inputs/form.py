"""The fields that say what is known of a material, and how well the sample was measured."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from ....calibration import KnownMaterial, Quantity, Tolerances
from ....simulators.em.materials import COPPER_CONDUCTIVITY
from ...project import Project
from ...units import TOLERANCE_UNITS, parse_number, tolerances_with
from ...views.quantities import format_quantity
from .fields import Field

COPPER = "Step 1: copper"
CONDUCTIVITY = "Step 1: known conductivity"
RESISTANCE = "Step 1: known sheet resistance"
LOSS_TANGENT = "Step 2: known loss tangent"
_USUAL_TOLERANCES, _OWN_TOLERANCES = "Hand-cut", "Enter my own"
_TYPED = (CONDUCTIVITY, RESISTANCE, LOSS_TANGENT)
_AUTO = "auto"
_KINDS = ("bulk", "sheet")
_TOLERANCES = ("length", "width", "height", "cloth", "connector", "held")


class MaterialForm:
    """Step 2 can take its loss tangent, with its uncertainty, from any step 1 result of the project."""

    def __init__(self, project: Project) -> None:
        self._earlier = _step_one_results(project)

    @property
    def fields(self) -> tuple[Field, ...]:
        def number(key: str, label: str, unit: str, *shown_for: str, optional: bool = False) -> Field:
            return Field(key, label, parse=parse_number, unit=unit, optional=optional, shown_if=("known", shown_for))

        defaults = asdict(Tolerances())
        return (
            Field("known", "What is known", COPPER, options=(COPPER, *_TYPED, *self._earlier)),
            number("conductivity", "Conductivity", "S/m", CONDUCTIVITY),
            number("sheet_resistance", "Sheet resistance", "Ω/sq", RESISTANCE),
            number("loss_tangent", "Loss tangent", "", LOSS_TANGENT),
            number("known_u", "Its uncertainty", "", *_TYPED, optional=True),
            Field(
                "conductor",
                "Conductor model",
                _AUTO,
                options=(_AUTO, *_KINDS),
                shown_if=("known", (CONDUCTIVITY, LOSS_TANGENT, *self._earlier)),
            ),
            Field("known_sheet_kind", "Conductor model", "sheet", options=_KINDS, shown_if=("known", (RESISTANCE,))),
            Field("tolerances", "Tolerances", _USUAL_TOLERANCES, options=(_USUAL_TOLERANCES, _OWN_TOLERANCES)),
            *(
                Field(
                    f"tolerance_{name}",
                    f"u of {name}",
                    f"{defaults[name] / TOLERANCE_UNITS[name].scale:g}",
                    parse_number,
                    TOLERANCE_UNITS[name].symbol,
                    shown_if=("tolerances", (_OWN_TOLERANCES,)),
                )
                for name in _TOLERANCES
            ),
        )

    def known(self, values: Mapping[str, Any]) -> KnownMaterial:
        kind = None if values["conductor"] == _AUTO else values["conductor"] or values["known_sheet_kind"]
        if earlier := self._earlier.get(values["known"]):
            return KnownMaterial(loss_tangent=earlier.value, conductor=kind, u=earlier.u)
        return KnownMaterial(
            values["conductivity"], values["sheet_resistance"], values["loss_tangent"], kind, values["known_u"]
        )

    def tolerances(self, values: Mapping[str, Any]) -> Tolerances:
        if values["tolerances"] != _OWN_TOLERANCES:
            return Tolerances()
        return tolerances_with(Tolerances(), {name: values[f"tolerance_{name}"] for name in _TOLERANCES})


def _step_one_results(project: Project) -> dict[str, Quantity]:
    """By the text of their option, the newest first."""
    names, found = {sample.id: sample.name for sample in project.samples()}, {}
    results = project.results()
    superseded = {result.supersedes for result in results}
    for result in reversed(results):
        values = result.summary.values
        if result.id not in superseded and values.get("step") == 1 and (loss := values.get("loss_tangent")):
            quantity = Quantity(loss["value"], {"step 1": loss["u"]})
            origin = f"{names.get(result.sample, result.sample)}, {result.method}" + ", simulated" * result.simulated
            found[f"Step 2: tanδ {format_quantity(quantity)} ({origin})"] = quantity
    return found


def material_presets(known: KnownMaterial, tolerances: Tolerances) -> dict[str, str]:
    """What to type into the form to get these."""
    given = {
        "conductivity": known.conductivity,
        "sheet_resistance": known.sheet_resistance,
        "loss_tangent": known.loss_tangent,
    }
    choice = next(
        (option for option, value in zip(_TYPED, given.values(), strict=True) if value is not None), CONDUCTIVITY
    )
    numbers = {"conductivity": COPPER_CONDUCTIVITY} | {
        key: value for key, value in (given | {"known_u": known.u}).items() if value is not None
    }
    numbers |= {f"tolerance_{name}": value / TOLERANCE_UNITS[name].scale for name, value in asdict(tolerances).items()}
    choice = COPPER if known == KnownMaterial() else choice
    own = _USUAL_TOLERANCES if tolerances == Tolerances() else _OWN_TOLERANCES
    choices = {
        "known": choice,
        "conductor": known.conductor or _AUTO,
        "known_sheet_kind": known.kind,
        "tolerances": own,
    }
    return choices | {key: repr(value) for key, value in numbers.items()}
