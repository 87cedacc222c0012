"""What is wrong with a project, and how to mend it."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from ...calibration import Finding
from ..files.outputs import RECORD_FOLDERS
from ..project import Project
from ..report.contents import Contents
from ..views.elements import Summary, Table

_MENDS = {
    "capture-damaged": "Restore it from a copy, or measure again. Results that rest on it are marked until then.",
    "run-unfinished": "Go on with it by `loomwave run PLAN --resume`.",
}


def check_project(project: Project) -> Summary:
    """Nothing is changed."""
    contents = Contents(project)
    findings = [
        replace(each, message=f"{each.message} {_MENDS.get(each.code, '')}".strip()) for each in contents.findings()
    ]
    findings += [*_stray_files(contents), *_loose_ends(contents)]
    counts = {"samples": len(contents.samples), "captures": len(contents.captures), "results": len(contents.results)}
    rows = tuple((name, str(count)) for name, count in counts.items())
    verdict = "Nothing is wrong" if all(each.level == "note" for each in findings) else "Something is wrong"
    return Summary(counts, tuple(findings), (Table(f"{verdict} with {project.folder}", rows),))


def _stray_files(contents: Contents) -> Iterator[Finding]:
    known = {name for each in contents.captures.values() for name in (each.file_name, each.raw_file_name)}
    folder = contents.project.folder
    for path in sorted(path for name in RECORD_FOLDERS for path in (folder / name).glob("*")):
        name = path.relative_to(folder)
        if path.suffix == ".part":
            yield Finding("stray-file", f"{name} was left by an interrupted write. Delete it.")
        elif path.suffix == ".json" or path.name in known or path.name.startswith("."):
            continue
        elif any(capture in path.name for capture in contents.captures):
            yield Finding("conflict-copy", f"{name} is a copy of a capture's trace, and does not count.")
        elif path.suffix.lower() in (".s1p", ".s2p"):
            message = f"{name} has no record, so it is not listed. Restore its .json file, or `loomwave import` it."
            yield Finding("trace-unlisted", message)
        else:
            yield Finding("stray-file", f"{name} is not Loomwave's, and is passed over.")


def _loose_ends(contents: Contents) -> Iterator[Finding]:
    for name, count in Counter(
        sample.name for sample in contents.samples.values() if sample.kind != "standards"
    ).items():
        if count > 1:
            message = f"{count} samples are named '{name}', and each counts. `solve` tells them apart by their ids."
            yield Finding("name-repeated", message, "note")
    for lost in {each.sweep.calibration for each in contents.captures.values()} - {None, *contents.calibrations}:
        message = f"Captures name the calibration {lost}, whose record is lost. They stand, but it cannot be recalled."
        yield Finding("record-damaged", message, "note")
    for sample in contents.unsolved():
        yield Finding("unsolved", f"'{sample.name}' has captures and no result. Solve it.")
