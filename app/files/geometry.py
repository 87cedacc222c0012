"""A patch's geometry as a TOML file in millimetres."""

from dataclasses import asdict
from pathlib import Path

from ...simulators.em.patch_geometry import Patch, patch_of
from ..units import MM
from .toml_models import Number, Strict, read_toml, validated


class _OnBoard(Strict):
    length: Number
    width: Number
    height: Number
    ground_length: Number
    ground_width: Number


class _InsetFed(_OnBoard):
    feed_length: Number
    inset_depth: Number
    inset_gap: Number
    feed_width: Number


class _ProbeFed(_OnBoard):
    probe_inset: Number
    probe_diameter: Number


def read_geometry(path: Path | str) -> Patch:
    table = read_toml(Path(path))
    kind = _ProbeFed if any(key.lower().startswith("probe") for key in table) else _InsetFed
    return patch_of({key: value * MM for key, value in validated(kind, table, str(path))})


def geometry_mm(geometry: Patch) -> dict[str, float]:
    return {key: round(value / MM, 6) for key, value in asdict(geometry).items()}


def format_geometry(geometry: Patch, comment: str) -> str:
    sizes = "".join(f"{key} = {value}\n" for key, value in geometry_mm(geometry).items())
    return f"# {comment}\n# Millimetres.\n{sizes}"
