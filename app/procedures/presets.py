"""Known values as the text that an operator would type, for plans, replays and the demo."""

from collections.abc import Mapping
from typing import Any

from ..methods.antenna.procedure import OTHER, PATCH
from ..project import Sample
from ..units import exact_millimetres


def sample_presets(sample: Sample) -> dict[str, str]:
    sizes = sample.dimensions
    typed = {"name": sample.name, "notes": sample.notes, "material": sample.material, "made_of": sample.conductor}
    if sample.kind == "lines":
        widths = sizes["widths"] * (len(sizes["lengths"]) // len(sizes["widths"]))
        long, *between, short = sorted(zip(sizes["lengths"], widths, strict=True), reverse=True)
        typed |= {
            "long_length": exact_millimetres(long[0]),
            "long_width": exact_millimetres(long[1]),
            "short_length": exact_millimetres(short[0]),
            "short_width": exact_millimetres(short[1]),
        }
        # In their given order, since a line's number is part of its role.
        more = (line for line in zip(sizes["lengths"], widths, strict=True) if line in between)
        typed["more_lines"] = "; ".join(
            f"{exact_millimetres(length)}x{exact_millimetres(width)}" for length, width in more
        )
        return typed | {
            "height": exact_millimetres(sizes["height"]),
            "thickness": exact_millimetres(sizes["thickness"]),
        }
    geometry = sizes.get("geometry") or {}
    if caps := sizes.get("caps"):
        typed["caps"] = "; ".join(map(cap_preset, caps))
    return (
        typed
        | {"kind": PATCH if geometry else OTHER}
        | {key: exact_millimetres(size) for key, size in geometry.items()}
    )


def cap_preset(cap: Mapping[str, Any]) -> str:
    return "x".join(map(exact_millimetres, (*cap["across"], cap["height"])))
