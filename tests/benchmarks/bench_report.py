"""The example study's reports: the processor time of the whole command, the file's size, and a PDF's pages.

Given a folder that holds an earlier version's `loomwave` command, that version runs the study, and its whole report is
timed side by side. Windows does not tell a child's processor time, so there it is the time on the clock.
"""

import timing  # noqa: F401  # isort: skip

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pypdfium2

OURS = [sys.executable, "-m", "loomwave.app.cli"]
EARLIER = [str(Path(folder, "loomwave")) for folder in sys.argv[1:2]]
SCOPES = {"summary": ["--summary"], "sample": ["--sample", "cotton Flectron 1 patch"], "whole": []}
REPORTS = {"earlier.html": (EARLIER, [])} if EARLIER else {}
REPORTS |= {f"{scope}.{ending}": (OURS, words) for ending in ("html", "pdf") for scope, words in SCOPES.items()}


def clock():
    return time.perf_counter() if os.name == "nt" else os.times().children_user + os.times().children_system


def seconds(folder, *words):
    started = clock()
    subprocess.run(words, cwd=folder, check=True, stdout=subprocess.DEVNULL)
    return clock() - started


with tempfile.TemporaryDirectory() as scratch:
    seconds(scratch, *(EARLIER or OURS), "example", "study")
    seconds(scratch, *(EARLIER or OURS), "run", "study/study.toml", "--resource", "sim", "--project", "project")
    # In turns, so that a change in the machine's speed meets all alike.
    rounds = [
        [
            seconds(scratch, *command, "report", "project", "-o", name, *words)
            for name, (command, words) in REPORTS.items()
        ]
        for _ in range(2)
    ]
    best = dict(zip(REPORTS, map(min, *rounds), strict=True))
    for name, taken in best.items():
        path = Path(scratch, name)
        told = [f"{taken:.1f} s", f"{path.stat().st_size / 1e6:.2f} MB"]
        if EARLIER:
            told.append(f"{taken / best['earlier.html']:.0%} of the earlier time")
        if path.suffix == ".pdf":
            with pypdfium2.PdfDocument(path) as document:
                told.append(f"{len(document)} pages")
        print(f"{name}: {', '.join(told)}")
