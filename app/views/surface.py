"""An error surface with its samples."""

from collections.abc import Sequence

import numpy as np

from ...calibration.kriging import Sample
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
        sample_curves(surface.samples, up.logarithmic),
        y_range=y_range,
        x_range=(across.low, across.high),
        image=Image("log10 error", surface.log_error, (across.low, across.high), y_range),
    )


def sample_curves(samples: Sequence[Sample], logarithmic: bool) -> tuple[Curve, ...]:
    x, y = np.transpose([sample.point for sample in samples])
    y = np.log10(y) if logarithmic else y
    best = [int(np.nanargmin([sample.error for sample in samples]))]
    return Curve("samples", x, y, "points"), Curve("best", x[best], y[best], "points")
