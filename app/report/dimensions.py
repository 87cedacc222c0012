"""Dimensions that look like slips of the pen."""

import statistics
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from ...calibration import Finding
from ...calibration.study import far_from_siblings
from ..project import Sample
from ..units import MM


class _Leeway(NamedTuple):
    """How far from its siblings' a dimension may lie: a share of it, and in any case `floor` metres."""

    share: float
    floor: float


_HAND_CUT = _Leeway(0.1, 1.5 * MM)
_GROUND = _Leeway(0.35, 1.5 * MM)  # cut from whatever cloth is left
_HEIGHT = _Leeway(0.15, 0.1 * MM)
_FOIL = _Leeway(1.0, 0.2 * MM)  # foil and fabric differ
_PATCH = {
    "length": ("patch length", _HAND_CUT),
    "width": ("patch width", _HAND_CUT),
    "ground_length": ("ground length", _GROUND),
    "ground_width": ("ground width", _GROUND),
    "height": ("height", _HEIGHT),
}


def label_key(label: str) -> str:
    """Labels that differ only in letter case or spacing name the same thing."""
    return " ".join(label.casefold().split())


def dimension_findings(samples: Iterable[Sample]) -> list[Finding]:
    """A `dimension-questioned` warning for each dimension that lies far from its siblings'.

    Siblings are the samples of one kind and one stated material, whatever their conductor. A sample's dimensions are
    in metres; the messages give millimetres.
    """
    siblings: dict[tuple[str, str, str, _Leeway], list[tuple[Sample, float]]] = {}
    for sample in samples:
        if material := label_key(sample.material):
            for name, metres, leeway in _sizes(sample.dimensions):
                siblings.setdefault((sample.kind, material, name, leeway), []).append((sample, metres))
    findings = []
    for (_, _, name, leeway), members in siblings.items():
        values = [metres for _, metres in members]
        far = far_from_siblings(values, *leeway)
        usual = [metres / MM for index, metres in enumerate(values) if index not in far]
        for sample, metres in (members[index] for index in far):
            message = (
                f"'{sample.name}' has a {name} of {metres / MM:g} mm, where {len(usual)} other {sample.material} "
                f"samples have about {statistics.median(usual):.4g} mm. Is it a slip? Measure it again."
            )
            findings.append(Finding("dimension-questioned", message))
    return findings


def _sizes(dimensions: Mapping[str, Any]) -> Iterator[tuple[str, float, _Leeway]]:
    for key, metres in (dimensions.get("geometry") or {}).items():
        name, leeway = _PATCH.get(key, (key.replace("_", " "), _HAND_CUT))
        yield name, metres, leeway
    lengths = sorted(dimensions.get("lengths") or ())
    for rank, metres in enumerate(lengths):
        which = ("short line", "long line")[rank] if len(lengths) == 2 else f"line {rank + 1} of {len(lengths)}"
        yield f"length ({which})", metres, _HAND_CUT
    for metres in dict.fromkeys(dimensions.get("widths") or ()):
        yield "line width", metres, _HAND_CUT
    for key, leeway in (("height", _HEIGHT), ("thickness", _FOIL)):
        if dimensions.get(key):
            yield key, dimensions[key], leeway
