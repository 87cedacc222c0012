"""Where a file may be written: never over a record or an input, and not under the ending of another kind of file."""

import re
from collections.abc import Iterable
from pathlib import Path

from ..errors import InputError

MARKER = "loomwave-project.json"
RECORD_FOLDERS = ("samples", "captures", "results", "calibrations", "runs")
_KINDS = {
    r"[syzhg][0-9]+p|ts": "a Touchstone file",
    r"citi?|cti": "a CITIfile",
    r"csv": "a table",
    r"xlsx?|ods": "a workbook",
    r"toml": "a TOML file",
    r"json": "a JSON file",
    r"x?html?": "a web page",
    r"svg": "an SVG drawing",
    r"png|jpe?g": "a picture",
    r"pdf": "a PDF",
    r"sta|csa|cal|znx": "an analyzer's state",
}


def is_project(folder: Path) -> bool:
    """One that has lost its marker is still known by its records."""
    records = (path for name in RECORD_FOLDERS for path in (folder / name).glob("20??????T*-????*.json"))
    return (folder / MARKER).exists() or any(records)


def require_clear_of_records(path: Path) -> None:
    """Of any project. Beside the records, in the project's folder, is a fine place."""
    for place in (path.resolve(), path.parent.resolve() / path.name):
        for entry in (place, *place.parents):
            if entry.name.casefold() in (MARKER, *RECORD_FOLDERS) and is_project(entry.parent):
                raise InputError(f"{path} lies among the records of the project {entry.parent}. Choose another place.")


def require_safe_output(path: Path, ending: str, inputs: Iterable[Path] = ()) -> None:
    """`ending` is the usual one for what will be written."""
    require_clear_of_records(path)
    if path.exists() and any(each.exists() and path.samefile(each) for each in inputs):
        raise InputError(f"{path} is one of the input files, and would be overwritten. Choose another name.")
    for name in (path, path.resolve()):
        if (kind := _kind_of(name.suffix)) not in (None, _kind_of(ending)):
            raise InputError(f"{name.name} has the ending of {kind}, which this is not. End it in {ending}.")


def _kind_of(ending: str) -> str | None:
    return next((kind for endings, kind in _KINDS.items() if re.fullmatch(endings, ending[1:].lower())), None)
