"""A patch as an SVG at full size, to print or to send to a cutter."""

from xml.sax.saxutils import escape

from ....simulators.em import PatchGeometry
from ...units import MM

_BORDER_MM = 10
_RULER_MM = 50


def format_cutting_pattern(geometry: PatchGeometry, caption: str) -> str:
    """One user unit is one millimetre. The feed points down."""
    board_width, board_length = geometry.ground_width / MM, geometry.ground_length / MM
    width, height = max(board_width, 90) + 2 * _BORDER_MM, board_length + 2 * _BORDER_MM + 16
    centre, foot = width / 2, _BORDER_MM + board_length
    points = " ".join(f"{centre + y / MM:.3f},{foot - x / MM:.3f}" for x, y in outline_of(geometry))
    return f"""<svg xmlns="http://www.w3.org/2000/svg" width="{width:.3f}mm" height="{height:.3f}mm" \
viewBox="0 0 {width:.3f} {height:.3f}">
<g fill="none" stroke-width="0.15">
<rect id="board" x="{centre - board_width / 2:.3f}" y="{_BORDER_MM}" width="{board_width:.3f}" \
height="{board_length:.3f}" stroke="#0072b2"/>
<polygon id="patch" points="{points}" stroke="black"/>
<path id="ruler" d="M{_BORDER_MM} {foot + 6:.3f}v2h{_RULER_MM}v-2" stroke="black"/>
</g>
<g font-family="sans-serif" font-size="2.6">
<text x="{_BORDER_MM}" y="{foot + 12:.3f}">Print at 100 %: the bar above must measure {_RULER_MM} mm.</text>
<text x="{_BORDER_MM}" y="{foot + 16:.3f}">Black: the patch. Blue: substrate and ground.</text>
<text x="{_BORDER_MM}" y="{foot + 20:.3f}">{escape(caption)}</text>
</g>
</svg>
"""


def outline_of(geometry: PatchGeometry) -> list[tuple[float, float]]:
    """From the launch round the metal, as (along the feed, across it)."""
    near, feed, side = geometry.feed_length, geometry.feed_width / 2, geometry.width / 2
    inner, slot = near + geometry.inset_depth, feed + geometry.inset_gap
    inset = [(inner, feed), (inner, slot), (near, slot)] if geometry.inset_depth else [(near, feed)]
    half = [(0, feed), *inset, (near, side), (near + geometry.length, side)]
    return [*half, *((x, -y) for x, y in reversed(half))]
