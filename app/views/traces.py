"""Plots of S-parameters."""

import numpy as np
from skrf import Network

from ...simulators.em.arrays import Complexes, Reals
from ..units import GHZ
from .elements import Curve, Plot

FREQUENCY_AXIS = "Frequency (GHz)"
MAGNITUDE_AXIS = "Magnitude (dB)"


def decibels(values: Complexes) -> Reals:
    return 20 * np.log10(np.maximum(np.abs(values), 1e-10))


def trace_plot(network: Network, title: str = "Trace") -> Plot:
    ports = range(network.nports)
    curves = tuple(
        Curve(
            f"S{to + 1}{source + 1}",
            network.f / GHZ,
            decibels(network.s[:, to, source]),
            "dashed" if source else "line",
        )
        for source in ports
        for to in ports
    )
    return Plot(title, FREQUENCY_AXIS, MAGNITUDE_AXIS, curves)
