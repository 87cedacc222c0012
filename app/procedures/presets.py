"""Known values as the text that an operator would type, for plans, replays and the demo."""

from collections.abc import Sequence

from ...drivers import SweepSettings
from ..project import Sample
from ..units import MM
from .antenna import OTHER, PATCH


def _mm(metres: float) -> str:
    return f"{metres / MM:.12g}"


def sample_presets(sample: Sample) -> dict[str, str]:
    sizes = sample.dimensions
    typed = {"name": sample.name, "notes": sample.notes, "material": sample.material, "made_of": sample.conductor}
    if sample.kind == "lines":
        widths = sizes["widths"] * (len(sizes["lengths"]) // len(sizes["widths"]))
        long, *between, short = sorted(zip(sizes["lengths"], widths, strict=True), reverse=True)
        typed |= {
            "long_length": _mm(long[0]),
            "long_width": _mm(long[1]),
            "short_length": _mm(short[0]),
            "short_width": _mm(short[1]),
        }
        # In their given order, since a line's number is part of its role.
        more = (line for line in zip(sizes["lengths"], widths, strict=True) if line in between)
        typed["more_lines"] = "; ".join(f"{_mm(length)}x{_mm(width)}" for length, width in more)
        return typed | {"height": _mm(sizes["height"]), "thickness": _mm(sizes["thickness"])}
    geometry = sizes.get("geometry") or {}
    if caps := sizes.get("caps"):
        typed["caps"] = "; ".join("x".join(map(_mm, (*cap["across"], cap["height"]))) for cap in caps)
    return typed | {"kind": PATCH if geometry else OTHER} | {key: _mm(size) for key, size in geometry.items()}


def sweep_presets(settings: SweepSettings, ports: Sequence[int]) -> dict[str, str]:
    given = {key: repr(value) for key, value in vars(settings).items() if value is not None}
    return given | {"ports": ",".join(map(str, ports))}
