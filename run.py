#!/usr/bin/env python3
"""Run Loomwave from a checkout. The first run makes an environment in .venv and installs what is needed.

python3 run.py               the window
python3 run.py demo          the guided demo; any other loomwave command works too
python3 run.py test [ARGS]   the tests; ARGS go to pytest
python3 run.py check         ruff, pyright and the import rules
python3 run.py bench [NAME]  the benchmarks; "faults" and "kills" take a count, "measured" a folder
python3 run.py screenshots   the manual's pictures
python3 run.py wheels        whether every dependency has a wheel for Windows and macOS
"""

import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PROGRAMS = ENVIRONMENT / ("Scripts" if os.name == "nt" else "bin")
PYTHON = str(PROGRAMS / "python")
OLDEST_PYTHON = (3, 11)
PLATFORMS = ("win_amd64", "macosx_14_0_arm64", "macosx_14_0_x86_64")


def prepare(for_development: bool) -> None:
    """Install unless this very pyproject.toml was installed from this very folder."""
    fingerprint = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    stamps = [ENVIRONMENT / "installed-dev"] + ([] if for_development else [ENVIRONMENT / "installed"])
    if any(stamp.exists() and stamp.read_text() == fingerprint for stamp in stamps):
        return
    print(f"Installing into {ENVIRONMENT}; this takes a minute or two, once.", file=sys.stderr, flush=True)
    if not any(PROGRAMS.glob("pip*")) and subprocess.call([sys.executable, "-m", "venv", str(ENVIRONMENT)]):
        sys.exit("Could not make the environment. On Debian or Ubuntu: sudo apt-get install python3-venv")
    target = ".[dev]" if for_development else "."
    if subprocess.call([PYTHON, "-m", "pip", "install", "--quiet", "-e", target], cwd=ROOT, stdout=sys.stderr):
        sys.exit("The installation failed; pip's message is above.")
    stamps[-1].write_text(fingerprint)


def development_commands(task: str, arguments: "list[str]") -> "list[list[str]]":
    extras = [each for each in arguments[1:] if task == "bench" and (each.isdecimal() or Path(each).is_dir())]
    arguments = [each for each in arguments if each not in extras]
    extras = [each if each.isdecimal() else str(Path(each).resolve()) for each in extras]
    benchmarks = sorted((ROOT / "tests" / "benchmarks").glob("bench_*.py"))
    chosen = [path for path in benchmarks if not arguments or path.stem[len("bench_") :] in arguments]
    if task == "bench" and len(chosen) < len(set(arguments)):
        sys.exit("The benchmarks are: " + ", ".join(path.stem[len("bench_") :] for path in benchmarks))
    find_wheels = ["install", "--quiet", "--dry-run", "--only-binary=:all:", "--target", str(ENVIRONMENT / "unused")]
    return {
        "test": [[PYTHON, "-m", "pytest", *arguments]],
        "bench": [[PYTHON, str(path), *extras] for path in chosen],
        "screenshots": [[PYTHON, str(ROOT / "tests" / "screenshots.py"), *arguments]],
        "wheels": [[PYTHON, "-m", "pip", *find_wheels, "--platform", each, "."] for each in PLATFORMS],
        "check": [
            [PYTHON, "-m", "ruff", "check", "."],
            [PYTHON, "-m", "ruff", "format", "--check", "."],
            *([PYTHON, "-m", "pyright", "--pythonplatform", system] for system in ("Linux", "Windows")),
            [str(PROGRAMS / "lint-imports")],
        ],
    }[task]


def main(arguments: "list[str]") -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("Loomwave needs Python {}.{} or newer.".format(*OLDEST_PYTHON))
    for_development = bool(arguments) and arguments[0] in ("test", "check", "bench", "screenshots", "wheels")
    prepare(for_development)
    if for_development:
        statuses = [subprocess.call(line, cwd=ROOT) for line in development_commands(arguments[0], arguments[1:])]
        return next((status for status in statuses if status), 0)
    command = [PYTHON, "-m", "loomwave.app.cli", *arguments]
    if os.name != "nt":
        os.execv(PYTHON, command)
    return subprocess.call(command)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
