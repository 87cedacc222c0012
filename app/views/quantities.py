"""Quantities as text and as JSON."""

import math
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from ...calibration import Material, Quantity
from ...calibration.uncertainty import Effect
from ..units import format_frequency
from .elements import Table

MATERIAL_KEYS = ("permittivity", "loss_tangent", "conductivity_s_per_m", "sheet_resistance_ohm")
NOT_DETERMINED = "not determined"


def format_quantity(quantity: Quantity | None, unit: str = "") -> str:
    """Rounded to two digits of its uncertainty: `1.484 ± 0.021`, `(6.6 ± 1.2)e5 S/m`."""
    if quantity is None:
        return NOT_DETERMINED
    value, u = quantity.value, quantity.u
    if not 0 < u < math.inf:
        return f"{value:.5g} {unit}".strip()
    power = math.floor(math.log10(max(abs(value), u)))
    power = power if power >= 4 or power < -4 else 0
    decimals = 1 - math.floor(math.log10(float(f"{u:.1e}"))) + power
    text = " ± ".join(f"{round(part / 10.0**power, decimals):.{max(decimals, 0)}f}" for part in (value, u))
    return (f"({text})e{power} {unit}" if power else f"{text} {unit}").strip()


def quantity_json(quantity: Quantity | None) -> dict[str, float] | None:
    return None if quantity is None else {"value": float(quantity.value), "u": quantity.u}


def stored_quantity(values: Mapping[str, Any], key: str) -> Quantity | None:
    """The reverse of `quantities_json`."""
    stored = values.get(key)
    if not stored or not all(part is not None and math.isfinite(part) for part in (stored["value"], stored["u"])):
        return None
    budget = values.get("budgets", {}).get(key) or {"whole": stored["u"]}
    return Quantity(stored["value"], budget, tuple(Effect(**each) for each in values.get("effects", {}).get(key, ())))


def quantities_json(quantities: Mapping[str, Quantity | None]) -> dict[str, Any]:
    """Each quantity under its key, and all their budgets under `budgets`, and with signs under `effects`."""
    budgets = {key: dict(quantity.budget) for key, quantity in quantities.items() if quantity}
    effects = {key: list(map(asdict, quantity.effects)) for key, quantity in quantities.items() if quantity}
    return {key: quantity_json(quantity) for key, quantity in quantities.items()} | {
        "budgets": budgets,
        "effects": effects,
    }


def material_quantities(material: Material) -> dict[str, Quantity | None]:
    found = material.permittivity, material.loss_tangent, material.conductivity, material.sheet_resistance
    return dict(zip(MATERIAL_KEYS, found, strict=True))


def material_json(material: Material) -> dict[str, Any]:
    return {"at_hz": material.at_hz, "step": material.step, "conductor": material.conductor}


def found_quantities(material: Material) -> dict[str, Quantity | None]:
    """The two that the method found, by their symbols."""
    loss = {"tanδ": material.loss_tangent} if material.step == 1 else {"Rs (Ω/sq)": material.sheet_resistance}
    return {"εr": material.permittivity} | loss


def material_table(material: Material) -> Table:
    substrate, conductor = ("", " (assumed)") if material.step == 1 else (" (assumed)", "")
    perfect = material.sheet_resistance is not None and material.conductivity is None
    return Table(
        f"Material at {format_frequency(material.at_hz)}, step {material.step}, {material.conductor} conductor",
        (
            ("Permittivity εr", format_quantity(material.permittivity)),
            (f"Loss tangent tanδ{substrate}", format_quantity(material.loss_tangent)),
            (
                f"{'Equivalent σ' if material.conductor == 'sheet' else 'Conductivity σ'}{conductor}",
                "perfect" if perfect else format_quantity(material.conductivity, "S/m"),
            ),
            (f"Sheet resistance Rs{conductor}", format_quantity(material.sheet_resistance, "Ω/sq")),
        ),
    )


def budget_table(quantities: Mapping[str, Quantity | None]) -> Table:
    """A row for each source, a column for each quantity."""
    known = {name: quantity for name, quantity in quantities.items() if quantity}
    sources = dict.fromkeys(source for quantity in known.values() for source in quantity.budget)
    rows = [
        (
            source.replace("held", "assumed"),
            *(f"{q.budget[source]:.2g}" if source in q.budget else "–" for q in known.values()),
        )
        for source in sources
    ]
    if known:
        rows.append(("combined", *(f"{quantity.u:.2g}" for quantity in known.values())))
    return Table("Uncertainty budget (standard uncertainties)", tuple(rows), ("Source", *known))
