"""Dimensions that look like slips of the pen."""

import statistics
from collections.abc import Iterable

from ...calibration import Finding
from ...calibration.study import far_from_siblings
from ..bench.method import Leeway
from ..methods.catalog import METHODS
from ..project import Sample
from ..units import MM


def label_key(label: str) -> str:
    """Labels that differ only in letter case or spacing name the same thing."""
    return " ".join(label.casefold().split())


def dimension_findings(samples: Iterable[Sample]) -> list[Finding]:
    """A `dimension-questioned` warning for each dimension that lies far from its siblings'.

    Siblings are the samples of one kind and one stated material, whatever their conductor. A sample's dimensions are
    in metres; the messages give millimetres.
    """
    siblings: dict[tuple[str, str, str, Leeway], list[tuple[Sample, float]]] = {}
    for sample in samples:
        if (material := label_key(sample.material)) and sample.kind in METHODS:
            for name, metres, leeway in METHODS[sample.kind].compared_sizes(sample.dimensions):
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
