"""An error surface with its trials."""

from collections.abc import Sequence

import numpy as np
from scipy.interpolate import griddata
from scipy.spatial import QhullError

from ...calibration.kriging import Trial
from ...calibration.surface import ErrorSurface
from ...simulators.em.arrays import Reals
from .elements import Curve, Image, Plot

_PIXELS = 81


def loss_axis(step: int) -> str:
    return "tanδ" if step == 1 else "Rs (Ω/sq)"


def surface_plot(surface: ErrorSurface, step: int) -> Plot:
    across, up = surface.ranges
    scale = np.log10 if up.logarithmic else np.asarray
    y_range = (float(scale(up.low)), float(scale(up.high)))
    return Plot(
        f"Error ({surface.method})",
        "εr",
        "log10 " * up.logarithmic + loss_axis(step),
        trial_curves(surface.trials, up.logarithmic),
        y_range=y_range,
        x_range=(across.low, across.high),
        image=Image("log10 error", surface.log_error, (across.low, across.high), y_range),
    )


def search_plot(trials: Sequence[Trial], step: int, *, logarithmic: bool) -> Plot:
    """While a search goes on: straight lines between its trials so far, and nothing beyond them."""
    known = [trial for trial in trials if 0 <= trial.error < np.inf and (trial.point[1] > 0 or not logarithmic)]
    curves, image = (), None
    if known:
        curves = trial_curves(known, logarithmic)
        image = _between(curves[0], np.log10([max(trial.error, 1e-30) for trial in known])) if len(known) > 2 else None
    title = f"Error (between {len(trials)} trials so far)"
    return Plot(title, "εr", "log10 " * logarithmic + loss_axis(step), curves, image=image)


def _between(points: Curve, values: Reals) -> Image | None:
    x_range, y_range = ((float(axis.min()), float(axis.max())) for axis in (points.x, points.y))
    grid = np.meshgrid(np.linspace(*x_range, _PIXELS), np.linspace(*y_range, _PIXELS), indexing="ij")
    try:
        filled = griddata((points.x, points.y), values, tuple(grid), rescale=True)
    except QhullError:  # the trials lie on one line
        return None
    return Image("log10 error", filled, x_range, y_range) if np.isfinite(filled).any() else None


def trial_curves(trials: Sequence[Trial], logarithmic: bool) -> tuple[Curve, ...]:
    x, y = np.transpose([trial.point for trial in trials])
    y = np.log10(y) if logarithmic else y
    best = [int(np.nanargmin([trial.error for trial in trials]))]
    return Curve("trials", x, y, "points"), Curve("best", x[best], y[best], "points")
