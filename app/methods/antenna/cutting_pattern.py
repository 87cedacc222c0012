"""A patch as an SVG at full size, to print or to send to a cutter."""

from xml.sax.saxutils import escape

from ....simulators.em import ProbePatchGeometry
from ....simulators.em.patch_geometry import Patch
from ...units import MM
from ...views.sketch import rectangle

_BORDER_MM = 10
_RULER_MM = 50


def format_cutting_pattern(geometry: Patch, caption: str) -> str:
    """One user unit is one millimetre. The feed points down."""
    board_width, board_length = geometry.ground_width / MM, geometry.ground_length / MM
    width, height = max(board_width, 110) + 2 * _BORDER_MM, board_length + 2 * _BORDER_MM + 16
    centre, foot = width / 2, _BORDER_MM + board_length
    points = " ".join(f"{centre + y / MM:.3f},{foot - x / MM:.3f}" for x, y in outline_of(geometry))
    pin, key = "", "Black: the patch. Blue: substrate and ground."
    if isinstance(geometry, ProbePatchGeometry):
        y, radius = foot - pin_of(geometry) / MM, geometry.probe_diameter / MM / 2
        pin = (
            f'\n<circle id="pin" cx="{centre:.3f}" cy="{y:.3f}" r="{radius:.3f}" stroke="#d55e00"/>'
            f'\n<path d="M{centre - 3:.3f} {y:.3f}h6m-3 -3v6" stroke="#d55e00"/>'
        )
        key += " Red: the pin; clear the ground around it."
    return f"""<svg xmlns="http://www.w3.org/2000/svg" width="{width:.3f}mm" height="{height:.3f}mm" \
viewBox="0 0 {width:.3f} {height:.3f}">
<g fill="none" stroke-width="0.15">
<rect id="board" x="{centre - board_width / 2:.3f}" y="{_BORDER_MM}" width="{board_width:.3f}" \
height="{board_length:.3f}" stroke="#0072b2"/>
<polygon id="patch" points="{points}" stroke="black"/>{pin}
<path id="ruler" d="M{_BORDER_MM} {foot + 6:.3f}v2h{_RULER_MM}v-2" stroke="black"/>
</g>
<g font-family="sans-serif" font-size="2.6">
<text x="{_BORDER_MM}" y="{foot + 12:.3f}">Print at 100 %: the bar above must measure {_RULER_MM} mm.</text>
<text x="{_BORDER_MM}" y="{foot + 16:.3f}">{key}</text>
<text x="{_BORDER_MM}" y="{foot + 20:.3f}">{escape(caption)}</text>
</g>
</svg>
"""


def outline_of(geometry: Patch) -> list[tuple[float, float]]:
    """Round the metal, as (from the board's edge along the feed, across it)."""
    if isinstance(geometry, ProbePatchGeometry):
        return rectangle((geometry.ground_length - geometry.length) / 2, 0, geometry.length, geometry.width)
    near, feed, side = geometry.feed_length, geometry.feed_width / 2, geometry.width / 2
    inner, slot = near + geometry.inset_depth, feed + geometry.inset_gap
    inset = [(inner, feed), (inner, slot), (near, slot)] if geometry.inset_depth else [(near, feed)]
    half = [(0, feed), *inset, (near, side), (near + geometry.length, side)]
    return [*half, *((x, -y) for x, y in reversed(half))]


def pin_of(geometry: ProbePatchGeometry) -> float:
    """From the board's edge."""
    return (geometry.ground_length - geometry.length) / 2 + geometry.probe_inset
