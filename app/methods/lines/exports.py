"""A line result's curves as CSV, and its de-embedded section as Touchstone."""

import csv
import io
import math
from pathlib import Path

import numpy as np

from ....calibration.lines import LineResult
from ....calibration.lines.band import Reason
from ...files.atomic import write_atomically
from ...files.marks import SIMULATED_MARK
from ...files.traces import network_of, write_trace


def write_line_curves(path: Path, result: LineResult, simulated: bool) -> None:
    columns = {
        key + suffix: values
        for key, curve in result.curves.items()
        for suffix, values in (
            ("", curve.raw),
            ("_u", curve.u),
            ("_smoothed", curve.smoothed),
            ("_fitted", curve.fitted),
        )
        if values is not None
    }
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(["frequency_hz", *columns, "left_out", "simulated"])
    codes = [reason.code if reason else "" for reason in Reason]
    for frequency, values, reason in zip(
        result.usable.frequency_hz.tolist(),
        np.transpose(list(columns.values())).tolist(),
        result.usable.reasons,
        strict=True,
    ):
        cells = (f"{value:.8g}" if math.isfinite(value) else "" for value in values)
        writer.writerow([frequency, *cells, codes[reason], str(simulated).lower()])
    write_atomically(path, text.getvalue())


def write_line_section(path: Path, result: LineResult, simulated: bool) -> None:
    """The length by which the lines differ, with no connectors, at the usable points."""
    used, fit, span = result.usable.mask, result.fit, result.lines.span
    through = np.exp(-result.propagation.gamma[used] * span)
    impedance, stated = 1.0, "Its value is unknown without the line's dimensions, so R is given as 1."
    if fit:
        impedance = round(float(fit.model.strip.mode(result.at_hz, *fit.model.media(*fit.values)).impedance.real), 2)
        stated = f"R is its modelled value at {result.at_hz:g} Hz, {impedance:g} ohm; it was not measured."
    notes = [
        *[SIMULATED_MARK] * simulated,
        f"{span * 1e3:g} mm of line, de-embedded by Loomwave.",
        "The reference impedance is the line's own characteristic impedance, so S11 and S22 are zero.",
        stated,
    ]
    write_trace(
        path, network_of(result.usable.frequency_hz[used], through[:, None, None] * np.eye(2)[::-1], impedance), notes
    )
