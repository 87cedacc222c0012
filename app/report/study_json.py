"""A study's groups as JSON. Scripts depend on these keys, which docs/reports.md lists."""

from typing import Any

from ..views.quantities import quantity_json
from .groups import CONDUCTIVITY, RESISTANCE, Group, Series


def group_json(group: Group) -> dict[str, Any]:
    agreements = {key: group.agreement(key) for key in group.keys}
    return {
        "title": group.title,
        "material": group.material or None,
        "conductor": group.conductor or None,
        "step": group.step,
        "conductor_model": group.model,
        "simulated": group.members[0].result.simulated,
        "replayed": group.members[0].result.replayed,
        "at_hz": group.at_hz,
        "methods": {method: _method_json(group, method) for method in group.methods},
        "agreement": {
            key: each
            and {
                "difference": quantity_json(each.difference),
                "score": each.score,
                "agrees": each.agrees,
                "vague": each.is_vague,
            }
            for key, each in agreements.items()
        },
    }


def _method_json(group: Group, method: str) -> dict[str, Any]:
    members = group.by(method)
    hertz = [member.at_hz for member in members]
    values = {"results": [member.result.id for member in members], "band_hz": [min(hertz), max(hertz)]}
    values |= {key: _series_json(group.series[key, method]) for key in group.keys}
    if RESISTANCE in group.keys:
        return values | {
            CONDUCTIVITY: {"mean": quantity_json(group.conductivity(group.series[RESISTANCE, method].mean))}
        }
    return values


def _series_json(series: Series) -> dict[str, Any]:
    pooled = series.pooled
    return {
        "mean": quantity_json(series.mean),
        "budget": dict(pooled.mean.budget) if pooled else {},
        "standard_deviation": pooled.deviation if pooled else None,
        "count": len(series.known),
        "undetermined": [member.sample.name for member in series.undetermined],
        "outliers": [member.sample.name for member, _ in series.outliers],
        "mean_without_outliers": quantity_json(pooled.mean_without_outliers if pooled else None),
    }
