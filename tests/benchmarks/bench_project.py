"""Opening and listing a project of 5,000 captures, beside one of 500. There are no trace files, so none is read."""

import timing  # isort: skip

import tempfile
from functools import partial
from pathlib import Path

from reference import ROOT

from loomwave.app.browser.listing import summarise_captures
from loomwave.app.project import Project


def listed(folder):
    return len(summarise_captures(Project(folder)).values["captures"])


def filled(folder, count):
    pattern = Project(ROOT / "tests" / "data" / "project-format-1").captures()[-1]
    (Project(folder, create=True).folder / "captures").mkdir()
    for number in range(count):
        sidecar = pattern.model_copy(update={"id": f"{pattern.id}-{number}"})
        Path(folder, "captures", f"{sidecar.id}.json").write_text(sidecar.model_dump_json(indent=2))
    return folder


with tempfile.TemporaryDirectory() as scratch:
    folders = [filled(Path(scratch, str(count)), count) for count in (500, 5000)]
    # In turns, so that a change in the machine's speed meets both alike.
    rounds = [[timing.best_of(1, partial(listed, folder)) for folder in folders] for _ in range(25)]
best = [min(timings) for timings in zip(*rounds, strict=True)]
for taken, found in best:
    print(f"{found} captures: {taken * 1e3:.0f} ms")
print(f"Ratio: {best[1][0] / best[0][0]:.1f}")
