"""A plan's samples: from its own file, or from CSV tables as spreadsheets save them."""

import csv
import io
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...simulators.em import COPPER, Conductor, Dielectric
from ..bench.inputs.declared import Input, Values, updated
from ..bench.method import Method
from ..bench.procedure import MethodProcedure, Simulated
from ..bench.solver import Solver
from ..errors import InputError
from ..files.toml_models import read_typed_text, validated
from ..methods.catalog import METHODS
from ..project import Sample
from ..version import program_version
from .schema import MOST_SAMPLES, sample_model, values_in

_LARGEST_TABLE_BYTES = 5 * 2**20
# A table has one number a cell, so a list has numbered columns: length_1, length_2.
_NUMBERED_COLUMN = re.compile(r"([a-z_]+)_(\d+)")


@dataclass(frozen=True)
class PlannedSample:
    record: Sample  # not stored yet
    simulated: Simulated

    @classmethod
    def of(cls, table: dict[str, Any], where: str) -> "PlannedSample":
        where += f" ('{table['name']}')" if isinstance(table.get("name"), str) else ""
        sizes = {each.key: each for method in METHODS.values() for each in _sizes_of(method)}
        entry = validated(sample_model(tuple(sizes.values())), table, where)
        given = values_in(entry, sizes.values())
        method = max(METHODS.values(), key=lambda method: _likeness(method, given))
        own = {each.key for each in _sizes_of(method)}
        try:
            if stray := [key for key in given if sizes[key].required and key not in own]:
                raise InputError(f"'{stray[0]}' belongs to another kind of sample than {method.name}.")
            dimensions = _dimensions(method, given)
            method.check_sample(dimensions)
            resistance = entry.simulated_sheet_resistance
            simulated = (
                Dielectric(entry.simulated_permittivity, entry.simulated_loss_tangent, causal=True),
                COPPER if resistance is None else Conductor(resistance),
            )
            for medium in simulated:
                medium.check()
        except InputError as error:
            raise InputError(f"{where}: {error}") from error
        labels = entry.model_dump(include={"name", "notes", "material", "conductor"})
        record = Sample(
            id="planned", program_version=program_version(), kind=method.name, dimensions=dimensions, **labels
        )
        return cls(record, simulated)

    def suits(self, solver: Solver) -> bool:
        """One with no sizes is of any kind that needs none."""
        sizes = {key: size for key, size in self.record.dimensions.items() if size}
        needed = {each.key for each in solver.inputs if each.place == "sample" and each.required}
        return needed <= sizes.keys() and (self.record.kind == solver.sample_kind or not sizes)

    def procedure(self, kind: str, values: Values) -> MethodProcedure:
        procedure = METHODS[kind].procedure(self.simulated)
        procedure.given, procedure.follows_up = {**self.record.dimensions, **values}, False
        return procedure


def _sizes_of(method: Method) -> list[Input]:
    """Each is a key of a sample's table."""
    return [size for each in method.inputs if each.place == "sample" for size in each.parts or [each]]


def _likeness(method: Method, given: Values) -> tuple[int, bool]:
    """How many of the sizes are the method's, and whether its wizard needs no other."""
    needed = (each.key for each in method.solvers[0].inputs if each.place == "sample" and each.required)
    return sum(each.key in given for each in _sizes_of(method)), all(key in given for key in needed)


def _dimensions(method: Method, given: Values) -> dict[str, Any]:
    inputs, values = [each for each in method.inputs if each.place == "sample"], dict(given)
    # Any sample may state a height, say, without being a patch.
    of_others = {each.key for other in METHODS.values() if other is not method for each in _sizes_of(other)}
    for each in (each for each in inputs if {part.key for part in each.parts} & (given.keys() - of_others)):
        values[each.key] = table = {part.key: given[part.key] for part in each.parts if part.key in given}
        needed = each.variants[name := each.variant_of(table)]
        if missing := [key for key in needed if key not in table]:
            raise InputError(f"its {each.key}: the key '{missing[0]}' is missing.")
        if strangers := [key for key in table if key not in needed]:
            raise InputError(f"its {each.key}: this is taken as '{name}', which has no '{strangers[0]}'.")
    return updated(inputs, {}, values)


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
            (int(found[2]), found[1], table.pop(key))
            for key in list(table)
            if (found := _NUMBERED_COLUMN.fullmatch(key))
        )
        for _, size, cell in numbered:
            table[f"{size}s"] = [*_as_list(table.get(f"{size}s")), cell]
        samples.append(PlannedSample.of(table, where))
    return samples


def _as_list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else [] if value is None else [value]
