"""The project folder. Captures and results are only ever added; every write is atomic."""

import hashlib
import json
import re
import secrets
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import Any

from skrf import Network

from ...calibration import Finding
from ...calibration.solt import Kit
from ..errors import InputError
from ..files import read_trace
from ..files.atomic import write_atomically
from ..files.formats.touchstone_writer import format_touchstone
from ..files.names import slug
from ..files.outputs import MARKER, RECORD_FOLDERS, is_project, require_clear_of_records
from ..version import program_version
from ..views.elements import Summary
from .folders import DAMAGED, Skipped, StoredT, parse, records_in, trace_fault
from .records import Calibration, Capture, Conditions, Kind, Result, Run, Sample, Stored, SweepRecord, Verdict

FORMAT_VERSION = 1
_FOLDERS: dict[type[Stored], str] = dict(zip((Sample, Capture, Result, Calibration, Run), RECORD_FOLDERS, strict=True))


class Project:
    """Its listings pass over what cannot be read, and over sync clients' copies. `skipped` then names them."""

    def __init__(self, folder: Path | str, *, create: bool = False) -> None:
        """Open the project in `folder`; with `create`, start one there if there is none."""
        self.folder = Path(folder)
        self._parsed: dict[Path, Stored] = {}
        marker = self.folder / MARKER
        if create and not marker.exists():
            require_clear_of_records(self.folder)
            self.folder.mkdir(parents=True, exist_ok=True)
            write_atomically(marker, json.dumps({"format": FORMAT_VERSION}) + "\n")
        if not is_project(self.folder):
            raise InputError(f"{self.folder} is not a Loomwave project: it has no {MARKER}.")
        self._skipped = {MARKER: _check_format(marker)}

    def samples(self) -> list[Sample]:
        return self._read_all(Sample)

    def captures(self) -> list[Capture]:
        """Oldest first. No trace is read."""
        return self._read_all(Capture)

    def each_capture(self) -> Iterator[Capture]:
        """As `captures`, but none is kept in memory: for one pass over a large project."""
        return self._each(Capture, partial(parse, Capture))

    def results(self) -> list[Result]:
        return self._read_all(Result)

    def calibrations(self) -> list[Calibration]:
        return self._read_all(Calibration)

    def runs(self) -> list[Run]:
        return self._read_all(Run)

    def captures_of(self, record: Result | Calibration) -> list[Capture]:
        return [self._capture(capture_id) for capture_id in record.captures]

    def skipped(self) -> list[Skipped]:
        """By the listings so far: each file's `path`, and a `finding` that says why."""
        return [each for found in list(self._skipped.values()) for each in found]

    def start_run(self, plan_name: str, plan_sha256: str) -> Run:
        return self._write(
            Run(id=_new_id(plan_name), program_version=program_version(), plan_name=plan_name, plan_sha256=plan_sha256)
        )

    def save_run(self, run: Run) -> Run:
        return self._write(run)

    def save_sample(
        self,
        name: str,
        kind: Kind,
        dimensions: dict[str, Any],
        notes: str = "",
        *,
        material: str = "",
        conductor: str = "",
        replacing: Sample | None = None,
        archived: bool | None = None,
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
                material=material,
                conductor=conductor,
                archived=bool(replacing and replacing.archived) if archived is None else archived,
            )
        )

    def add_capture(
        self,
        sample: Sample,
        role: str,
        network: Network,
        sweep: SweepRecord,
        conditions: Conditions,
        raw: Network | None = None,
        run_key: str | None = None,
    ) -> Capture:
        content = format_touchstone(network, [*sweep.comments(), f"Sample: {sample.name}; {role}"]).encode()
        raw_content = format_touchstone(raw, ["RAW: before the correction in software"]).encode() if raw else None
        capture = Capture(
            id=_new_id(f"{sample.name[:30]} {role}"),
            program_version=program_version(),
            sample=sample.id,
            role=role,
            sweep=sweep,
            conditions=conditions,
            run_key=run_key,
            sha256=hashlib.sha256(content).hexdigest(),
            raw_sha256=hashlib.sha256(raw_content).hexdigest() if raw_content else None,
        )
        # The sidecar comes last, so a capture that is listed is always whole.
        write_atomically(self._folder_for_writing(Capture) / capture.file_name, content)
        if raw_content:
            write_atomically(self._folder_for_writing(Capture) / capture.raw_file_name, raw_content)
        return self._write(capture)

    def add_calibration(
        self, method: str, name: str, detail: str, sweep: SweepRecord, kit: Kit | None, captures: Sequence[Capture]
    ) -> Calibration:
        return self._write(
            Calibration(
                id=_new_id(method),
                program_version=program_version(),
                method=method,
                name=name,
                detail=detail,
                sweep=sweep,
                kit=kit,
                captures=tuple(capture.id for capture in captures),
            )
        )

    def add_result(
        self,
        sample: Sample,
        method: str,
        captures: Sequence[Capture],
        inputs: dict[str, Any],
        summary: Summary,
        *,
        verdicts: Sequence[Verdict] = (),
        run_key: str | None = None,
        supersedes: Result | None = None,
        revision: int = 1,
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
                verdicts=tuple(verdicts),
                run_key=run_key,
                replayed=any(capture.sweep.replayed for capture in captures),
                supersedes=supersedes.id if supersedes else None,
                revision=revision,
            )
        )

    def export_path(self, result: Result, suffix: str) -> Path:
        """For files that are derived from a result, for other programs."""
        (self.folder / "exports").mkdir(exist_ok=True)
        return self.folder / "exports" / f"{result.id}{suffix}"

    def trace_path(self, capture: Capture) -> Path:
        return self.folder / _FOLDERS[Capture] / capture.file_name

    def trace(self, capture: Capture) -> Network:
        if fault := trace_fault(self.trace_path(capture), capture.sha256):
            raise InputError(fault)
        return read_trace(self.trace_path(capture))

    def damage(self) -> list[str]:
        """What is wrong with each trace that is no longer as it was captured, and with each unreadable record."""
        captures, *_ = self.captures(), self.samples(), self.results(), self.calibrations(), self.runs()
        files = [(self.trace_path(each), each.sha256) for each in captures]
        files += [(self.trace_path(each).with_name(each.raw_file_name), each.raw_sha256) for each in captures]
        faults = [fault for path, sha256 in files if sha256 and (fault := trace_fault(path, sha256))]
        return faults + [finding.message for _, finding in self.skipped() if finding.code == DAMAGED]

    def _folder_for_writing(self, kind: type[Stored]) -> Path:
        folder = self.folder / _FOLDERS[kind]
        folder.mkdir(exist_ok=True)
        return folder

    def _write(self, record: StoredT) -> StoredT:
        # Results hold whole curves, which indenting would put one number a line.
        text = record.model_dump_json(indent=None if isinstance(record, Result) else 2)
        write_atomically(self._folder_for_writing(type(record)) / f"{record.id}.json", text + "\n")
        return record

    def _each(self, kind: type[StoredT], read: Callable[[Path], StoredT]) -> Iterator[StoredT]:
        skipped: list[Skipped] = []
        yield from records_in(self.folder / _FOLDERS[kind], read, skipped)
        self._skipped[_FOLDERS[kind]] = skipped

    def _read_all(self, kind: type[StoredT]) -> list[StoredT]:
        return sorted(self._each(kind, partial(self._read, kind)), key=lambda record: record.id)

    def _capture(self, capture_id: str) -> Capture:
        path = self.folder / _FOLDERS[Capture] / f"{capture_id}.json"
        try:
            return self._read(Capture, path)
        except InputError as error:
            if copy := next((each for each in self.captures() if each.id == capture_id), None):
                return copy
            if path.exists():
                raise
            raise InputError(f"The capture {capture_id} is missing from {self.folder}.") from error

    def _read(self, kind: type[StoredT], path: Path) -> StoredT:
        """What is never rewritten is parsed once."""
        record = self._parsed.get(path)
        if not isinstance(record, kind):
            record = parse(kind, path)
            if kind not in (Sample, Run):
                self._parsed[path] = record
        return record


def _check_format(marker: Path) -> list[Skipped]:
    """Without a sound marker the project is read as of today's format; each record is checked anyway."""
    content = marker.read_bytes() if marker.exists() else b""
    stated = re.search(rb'"format"\s*:\s*"?([0-9]{1,9})', content)
    if stated and int(stated[1]) > FORMAT_VERSION:
        raise InputError(
            f"{marker.parent} has format {int(stated[1])}, from a newer Loomwave; this one reads up to format "
            f"{FORMAT_VERSION}. Upgrade Loomwave. Nothing was changed."
        )
    with suppress(ValueError):
        if stated and json.loads(content):
            return []
    fault = "is damaged" if marker.exists() else "is missing"
    message = f'{marker} {fault}. No data are lost by that. Write in it: {{"format": {FORMAT_VERSION}}}'
    return [Skipped(marker, Finding(DAMAGED, message))]


def _new_id(label: str) -> str:
    """Sorts by time, cannot collide with another program's, and is a safe file name whatever the label."""
    return f"{datetime.now(UTC):%Y%m%dT%H%M%S%f}-{secrets.token_hex(2)}-{slug(label, 50)}".rstrip("-")


def is_id_for(record_id: str, label: str) -> bool:
    """Whether an id was made from this label, which is all that is left to tell of a record that is lost."""
    return record_id.split("-", 2)[2:] == _new_id(label).split("-", 2)[2:]
