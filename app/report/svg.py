"""The elements of an SVG drawing, as text. Lengths are in points."""

import base64
import io
from html import escape
from typing import Any

import numpy as np

from ...simulators.em.arrays import Reals
from .parts import printable


def tag(name: str, inside: str = "", /, **attributes: Any) -> str:
    written = (
        f' {key.replace("_", "-")}="{format(value, ".2f" if isinstance(value, float) else "")}"'
        for key, value in attributes.items()
    )
    return f"<{name}{''.join(written)}>{inside}</{name}>\n"


def text(words: str, x: float, y: float, anchor: str = "middle", *, upright: bool = False, **look: Any) -> str:
    look |= {"transform": f"rotate(-90 {x:.2f} {y:.2f})"} if upright else {}
    return tag("text", escape(printable(words)), x=x, y=y, text_anchor=anchor, **look) if words else ""


def line(x: Any, y: Any, colour: str, width: float, **look: Any) -> str:
    """It breaks at each NaN. Points that would not show are left out."""
    from matplotlib.path import Path

    path = Path(np.column_stack([x, y]).astype(float))
    path.simplify_threshold = 0.1
    path = path.cleaned(remove_nans=True, simplify=True)
    moves = {Path.MOVETO: "M", Path.LINETO: "L"}
    steps = zip(np.asarray(path.codes).tolist(), np.asarray(path.vertices).tolist(), strict=True)
    way = "".join(f"{moves[code]}{x:.2f} {y:.2f}" for code, (x, y) in steps if code in moves)
    return tag("path", d=way, fill="none", stroke=colour, stroke_width=width, **look)


def band(x: Reals, low: Reals, high: Reals, colour: str) -> str:
    known = np.flatnonzero(np.isfinite(x + low + high))
    outlines = (
        zip(x[np.r_[run, run[::-1]]].tolist(), np.r_[low[run], high[run[::-1]]].tolist(), strict=True)
        for run in np.split(known, np.flatnonzero(np.diff(known) > 1) + 1)
        if len(run)
    )
    way = "".join("M" + " ".join(f"{x:.1f} {y:.1f}" for x, y in outline) + "Z" for outline in outlines)
    return tag("path", d=way, fill=colour, opacity=0.18)


def picture(shades: Reals, **place: float) -> str:
    """Of values from 0 to 1, shaped (x, y) with y upwards. NaN is clear."""
    import PIL.Image
    from matplotlib import colormaps

    file = io.BytesIO()
    PIL.Image.fromarray(colormaps["cividis"](shades.T[::-1], bytes=True)).save(file, "png")
    address = {"xlink:href": "data:image/png;base64," + base64.b64encode(file.getvalue()).decode()}
    return tag("image", "", **address, **place, preserveAspectRatio="none", style="image-rendering:pixelated")


def drawing(inside: str, width: float, height: float, **look: Any) -> bytes:
    names = {"xmlns": "http://www.w3.org/2000/svg", "xmlns:xlink": "http://www.w3.org/1999/xlink"}
    size = {"width": f"{width}pt", "height": f"{height}pt", "viewBox": f"0 0 {width} {height}"}
    return tag("svg", tag("rect", width=width, height=height, fill="#fff") + inside, **names, **size, **look).encode()
