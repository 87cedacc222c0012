"""`loomwave --help` beside `python -c "import skrf"`, each as a new process."""

import timing  # isort: skip

import shutil
import subprocess
import sys
from functools import partial
from pathlib import Path

commands = {
    "loomwave --help": [shutil.which("loomwave", path=Path(sys.executable).parent), "--help"],
    'python -c "import skrf"': [sys.executable, "-c", "import skrf"],
}
runs = [partial(subprocess.run, command, check=True, capture_output=True) for command in commands.values()]
# In turns, so that a change in the machine's speed meets both alike.
rounds = [[timing.best_of(1, run)[0] for run in runs] for _ in range(15)]
ours, theirs = (sorted(times)[len(times) // 2] for times in zip(*rounds, strict=True))
for name, seconds in zip(commands, (ours, theirs), strict=True):
    print(f"{name}: {seconds * 1e3:.0f} ms, the median of {len(rounds)}")
print(f"Ratio: {ours / theirs:.2f}")
sys.exit(0 if ours < theirs else "The help is the slower.")
