"""Programs killed at seeded moments: a quick writer 1,000 times, or as often as the argument says, and a plan 50 times.

What was reported as saved must be there, and the plan must end as an undisturbed run does. Exits with 1 otherwise.
"""

import timing  # isort: skip  # noqa: F401

import multiprocessing
import random
import sys
import tempfile
import time
from pathlib import Path

from plans import SMALL_PLAN, outcome_of, run_with_kills
from reference import CASES

from loomwave.app.plans import import_trace
from loomwave.app.project import Project
from loomwave.app.views.elements import Summary

KILLS_FOR_EACH_PROJECT = 50


def write_for_ever(folder, report):
    project = Project(folder, create=True)
    while True:
        # With a label, the sample's record is rewritten too.
        capture = import_trace(project, CASES / "rs_matlab.dat", "sample", material="cotton")
        report.send(capture.id)
        report.send(project.add_result(project.samples()[0], "sweep", [capture], {}, Summary({})).id)


def kill_a_writer(folder, dice):
    """The ids that it had reported."""
    ours, theirs = multiprocessing.Pipe(duplex=False)
    writer = multiprocessing.Process(target=write_for_ever, args=(folder, theirs))
    writer.start()
    reported = [ours.recv()]
    time.sleep(dice.uniform(0, 0.02))
    writer.kill()
    writer.join()
    while ours.poll():
        reported.append(ours.recv())
    return reported


def writer_kills(scratch, count):
    dice, reported, lost, damaged, interrupted = random.Random(0), 0, 0, 0, 0
    for start in range(0, count, KILLS_FOR_EACH_PROJECT):
        folder, kills = scratch / f"writer-{start}", min(KILLS_FOR_EACH_PROJECT, count - start)
        ids = {each for _ in range(kills) for each in kill_a_writer(folder, dice)}
        project = Project(folder)
        reported += len(ids)
        lost += len(ids - {each.id for each in (*project.captures(), *project.results())})
        damaged += len(project.damage()) + (len(project.samples()) != 1)
        interrupted += len(list(folder.glob("*/.*.part")))
    print(f"{count} kills, {interrupted} within a write: {lost} of {reported} reported records lost; {damaged} damaged")
    return lost + damaged


def plan_kills(scratch):
    plan = scratch / "plan.toml"
    plan.write_text(SMALL_PLAN)
    run_with_kills(plan, scratch / "calm", 0, 0)
    kills = runs = lost = different = reported = 0
    while kills < 50:
        folder = scratch / str(runs)
        saved, made = run_with_kills(plan, folder, min(10, 50 - kills), seed=runs)
        kills, runs, reported = kills + made, runs + 1, reported + len(saved)
        lost += sum(not (folder / "captures" / name).exists() for name in saved)
        different += outcome_of(folder) != outcome_of(scratch / "calm")
    print(f"{kills} kills in {runs} runs: {lost} of {reported} reported captures lost; {different} ended differently")
    return lost + different


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        faults = writer_kills(Path(scratch), int(sys.argv[1]) if sys.argv[1:] else 1000) + plan_kills(Path(scratch))
    sys.exit(bool(faults))
