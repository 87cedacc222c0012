"""A patch's geometry as a TOML file in millimetres."""

from dataclasses import asdict
from pathlib import Path

from ...simulators.em import PatchGeometry
from ..units import MM
from .toml_models import Number, Strict, read_toml, validated


class GeometryMm(Strict):
    length: Number
    width: Number
    feed_length: Number
    inset_depth: Number
    inset_gap: Number
    feed_width: Number
    height: Number
    ground_length: Number
    ground_width: Number

    def in_metres(self) -> PatchGeometry:
        return PatchGeometry(**{key: value * MM for key, value in self})


def read_geometry(path: Path | str) -> PatchGeometry:
    return validated(GeometryMm, read_toml(Path(path)), str(path)).in_metres()


def geometry_mm(geometry: PatchGeometry) -> dict[str, float]:
    return {key: round(value / MM, 6) for key, value in asdict(geometry).items()}


def format_geometry(geometry: PatchGeometry, comment: str) -> str:
    sizes = "".join(f"{key} = {value}\n" for key, value in geometry_mm(geometry).items())
    return f"# {comment}\n# Millimetres.\n{sizes}"
