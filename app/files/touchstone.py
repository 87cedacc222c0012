"""Touchstone text. scikit-rf parses it from memory: given a path, it would first try to unpickle the file."""

import io
import re
import warnings
from collections.abc import Sequence

import numpy as np
from skrf import Frequency, Network
from skrf.io.touchstone import Touchstone

from ..errors import InputError


def parse_touchstone(text: str, file_name: str) -> Network:
    if not re.search(r"^\s*#", text, re.MULTILINE):
        raise InputError("it has no Touchstone option line (such as '# GHz S RI R 50'), so its units are unknown")
    stream = io.StringIO(text)
    stream.name = file_name
    try:
        with warnings.catch_warnings(action="error"):
            parsed = Touchstone(stream)
    except Exception as error:  # the parser lets whatever it trips over escape
        raise InputError(f"it is not valid Touchstone, or is cut short ({error})") from error
    if parsed.parameter != "s":
        raise InputError(f"it holds {str(parsed.parameter).upper()}-parameters; save it as S-parameters")
    # The parser takes everything after a step down in frequency for noise data.
    if (parsed.noise is not None and parsed.noise.shape[1] != 5) or (np.diff(parsed.f) <= 0).any():
        raise InputError("its frequencies do not rise from line to line")
    if not len(parsed.f):
        raise InputError("it holds no data")
    if not (np.isfinite(parsed.f).all() and np.isfinite(parsed.s).all()):
        raise InputError("it holds values that are not numbers")
    return Network(frequency=Frequency.from_f(parsed.f, unit="Hz"), s=parsed.s, z0=parsed.z0)


def format_touchstone(network: Network, comments: Sequence[str] = ()) -> str:
    """Touchstone 1 with every digit, so that reading it back gives the same numbers."""
    # The mark after "!" keeps a user's text from being taken for a keyword comment, such as HFSS's "! Gamma".
    lines = ["!: " + re.sub(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]", " ", comment) for comment in comments]
    lines.append(f"# Hz S RI R {network.z0[0, 0].real:.17g}")
    ports = network.nports
    s = network.s.transpose(0, 2, 1) if ports == 2 else network.s
    values = np.ascontiguousarray(s, dtype=complex).view(float).reshape(len(s), ports if ports > 2 else 1, -1)
    for frequency, rows in zip(network.f.tolist(), values.tolist(), strict=True):
        parts = (" ".join(map(repr, row[first : first + 8])) for row in rows for first in range(0, len(row), 8))
        lines.append(f"{frequency!r} " + "\n ".join(parts))
    return "\n".join(lines) + "\n"
