"""Running the command line."""

import json
import subprocess
import sys
from contextlib import contextmanager

from typer.testing import CliRunner

from loomwave.app.cli.commands import app

LOOMWAVE = [sys.executable, "-m", "loomwave.app.cli"]


def run(*arguments, typed=None):
    return CliRunner().invoke(app, list(map(str, arguments)), input=typed, catch_exceptions=False)


def run_json(*arguments):
    done = run(*arguments, "--json")
    assert done.exit_code == 0, done.output
    return json.loads(done.stdout)


def refusal(*arguments, status=2):
    done = run(*arguments)
    assert done.exit_code == status, done.output
    return done.stderr


def codes(answer):
    return [warning["code"] for warning in answer["warnings"]]


@contextmanager
def served(*arguments):
    """`loomwave sim` in a process of its own; yields its resource and the process."""
    command = [*LOOMWAVE, "sim", "--port", "0", *map(str, arguments)]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process.stdout.readline().strip(), process
        finally:
            process.terminate()
