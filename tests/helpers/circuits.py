"""Lumped antennas of known efficiency."""

import numpy as np
from synthetic import network

SWEEP = np.linspace(2e9, 3e9, 601)


def circuit(
    kind,
    efficiency,
    *,
    capped,
    q=25,
    match=1.0,
    delay=0.0,
    shift=0.0,
    feed_db=0.0,
    mode=None,
    frequency=SWEEP,
    leak=0.0,
):
    """R, L and C in series or in parallel, behind a line. `mode` is a cap's (frequency, coupling, Q)."""
    resonance = 2.45e9 * (1 + shift * capped)
    immittance = (1 - efficiency * capped * (1 - leak)) + 1j * q * (frequency / resonance - resonance / frequency)
    if mode and capped:
        hz, coupling, mode_q = mode
        immittance = immittance + q * coupling**2 / (1 / mode_q + 1j * (frequency / hz - hz / frequency))
    s11 = (match * immittance - 1) / (match * immittance + 1) * (1 if kind == "series" else -1)
    return network(frequency, s11 * np.exp(-2j * np.pi * frequency * delay) * 10 ** (-feed_db / 10))


def pair(kind, efficiency, **options):
    return circuit(kind, efficiency, capped=False, **options), [circuit(kind, efficiency, capped=True, **options)]
