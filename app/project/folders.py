"""Reading a folder of records that crashes, sync clients and people have been at."""

import hashlib
import re
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple, TypeVar

from pydantic import ValidationError

from ...calibration import Finding
from ..errors import InputError
from .records import Stored

StoredT = TypeVar("StoredT", bound=Stored)
DAMAGED = "record-damaged"


class Skipped(NamedTuple):
    path: Path
    finding: Finding


def parse(kind: type[StoredT], path: Path) -> StoredT:
    try:
        content = path.read_bytes().removeprefix(b"\xef\xbb\xbf")
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from error
    try:
        return kind.model_validate_json(content)
    except ValidationError as error:
        mend = "Restore it from a copy, or move it out of the project."
        raise InputError(f"{path} is damaged: {_cause(content, error)}. {mend}") from error


def records_in(folder: Path, read: Callable[[Path], StoredT], skipped: list[Skipped]) -> Iterator[StoredT]:
    """One for each id. A copy under another name counts only where the record itself cannot be read."""
    copies, ids = [], set()
    for path in sorted(folder.glob("[!.]*.json"), key=lambda path: path.name):
        try:
            record = read(path)
        except InputError as error:
            skipped.append(Skipped(path, Finding(DAMAGED, f"Skipped: {error}")))
            continue
        if path.stem == record.id:
            ids.add(record.id)
            yield record
        else:
            copies.append((path, record))
    for path, record in copies:
        if record.id in ids:
            skipped.append(Skipped(path, _copy_finding(path, folder / f"{record.id}.json")))
        else:
            ids.add(record.id)
            yield record


def trace_fault(path: Path, sha256: str) -> str | None:
    try:
        content = path.read_bytes()
    except FileNotFoundError:
        return f"{path} is missing."
    except OSError as error:
        return f"{path} cannot be read: {error.strerror}."
    if hashlib.sha256(_with_own_line_ends(content)).hexdigest() != sha256:
        return f"{path} has been changed or cut since it was captured: its checksum differs."
    return None


def _with_own_line_ends(content: bytes) -> bytes:
    """Git and some sync clients change them."""
    return content.replace(b"\r\n", b"\n")


def _cause(content: bytes, error: ValidationError) -> str:
    mistake = error.errors()[0]
    if not content.strip(b"\0 \r\n"):
        return "it is empty"
    if re.search(rb"(?m)^<{7} ", content):
        return "it holds both sides of a merge in git"
    if mistake["type"] != "json_invalid":
        return f"'{'.'.join(map(str, mistake['loc']))}' is wrong or missing"
    if "EOF" in mistake["msg"]:
        return "it is cut short"
    return "more follows its end" if "trailing char" in mistake["msg"] else mistake["msg"]


def _copy_finding(copy: Path, original: Path) -> Finding:
    if not original.exists() or len({_with_own_line_ends(each.read_bytes()) for each in (copy, original)}) == 1:
        return Finding("conflict-copy", f"{copy} is a copy of another record, and does not count. Delete it.")
    message = f"{copy} is another version of {original.name}, and does not count. Keep the right one under that name."
    return Finding("conflict-copy", message, "caution")
