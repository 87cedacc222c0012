"""A small plan that uses every kind of measuring step, and running it until it is killed."""

import random
import re
import subprocess
import time

from command import LOOMWAVE

from loomwave.app.project import Project

SMALL_PLAN = """
name = "small"

[[sample]]
name = "copper lines"
material = "cotton"
conductor = "copper"
lengths = [108, 42]
widths = 6.65
height = 2.3

[[sample]]
name = "fabric lines"
material = "cotton"
conductor = "fabric"
lengths = [106, 43]
widths = [6.7, 6.6]
height = 2.3
simulated_sheet_resistance = 0.3

[[sample]]
name = "patch"
material = "cotton"
conductor = "copper"
length = 44.79
width = 59.68
feed_length = 24.52
inset_depth = 5.88
inset_gap = 3.78
feed_width = 6.26
height = 2.3
ground_length = 91
ground_width = 99

[[step]]
do = "calibrate"
points = 201
verify = "thru"

[[step]]
do = "lines"
id = "first"
conductor = "copper"
limits.permittivity = { min = 1.5, max = 1.7 }

[[step]]
do = "lines"
conductor = "fabric"
loss_tangent_from = "first"
conductor_model = "sheet"

[[step]]
do = "calibrate"
method = "mechanical"
kit = "85052B (APC 3.5 female)"
start = "2 GHz"
stop = "3 GHz"
ports = 1

[[step]]
do = "cap"
caps = "180x40"

[[step]]
do = "repeat"
count = 2

[[step.step]]
do = "sweep"
samples = "patch"

[[step]]
do = "patch fit"
"""


def outcome_of(folder):
    """What was captured and found, free of times and ids."""
    project = Project(folder)
    captures = [(capture.role, project.trace(capture).s.tobytes()) for capture in project.captures()]
    return captures, [(result.method, result.summary.values) for result in project.results()]


def run_with_kills(plan, folder, kills, seed):
    """Kill the run at seeded moments, resuming each time. Returns the files reported saved, and the kills made."""
    command = [*LOOMWAVE, "run", str(plan), "--resource", "sim", "--project", str(folder), "--resume"]
    dice, saved, made = random.Random(seed), [], 0
    while True:
        with subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, text=True) as process:
            lines = []
            if made < kills:
                # Some way into the real work, so that kills fall in sweeps, writes and solving alike.
                wanted = dice.randint(1, 7)
                while sum(line.endswith("...\n") for line in lines) < wanted and (line := process.stdout.readline()):
                    lines.append(line)
                time.sleep(dice.uniform(0, 0.03))
                process.kill()
            saved += re.findall(r"Saved (\S+\.s\dp)", "".join(lines) + process.stdout.read())
        if process.returncode >= 0:
            assert process.returncode == 0
            return saved, made
        made += 1
