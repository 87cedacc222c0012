"""A plot's numbers as a table, with every digit."""

import itertools
import math
from collections.abc import Iterator, Sequence

import numpy as np

from .elements import Image, Plot
from .traces import FREQUENCY_AXIS

Cell = str | float | None
Column = tuple[str, list[Cell]]


def data_rows(plot: Plot) -> list[Sequence[Cell]]:
    """The header first. A gap is an empty cell, and the plot's mark stands in each row, so that it survives sorting."""
    columns = [*_curve_columns(plot), *(_image_columns(plot, plot.image) if plot.image else ())]
    mark = [plot.mark] * bool(plot.mark)
    rows = itertools.zip_longest(*(cells for _, cells in columns))
    return [[*(title for title, _ in columns), *["Data"] * len(mark)], *([*row, *mark] for row in rows)]


def _curve_columns(plot: Plot) -> Iterator[Column]:
    """Curves that follow each other on the same points share their first column."""
    last = None
    for curve in plot.curves:
        name = f"{curve.label}: " * bool(curve.label)
        shared = curve.ghz if plot.smith else curve.x
        if shared is not None and (last is None or not np.array_equal(shared, last)):
            yield FREQUENCY_AXIS if plot.smith else plot.x_label, _cells(shared)
            if plot.shaded:
                yield "Left out", ["yes" if any(a <= x <= b for a, b in plot.shaded) else "no" for x in shared]
        last = shared
        if plot.smith:
            yield f"{name}real", _cells(curve.x)
        yield name + ("imaginary" if plot.smith else plot.y_label), _cells(curve.y)
        if curve.u is not None:
            yield f"{name}standard uncertainty", _cells(curve.u)


def _image_columns(plot: Plot, image: Image) -> Iterator[Column]:
    across, up = image.values.shape
    grid = np.meshgrid(np.linspace(*image.x_range, across), np.linspace(*image.y_range, up), indexing="ij")
    for title, values in zip((plot.x_label, plot.y_label, image.label), (*grid, image.values), strict=True):
        yield title, _cells(values)


def _cells(values: np.ndarray) -> list[Cell]:
    return [value if math.isfinite(value) else None for value in np.ravel(values).tolist()]
