"""An error surface with its trials."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...calibration.kriging import Range, Trial
from ...calibration.surface import ErrorSurface
from .elements import Curve, Image, Plot


def loss_axis(step: int) -> str:
    return "tanδ" if step == 1 else "Rs (Ω/sq)"


def surface_plot(surface: ErrorSurface, step: int) -> Plot:
    across, up = surface.ranges
    scale = np.log10 if up.logarithmic else np.asarray
    y_range = (float(scale(up.low)), float(scale(up.high)))
    image = Image("log10 error", surface.log_error, (across.low, across.high), y_range)
    return Plot(
        f"Error ({surface.method})",
        "εr",
        "log10 " * up.logarithmic + loss_axis(step),
        trial_curves(surface.trials, up.logarithmic),
        y_range=y_range,
        x_range=(across.low, across.high),
        image=image if np.isfinite(surface.log_error).any() else None,
    )


def search_plot(trials: Sequence[Trial], step: int, *, logarithmic: bool) -> Plot:
    """While a search goes on: over the box that its trials span so far."""
    title = f"Error after {len(trials)} trials"
    known = [trial for trial in trials if np.isfinite(trial.error)]
    low, high = (pick([trial.point for trial in known] or [(0, 0)], axis=0) for pick in (np.min, np.max))
    if (low < high).all():
        surface = ErrorSurface.between(known, (Range(low[0], high[0]), Range(low[1], high[1], logarithmic)))
        return replace(surface_plot(surface, step), title=title, x_range=None, y_range=None)
    curves = trial_curves(known, logarithmic) if known else ()
    return Plot(title, "εr", "log10 " * logarithmic + loss_axis(step), curves)


def trial_curves(trials: Sequence[Trial], logarithmic: bool) -> tuple[Curve, ...]:
    x, y = np.transpose([trial.point for trial in trials])
    y = np.log10(y) if logarithmic else y
    best = [int(np.nanargmin([trial.error for trial in trials]))]
    return Curve("trials", x, y, "points"), Curve("best", x[best], y[best], "points")
