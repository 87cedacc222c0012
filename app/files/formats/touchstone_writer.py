"""Writing Touchstone. scikit-rf's writer is not used, since it lets a comment's text pass for a keyword."""

import re
from collections.abc import Sequence

import numpy as np
from skrf import Network

from ..marks import marks_of
from ..reference_impedance import in_standard_reference, single_reference


def format_touchstone(network: Network, comments: Sequence[str] = ()) -> str:
    """Touchstone 1 with every digit, so that reading it back gives the same numbers.

    A reference that one real R cannot state is renormalised to 50 ohm.
    """
    comments = [*(mark for mark in marks_of(network) if mark not in comments), *comments]
    if single_reference(network) is None:
        network, comments = in_standard_reference(network), [*comments, "Renormalised to 50 ohm"]
    # The mark after "!" keeps a user's text from being taken for a keyword comment, such as HFSS's "! Gamma".
    lines = ["!: " + re.sub(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]", " ", comment) for comment in comments]
    lines.append(f"# Hz S RI R {network.z0[0, 0].real:.17g}")
    ports = network.nports
    s = network.s.transpose(0, 2, 1) if ports == 2 else network.s
    values = np.ascontiguousarray(s, dtype=complex).view(float).reshape(len(s), ports if ports > 2 else 1, -1)
    for frequency, rows in zip(network.f.tolist(), values.tolist(), strict=True):
        parts = (" ".join(map(repr, row[first : first + 8])) for row in rows for first in range(0, len(row), 8))
        lines.append(f"{frequency!r} " + "\n ".join(parts))
    return "\n".join(lines) + "\n"
