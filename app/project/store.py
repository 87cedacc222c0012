"""The project folder. Captures and results are only ever added; every write is atomic."""

import hashlib
import json
import re
import secrets
import unicodedata
from collections.abc import Sequence
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, TypeVar

from pydantic import ValidationError
from skrf import Network

from ..errors import InputError
from ..files import read_trace
from ..files.atomic import write_atomically
from ..files.touchstone import format_touchstone
from ..version import program_version
from ..views.elements import Summary
from .records import Capture, Conditions, Kind, Result, Sample, Stored, SweepRecord

FORMAT_VERSION = 1
MARKER = "loomwave-project.json"
_FOLDERS: dict[type[Stored], str] = {Sample: "samples", Capture: "captures", Result: "results"}

StoredT = TypeVar("StoredT", bound=Stored)


class Project:
    def __init__(self, folder: Path | str, *, create: bool = False) -> None:
        """Open the project in `folder`; with `create`, start one there if there is none."""
        self.folder = Path(folder)
        marker = self.folder / MARKER
        if not marker.exists():
            if not create:
                raise InputError(f"{self.folder} is not a Loomwave project: it has no {MARKER}.")
            self.folder.mkdir(parents=True, exist_ok=True)
            write_atomically(marker, json.dumps({"format": FORMAT_VERSION}) + "\n")
        _require_known_format(marker)

    def samples(self) -> list[Sample]:
        return self._read_all(Sample)

    def captures(self) -> list[Capture]:
        """Oldest first. No trace is read."""
        return self._read_all(Capture)

    def results(self) -> list[Result]:
        return self._read_all(Result)

    def save_sample(
        self,
        name: str,
        kind: Kind,
        dimensions: dict[str, Any],
        notes: str = "",
        *,
        replacing: Sample | None = None,
    ) -> Sample:
        """A sample may be corrected, since each result keeps the dimensions that it used."""
        return self._write(
            Sample(
                id=replacing.id if replacing else _new_id(name),
                program_version=program_version(),
                name=name,
                kind=kind,
                dimensions=dimensions,
                notes=notes,
            )
        )

    def add_capture(
        self, sample: Sample, role: str, network: Network, sweep: SweepRecord, conditions: Conditions
    ) -> Capture:
        content = format_touchstone(network, [*sweep.comments(), f"Sample: {sample.name}; {role}"]).encode()
        capture = Capture(
            id=_new_id(f"{sample.name[:30]} {role}"),
            program_version=program_version(),
            sample=sample.id,
            role=role,
            sweep=sweep,
            conditions=conditions,
            sha256=hashlib.sha256(content).hexdigest(),
        )
        # The sidecar comes last, so a capture that is listed is always whole.
        write_atomically(self._folder_for_writing(Capture) / capture.file_name, content)
        return self._write(capture)

    def add_result(
        self,
        sample: Sample,
        method: str,
        captures: Sequence[Capture],
        inputs: dict[str, Any],
        summary: Summary,
    ) -> Result:
        return self._write(
            Result(
                id=_new_id(f"{sample.name[:30]} {method}"),
                program_version=program_version(),
                time=datetime.now().astimezone(),
                sample=sample.id,
                method=method,
                captures=tuple(capture.id for capture in captures),
                simulated=any(capture.sweep.simulated for capture in captures),
                inputs=inputs,
                summary=summary,
            )
        )

    def export_path(self, result: Result, suffix: str) -> Path:
        """For files that are derived from a result, for other programs."""
        (self.folder / "exports").mkdir(exist_ok=True)
        return self.folder / "exports" / f"{result.id}{suffix}"

    def trace_path(self, capture: Capture) -> Path:
        return self.folder / _FOLDERS[Capture] / capture.file_name

    def trace(self, capture: Capture) -> Network:
        path = self.trace_path(capture)
        if hashlib.sha256(path.read_bytes()).hexdigest() != capture.sha256:
            raise InputError(f"{path} has been changed or cut since it was captured: its checksum differs.")
        return read_trace(path)

    def _folder_for_writing(self, kind: type[Stored]) -> Path:
        folder = self.folder / _FOLDERS[kind]
        folder.mkdir(exist_ok=True)
        return folder

    def _write(self, record: StoredT) -> StoredT:
        # Results hold whole curves, which indenting would put one number a line.
        text = record.model_dump_json(indent=None if isinstance(record, Result) else 2)
        write_atomically(self._folder_for_writing(type(record)) / f"{record.id}.json", text + "\n")
        return record

    def _read_all(self, kind: type[StoredT]) -> list[StoredT]:
        records = []
        for path in sorted((self.folder / _FOLDERS[kind]).glob("[!.]*.json")):
            try:
                records.append(kind.model_validate_json(path.read_bytes()))
            except ValidationError as error:
                raise InputError(f"{path} is damaged: {error.errors()[0]['msg']}.") from error
        return records


def _require_known_format(marker: Path) -> None:
    try:
        version = int(json.loads(marker.read_bytes())["format"])
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(f"{marker} is damaged: it does not give the project's format.") from error
    if version > FORMAT_VERSION:
        raise InputError(
            f"{marker.parent} has format {version}, from a newer Loomwave; this one reads up to format "
            f"{FORMAT_VERSION}. Upgrade Loomwave. Nothing was changed."
        )


def _new_id(label: str) -> str:
    """Sorts by time, cannot collide with another program's, and is a safe file name whatever the label."""
    plain = unicodedata.normalize("NFKD", label).encode("ascii", "ignore").decode().lower()
    words = "-".join(re.findall(r"[a-z0-9]+", plain))[:50]
    return f"{datetime.now(UTC):%Y%m%dT%H%M%S%f}-{secrets.token_hex(2)}-{words}".rstrip("-")
