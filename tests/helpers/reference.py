"""Data with known answers."""

import json
from pathlib import Path

import pytest

from loomwave.app.files import read_trace
from loomwave.calibration.lines import LineSet

ROOT = Path(__file__).resolve().parents[2]
FULLWAVE = ROOT / "tests" / "data" / "fullwave"
SHARED = ROOT.parent / "shared" / "reference"


def shared(relative):
    """Other people's files, which may not be copied into the project."""
    path = SHARED / relative
    if not path.exists():
        pytest.skip(f"the third-party reference data are not beside the checkout ({relative})")
    return path


def truth(name):
    return json.loads((FULLWAVE / f"{name}.json").read_text())


def fullwave_lines(name):
    known = truth(f"line_{name}")
    lines = LineSet(
        tuple(length * 1e-3 for length in known["lengths_mm"]),
        tuple(width * 1e-3 for width in known["widths_mm"]),
        known["height_mm"] * 1e-3,
    )
    return [read_trace(FULLWAVE / f"line_{name}_{which}.s2p") for which in ("long", "short")], lines, known
