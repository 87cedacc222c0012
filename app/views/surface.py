"""An error surface with its trials."""

from collections.abc import Sequence

import numpy as np

from ...calibration.kriging import Trial
from ...calibration.surface import ErrorSurface
from .elements import Curve, Image, Plot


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


def trial_curves(trials: Sequence[Trial], logarithmic: bool) -> tuple[Curve, ...]:
    x, y = np.transpose([trial.point for trial in trials])
    y = np.log10(y) if logarithmic else y
    best = [int(np.nanargmin([trial.error for trial in trials]))]
    return Curve("trials", x, y, "points"), Curve("best", x[best], y[best], "points")
