"""A plan killed at 50 seeded moments: what it reported saved is there, and it ends as an undisturbed run does."""

import timing  # isort: skip  # noqa: F401

import tempfile
from pathlib import Path

from plans import SMALL_PLAN, outcome_of, run_with_kills

with tempfile.TemporaryDirectory() as scratch:
    plan = Path(scratch, "plan.toml")
    plan.write_text(SMALL_PLAN)
    run_with_kills(plan, Path(scratch, "calm"), 0, 0)
    kills = runs = lost = different = reported = 0
    while kills < 50:
        folder = Path(scratch, str(runs))
        saved, made = run_with_kills(plan, folder, min(10, 50 - kills), seed=runs)
        kills, runs, reported = kills + made, runs + 1, reported + len(saved)
        lost += sum(not (folder / "captures" / name).exists() for name in saved)
        different += outcome_of(folder) != outcome_of(Path(scratch, "calm"))
print(f"{kills} kills in {runs} runs: {lost} of {reported} reported captures lost; {different} runs ended differently")
