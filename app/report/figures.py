"""Plots as figures one journal column wide, drawn with matplotlib."""

import io
import itertools
import re
import textwrap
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
    "svg.fonttype": "none",
    "svg.hashsalt": "loomwave",
}
_SIZE_INCHES = (3.5, 2.75)
_DPI = 300
_LEGEND_CHARACTERS = 62


def render(plot: Plot, mark: str, formats: Sequence[Format] = ("svg",)) -> list[bytes]:
    """The figure in each format. `mark` is drawn into it, so that it goes wherever the figure goes."""
    # Checking a plan imports this package, and should not wait for matplotlib.
    from matplotlib import style

    with style.context(["default", _STYLE]), warnings.catch_warnings():
        # A name may be in a script that the font lacks. In SVG it stays text, which the viewer draws.
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not support")
        figure = _draw(plot, mark)
        figure.get_layout_engine().execute(figure)
        figure.set_layout_engine(None)
        return [_saved(figure, each, mark) for each in formats]


def _saved(figure: Any, file_format: Format, mark: str) -> bytes:
    file = io.BytesIO()
    if file_format == "png":
        figure.savefig(file, format="png", dpi=_DPI, metadata={"Software": None, "Comment": mark})
        return file.getvalue()
    figure.savefig(file, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type")))
    # A hundredth of a point is finer than any print, and makes the paths a third smaller.
    return re.sub(rb'<path d="[^"]*"', lambda path: re.sub(rb"(\.\d\d)\d+", rb"\1", path[0]), file.getvalue())


def _draw(plot: Plot, mark: str) -> Any:
    from matplotlib.figure import Figure

    figure = Figure(_SIZE_INCHES, layout="constrained")
    axes = figure.add_subplot()
    axes.set_title(_wrapped(plot.title, 44, 2))
    if mark:
        figure.suptitle(mark, color=_ALERT, fontsize=6.5, fontweight="bold", x=0.99, ha="right")
    if plot.smith:
        _draw_smith_grid(axes)
    else:
        axes.set(xlabel=_wrapped(plot.x_label, 50, 1), ylabel=_wrapped(plot.y_label, 36, 1))
        axes.grid(plot.image is None)
        axes.locator_params(nbins=6)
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
    if entries:
        labels = [_wrapped(label, 50, 1) for label in entries]
        in_one_row = sum(len(label) + 7 for label in labels) <= _LEGEND_CHARACTERS
        columns = len(labels) if in_one_row else max(_LEGEND_CHARACTERS // (max(map(len, labels)) + 7), 1)
        legend = figure.legend(list(entries.values()), ["-"] * len(labels), loc="outside lower center", ncols=columns)
        # Set afterwards, since matplotlib may drop a label that starts with an underscore.
        for text, label in zip(legend.get_texts(), labels, strict=True):
            text.set_text(label)
    return figure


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
