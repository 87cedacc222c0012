"""A project's captures as one table."""

from ..project import Project, SweepRecord
from ..views.elements import Summary, Table


def summarise_captures(project: Project) -> Summary:
    names = {sample.id: sample.name for sample in project.samples()}
    listed = [
        {
            "file": capture.file_name,
            "time": capture.sweep.time.isoformat(timespec="seconds"),
            "sample": names.get(capture.sample, capture.sample),
            "role": capture.role,
            "origin": _origin(capture.sweep),
        }
        for capture in project.each_capture()
    ]
    rows = tuple((each["time"], each["sample"], each["role"], each["origin"]) for each in listed)
    return Summary(
        {"captures": listed},
        tables=(Table(f"{len(rows)} captures", rows or (("none",),), ("Time", "Sample", "Role", "")),),
    )


def _origin(sweep: SweepRecord) -> str:
    if sweep.replayed:
        return "replay"
    if sweep.simulated:
        return "simulated"
    return "imported" if sweep.imported_from else "measured"
