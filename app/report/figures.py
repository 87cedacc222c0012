"""Plots as figures one journal column wide, drawn with matplotlib."""

import functools
import io
import itertools
import math
import re
import textwrap
import threading
import warnings
from collections.abc import Sequence
from typing import Any, Literal

import numpy as np

from ..views.elements import Curve, Image, Plot
from ..views.traces import smith_grid
from .parts import printable

Format = Literal["svg", "png"]

_INK, _RULE, _LEFT_OUT, _ALERT = "#1c2430", "#d3d9e2", "#e4e6ea", "#b3261e"
# Okabe and Ito's, which colour-blind readers can tell apart.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")
_MARKERS = "osD^v"
_LINES: dict[str, dict[str, Any]] = {
    "line": {"linewidth": 1.1},
    "dashed": {"linewidth": 1.1, "linestyle": "--"},
    "dotted": {"linewidth": 0.9, "linestyle": ":"},
    "faint": {"linewidth": 0.6, "alpha": 0.5, "zorder": 1.8},
}
_STYLE = {
    "font.size": 7.5,
    "font.sans-serif": ["DejaVu Sans", "Arial"],
    "text.parse_math": False,
    "axes.titlesize": 8.5,
    "axes.titley": 1.0,
    "axes.linewidth": 0.6,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": _RULE,
    "grid.linewidth": 0.4,
    "legend.fontsize": 7,
    "legend.frameon": False,
    "legend.columnspacing": 1.0,
    "legend.handlelength": 1.8,
    "legend.handletextpad": 0.5,
    "legend.borderpad": 0.1,
    "legend.borderaxespad": 0.3,
    "svg.fonttype": "none",
    "svg.hashsalt": "loomwave",
}
# In points: the figure, a line of text, and a digit.
_WIDTH, _HEIGHT, _LINE, _DIGIT = 252, 198, 10.5, 4.8
_DPI = 300
_LEGEND_CHARACTERS = 62
_ONE_AT_A_TIME = threading.Lock()  # the style and the axes are shared


def render(plot: Plot, mark: str, formats: Sequence[Format] = ("svg",)) -> list[bytes]:
    """The figure in each format. `mark` is drawn into it, so that it goes wherever the figure goes."""
    # Checking a plan imports this package, and should not wait for matplotlib.
    from matplotlib import style

    with _ONE_AT_A_TIME, style.context(["default", _STYLE]), warnings.catch_warnings():
        # A name may be in a script that the font lacks. In SVG it stays text, which the viewer draws.
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not support")
        figure = _draw(plot, mark)
        return [_saved(figure, each, mark) for each in formats]


def _saved(figure: Any, file_format: Format, mark: str) -> bytes:
    file = io.BytesIO()
    if file_format == "png":
        figure.savefig(file, format="png", dpi=_DPI, metadata={"Software": None, "Comment": mark})
        return file.getvalue()
    figure.savefig(file, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
    # A hundredth of a point is finer than any print, and makes the paths a third smaller.
    return re.sub(rb'<path d="[^"]*"', lambda path: re.sub(rb"(\.\d\d)\d+", rb"\1", path[0]), file.getvalue())


def _new_axes() -> Any:
    from matplotlib.figure import Figure

    return Figure((_WIDTH / 72, _HEIGHT / 72)).add_axes((0, 0, 1, 1))


# To make axes and their ticks takes as long as to draw them.
_shared_axes = functools.cache(_new_axes)


def _emptied(axes: Any) -> Any:
    """`clear` would throw the ticks away."""
    drawn = (axes.lines, axes.collections, axes.patches, axes.texts)
    for artist in list(itertools.chain(*drawn, axes.figure.legends, axes.figure.texts)):
        artist.remove()
    axes.containers.clear()
    axes.relim()
    axes.set(xlim=(0, 1), ylim=(0, 1), xmargin=0.05, autoscale_on=True)
    axes.locator_params(nbins=6, integer=False)
    axes.set_axis_on()
    return axes


def _draw(plot: Plot, mark: str) -> Any:
    axes = _emptied(_new_axes() if plot.image else _shared_axes())  # a colour bar does not come off cleanly
    figure, title = axes.figure, _wrapped(plot.title, 44, 2)
    axes.set_title(title)
    figure.text(0.99, 0.99, mark, color=_ALERT, fontsize=6.5, fontweight="bold", ha="right", va="top")
    if plot.smith:
        _draw_smith_grid(axes)
    else:
        axes.set(xlabel=_wrapped(plot.x_label, 50, 1), ylabel=_wrapped(plot.y_label, 36, 1))
        axes.grid(plot.image is None)
        axes.margins(x=0.03 if any(curve.style == "points" for curve in plot.curves) else 0)
    if plot.image:
        _draw_image(figure, axes, plot.image)
    entries = _draw_curves(axes, plot)
    for span in plot.shaded:
        entries["left out"] = axes.axvspan(*span, color=_LEFT_OUT, linewidth=0.3, zorder=0)
    axes.set_aspect("equal" if plot.to_scale else "auto")
    for limits, set_limits in ((plot.x_range, axes.set_xlim), (plot.y_range, axes.set_ylim)):
        if limits and limits[0] != limits[1]:
            set_limits(limits)
    legend_rows = _draw_legend(figure, entries) if entries else 0
    _place(axes, plot, len(title.splitlines()) + bool(mark), legend_rows)
    return figure


def _draw_legend(figure: Any, entries: dict[str, Any]) -> int:
    """Returns its count of rows."""
    labels = [_wrapped(label, 50, 1) for label in entries]
    in_one_row = sum(len(label) + 7 for label in labels) <= _LEGEND_CHARACTERS
    columns = len(labels) if in_one_row else max(_LEGEND_CHARACTERS // (max(map(len, labels)) + 7), 1)
    legend = figure.legend(list(entries.values()), ["-"] * len(labels), loc="lower center", ncols=columns)
    # Set afterwards, since matplotlib may drop a label that starts with an underscore.
    for text, label in zip(legend.get_texts(), labels, strict=True):
        text.set_text(label)
    return math.ceil(len(labels) / columns)


def _place(axes: Any, plot: Plot, lines_above: int, legend_rows: int) -> None:
    """Margins from counts of lines and digits. To let matplotlib measure the text takes longer than the drawing."""
    from matplotlib.transforms import offset_copy

    top, bottom, left, right = 8 + _LINE * lines_above, min(4 + _LINE * legend_rows, _HEIGHT / 2), 10, 10
    if not plot.smith:
        numbers = axes.yaxis.get_major_formatter().format_ticks(axes.yaxis.get_majorticklocs())
        beside = 12 + _DIGIT * max(map(len, numbers), default=0)
        axes.xaxis.set_label_coords(0.5, 0, offset_copy(axes.transAxes, axes.figure, y=-18, units="points"))
        axes.yaxis.set_label_coords(0, 0.5, offset_copy(axes.transAxes, axes.figure, x=-beside, units="points"))
        left, bottom, right = beside + _LINE + 2, bottom + 28, 62 if plot.image else 12
    axes.set_position((left / _WIDTH, bottom / _HEIGHT, 1 - (left + right) / _WIDTH, 1 - (top + bottom) / _HEIGHT))


def _wrapped(text: str, width: int, lines: int) -> str:
    return textwrap.fill(printable(text), width, max_lines=lines, placeholder="…")


def _draw_curves(axes: Any, plot: Plot) -> dict[str, Any]:
    """Curves with one label share a colour and an entry in the legend."""
    labels = dict.fromkeys(curve.label for curve in plot.curves if curve.label)
    colours = ("#ffffff", *_COLOURS[1:]) if plot.image else _COLOURS
    looks = dict(zip(labels, zip(itertools.cycle(colours), itertools.cycle(_MARKERS)), strict=False))
    entries: dict[str, Any] = {}
    for curve in plot.curves:
        drawn = _draw_curve(axes, curve, *looks.get(curve.label, (_INK, "o")))
        if curve.label:
            entries.setdefault(curve.label, drawn)
    return entries


def _draw_curve(axes: Any, curve: Curve, colour: str, marker: str) -> Any:
    if curve.style != "points":
        if curve.u is not None:
            axes.fill_between(curve.x, curve.y - curve.u, curve.y + curve.u, color=colour, alpha=0.18, linewidth=0)
        return axes.plot(curve.x, curve.y, color=colour, **_LINES[curve.style])[0]
    if curve.u is not None:
        axes.errorbar(curve.x, curve.y, curve.u, fmt="none", ecolor=colour, elinewidth=0.8, capsize=2)
        axes.locator_params("x", integer=bool(np.all(curve.x % 1 == 0)), nbins=12)
    look = {"markersize": 3.8, "markeredgecolor": _INK, "markeredgewidth": 0.4, "zorder": 3}
    return axes.plot(curve.x, curve.y, marker, color=colour, **look)[0]


def _draw_image(figure: Any, axes: Any, image: Image) -> None:
    extent = (*image.x_range, *image.y_range)
    drawn = axes.imshow(image.values.T, origin="lower", extent=extent, cmap="cividis", interpolation="none")
    bar = figure.colorbar(drawn, cax=axes.inset_axes((1.04, 0, 0.05, 1)), label=_wrapped(image.label, 36, 1))
    bar.ax.locator_params(nbins=5)


def _draw_smith_grid(axes: Any) -> None:
    axes.set_axis_off()
    axes.plot(*smith_grid(), color="#bcc3ce", linewidth=0.4, zorder=0)
    look = {"fontsize": 5.5, "color": "#566173"}
    for step in (0.2, 0.5, 1, 2, 5):
        axes.text((step - 1) / (step + 1), 0.01, f"{step:g}", ha="right", va="bottom", **look)
        for sign, reactance in (("+", step), ("−", -step)):
            rim = 1.13 * (1j * reactance - 1) / (1j * reactance + 1)
            axes.text(rim.real, rim.imag, f"{sign}j{step:g}", ha="center", va="center", **look)
    axes.update_datalim([(-1.1, -1.1), (1.1, 1.1)])
