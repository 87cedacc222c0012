"""A patch's geometry as a TOML file in millimetres."""

import difflib
import tomllib
from dataclasses import asdict, fields
from pathlib import Path

from ...simulators.em import PatchGeometry
from ..errors import InputError
from ..units import MM
from .text import read_text

_KEYS = [field.name for field in fields(PatchGeometry)]


def read_geometry(path: Path | str) -> PatchGeometry:
    try:
        table = tomllib.loads(read_text(Path(path)))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path} is not valid TOML: {error}. A line reads like: length = 44.79") from error
    for key, value in table.items():
        if key not in _KEYS:
            likely = difflib.get_close_matches(key.lower(), _KEYS, 1)
            hint = f"Is it '{likely[0]}'?" if likely else f"The keys, at the top level, are {', '.join(_KEYS)}."
            raise InputError(f"{path} has the unknown key {key!r}. {hint}")
        if isinstance(value, bool) or not isinstance(value, int | float) or abs(value) > 1e9:
            raise InputError(f"In {path}, '{key}' must be a number of millimetres, without quotes or unit.")
    if missing := [key for key in _KEYS if key not in table]:
        raise InputError(f"{path} lacks the key{'s' * (len(missing) > 1)} {', '.join(missing)}.")
    return PatchGeometry(**{key: value * MM for key, value in table.items()})


def geometry_mm(geometry: PatchGeometry) -> dict[str, float]:
    return {key: round(value / MM, 6) for key, value in asdict(geometry).items()}


def format_geometry(geometry: PatchGeometry, comment: str) -> str:
    return f"# {comment}\n# Millimetres.\n" + "".join(
        f"{key} = {value}\n" for key, value in geometry_mm(geometry).items()
    )
