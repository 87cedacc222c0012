"""Where a report may be written."""

from pathlib import Path

from ..errors import InputError
from ..project.store import MARKER, RECORDS


def require_clear_of_records(path: Path) -> None:
    """Of any project. Beside the records, in the project's folder, is a fine place."""
    for place in (path.resolve(), path.parent.resolve() / path.name):
        for entry in (place, *place.parents):
            if entry.name.casefold() in RECORDS and (entry.parent / MARKER).exists():
                raise InputError(f"{path} lies among the records of the project {entry.parent}. Choose another place.")
