"""A plan's samples: from its own file, or from CSV tables as spreadsheets save them."""

import csv
import io
import re
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from ...calibration.lines import LineSet
from ...simulators.em import COPPER, Conductor, Dielectric, PatchGeometry
from ..errors import InputError
from ..files.geometry import GeometryMm
from ..files.toml_models import read_typed_text, validated
from ..project import Sample
from ..project.records import Kind
from ..units import MM
from ..version import program_version
from .schema import MOST_SAMPLES, SampleEntry

_LARGEST_TABLE_BYTES = 5 * 2**20
# A table has one number a cell, so a line's length and width have a column each.
_LINE_COLUMN = re.compile(r"(length|width)_(\d+)")


@dataclass(frozen=True)
class PlannedSample:
    record: Sample  # not stored yet
    lines: LineSet | None
    geometry: PatchGeometry | None
    simulated: tuple[Dielectric, Conductor]

    @classmethod
    def of(cls, table: dict[str, Any], where: str) -> "PlannedSample":
        where += f" ('{table['name']}')" if isinstance(table.get("name"), str) else ""
        entry, lines, geometry = validated(SampleEntry, table, where), None, None
        patch = {key: value for key, value in entry if key in GeometryMm.model_fields and value is not None}
        try:
            if entry.lengths is not None:
                lines = _line_set(entry, patch)
            elif patch.keys() - {"height"}:
                geometry = validated(GeometryMm, patch, "its geometry").in_metres()
            resistance = entry.simulated_sheet_resistance
            simulated = (
                Dielectric(entry.simulated_permittivity, entry.simulated_loss_tangent, causal=True),
                COPPER if resistance is None else Conductor(resistance),
            )
            for medium in simulated:
                medium.check()
        except InputError as error:
            raise InputError(f"{where}: {error}") from error
        kind: Kind = "lines" if lines else "antenna"
        record = Sample(
            id="planned",
            program_version=program_version(),
            name=entry.name,
            kind=kind,
            dimensions=asdict(lines) if lines else {"geometry": geometry and asdict(geometry)},
            notes=entry.notes,
            material=entry.material,
            conductor=entry.conductor,
        )
        return cls(record, lines, geometry, simulated)


def _line_set(entry: SampleEntry, patch: dict[str, float]) -> LineSet:
    if stray := sorted(patch.keys() - {"height"}):
        raise InputError(f"'{stray[0]}' belongs to a patch. Lines have 'lengths' and 'widths'.")
    if not (entry.lengths and entry.widths and entry.height):
        raise InputError("lines need 'lengths', 'widths' and 'height'.")
    lengths, widths = (tuple(size * MM for size in sizes) for sizes in (entry.lengths, entry.widths))
    lines = LineSet(lengths, widths, entry.height * MM, entry.thickness * MM)
    if min(lengths) <= 0 or len(set(lengths)) < len(lengths):
        raise InputError("the lengths must be above zero, and all differ.")
    return lines


def read_sample_table(path: Path) -> list[PlannedSample]:
    """The header is the first row that has a `name` cell; what is above it is a title."""
    text = read_typed_text(path, _LARGEST_TABLE_BYTES)
    for delimiter in ",;\t|":
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True)
        try:
            rows = [(reader.line_num, [cell.strip() for cell in row]) for row in reader]
        except csv.Error:
            continue
        for start, (_, row) in enumerate(rows):
            header = [re.sub(r"[\s-]+", "_", re.sub(r"\s*[(\[]mm[)\]]$", "", cell.lower())) for cell in row]
            if "name" in header and len(header) > 1:
                return _samples(
                    path, header, [(line, cells) for line, cells in rows[start + 1 :] if any(cells) and cells != row]
                )
    raise InputError(f"{path} has no header row with a 'name' column and at least one more, or has a stray quote.")


def _samples(path: Path, header: list[str], rows: list[tuple[int, list[str]]]) -> list[PlannedSample]:
    if len(rows) > MOST_SAMPLES:
        raise InputError(f"{path} has more than {MOST_SAMPLES} samples.")
    if repeated := [key for key in header if key and header.count(key) > 1]:
        raise InputError(f"{path} has the column '{repeated[0]}' twice.")
    samples = []
    for line, cells in rows:
        where = f"{path}, line {line}"
        # Even an empty cell too many may mean that a decimal comma has shifted the rest.
        if len(cells) > len(header) or any(cell and not key for key, cell in zip(header, cells, strict=False)):
            raise InputError(
                f"{where}: it has more cells than the header. Decimal commas need semicolons between cells."
            )
        table: dict[str, Any] = {key: cell for key, cell in zip(header, cells, strict=False) if cell}
        if table.get("name", "").lower().rstrip(":") in ("total", "totals", "sum", "mean", "average"):
            raise InputError(f"{where}: '{table['name']}' looks like a row of sums, not a sample. Remove or rename it.")
        numbered = sorted(
            (int(found[2]), found[1], table.pop(key)) for key in list(table) if (found := _LINE_COLUMN.fullmatch(key))
        )
        for _, size, cell in numbered:
            table[f"{size}s"] = [*_as_list(table.get(f"{size}s")), cell]
        samples.append(PlannedSample.of(table, where))
    return samples


def _as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [] if value is None else [value]
