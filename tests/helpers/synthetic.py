"""Traces of known devices."""

import numpy as np
from skrf import Frequency, Network

from loomwave.simulators.em import COPPER, Dielectric, Microstrip
from loomwave.simulators.vna import Connector, ModelledLine

STRIP = Microstrip(6.65e-3, 2.3e-3)
COTTON = Dielectric(1.48, 0.008)
LENGTHS = (0.108, 0.042)
BAND = np.linspace(1e9, 9e9, 401)


def network(frequency, s, name=None):
    return Network(frequency=Frequency.from_f(frequency, unit="Hz"), s=s, z0=50, name=name)


def noise(random, shape, level):
    return level * (random.standard_normal(shape) + 1j * random.standard_normal(shape))


def line_traces(
    frequency=BAND,
    lengths=LENGTHS,
    strips=STRIP,
    substrate=COTTON,
    conductor=COPPER,
    level=0.0,
    spread=0.0,
    seed=0,
):
    random = np.random.default_rng(seed)
    strips = strips if isinstance(strips, list) else [strips] * len(lengths)
    traces = []
    for length, strip in zip(lengths, strips, strict=True):
        connectors = (Connector().soldered(random, spread), Connector().soldered(random, spread))
        s = ModelledLine(strip, length, substrate, conductor, connectors).s_parameters(frequency)
        traces.append(network(frequency, s + noise(random, s.shape, level)))
    return traces


def one_way_device(frequency, seed=0):
    """Four unrelated parameters, so that any mix-up of ports or points shows."""
    return network(frequency, noise(np.random.default_rng(seed), (len(frequency), 2, 2), 0.3))
