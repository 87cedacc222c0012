"""Plots and tables as plain data, in display units."""

from dataclasses import dataclass
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import PlainSerializer, PlainValidator

from ...calibration import Finding
from ...simulators.em.arrays import Reals


def _as_list(values: Reals) -> list[Any]:
    return np.where(np.isfinite(values), values, None).tolist()  # pyright: ignore[reportCallIssue, reportArgumentType]


# JSON has no NaN, so a gap is stored as null.
Values = Annotated[Reals, PlainValidator(lambda values: np.array(values, dtype=float)), PlainSerializer(_as_list)]


@dataclass(frozen=True)
class Curve:
    label: str
    x: Values
    y: Values
    style: Literal["line", "dashed", "faint", "points"] = "line"


@dataclass(frozen=True)
class Plot:
    title: str
    x_label: str
    y_label: str
    curves: tuple[Curve, ...]
    y_range: tuple[float, float] | None = None


@dataclass(frozen=True)
class Table:
    title: str
    rows: tuple[tuple[str, ...], ...]
    header: tuple[str, ...] = ()


@dataclass(frozen=True)
class Summary:
    """A result as it is shown and stored. `values` is what `--json` prints, less the warnings."""

    values: dict[str, Any]
    findings: tuple[Finding, ...] = ()
    tables: tuple[Table, ...] = ()
    details: tuple[Table, ...] = ()
    plots: tuple[Plot, ...] = ()

    def as_json(self) -> dict[str, Any]:
        return self.values | {"warnings": [{"code": item.code, "message": item.message} for item in self.findings]}


def range_without_spikes(values: Reals) -> tuple[float, float] | None:
    finite = values[np.isfinite(values)]
    if not len(finite):
        return None
    low, high = np.percentile(finite, [3, 97])
    margin = 0.4 * (high - low) + 1e-4 * abs(high) + 1e-9
    return float(low - margin), float(high + margin)
