"""Opening and listing a project of 5,000 captures, beside one of 500. There are no trace files, so none is read."""

import timing  # isort: skip

import tempfile
from functools import partial
from pathlib import Path

from reference import ROOT

from loomwave.app.plans.outcomes import summarise_captures
from loomwave.app.project import Project


def listed(folder):
    return len(summarise_captures(Project(folder)).values["captures"])


pattern, seconds = Project(ROOT / "tests" / "data" / "project-format-1").captures()[-1], []
for count in (500, 5000):
    with tempfile.TemporaryDirectory() as scratch:
        (Project(scratch, create=True).folder / "captures").mkdir()
        for number in range(count):
            sidecar = pattern.model_copy(update={"id": f"{pattern.id}-{number}"})
            Path(scratch, "captures", f"{sidecar.id}.json").write_text(sidecar.model_dump_json(indent=2))
        taken, found = timing.best_of(7, partial(listed, scratch))
    seconds.append(taken)
    print(f"{found} captures: {taken * 1e3:.0f} ms")
print(f"Ratio: {seconds[1] / seconds[0]:.1f}")
