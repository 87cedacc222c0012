"""Measured patches from the literature, at second hand, beside the field solver."""

import numpy as np

from loomwave.simulators.em import COPPER, Dielectric, PatchGeometry, ProbePatchGeometry
from loomwave.simulators.em.patch import PatchModel

# Chang, Long and Richards (1986), Table I: width, length and height in mm, and the peak of resistance in GHz.
CHANG = [(57, 38, 3.175, 2.31), (45.5, 30.5, 3.175, 2.89), (17, 11, 1.524, 7.87), (29.5, 19.5, 3.175, 4.24)]
CHANG_THICK = [(19.5, 13, 3.175, 5.84), (17, 11, 3.175, 6.80), (14, 9, 3.175, 7.70)]
# Deshpande and Bailey (1982): resonance in Hz, resistance and Q.
DESHPANDE = (2.27489e9, 411.7, 70.8)
# Neither states its loss or its pin. These are those of PTFE laminates, and of an SMA connector.
LOSS_TANGENT, PIN = 0.0015, 1.27e-3


def peak_of(frequency, impedance):
    """The frequency, the resistance, and Q from the width at half of that."""
    resistance = impedance.real
    top = int(resistance.argmax())
    low = np.interp(resistance[top] / 2, resistance[:top], frequency[:top])
    high = np.interp(-resistance[top] / 2, -resistance[top:], frequency[top:])
    return frequency[top], resistance[top], frequency[top] / (high - low)


def chang(width, length, height, measured_ghz):
    patch = ProbePatchGeometry(length * 1e-3, width * 1e-3, 1.5e-3, PIN, height * 1e-3, 0.1, 0.1)
    frequency = measured_ghz * 1e9 * np.linspace(0.85, 1.2, 1401)
    s11 = PatchModel(patch, Dielectric(2.33, LOSS_TANGENT), COPPER, (frequency[0], frequency[-1])).reflection(frequency)
    return peak_of(frequency, 50 * (1 + s11) / (1 - s11))


def deshpande(loss_tangent=LOSS_TANGENT, metal=COPPER):
    """At the patch's edge, from the two waves in the current along the middle of the feed."""
    feed, substrate = 0.06, Dielectric(2.55, loss_tangent)
    patch = PatchGeometry(0.0402, 0.0402, feed, 0, 0, 4.48e-3, 1.59e-3, 0.2, 0.2)
    model, few, at = (
        PatchModel(patch, substrate, metal, (2.2e9, 2.35e9)),
        np.linspace(2.24e9, 2.31e9, 5),
        np.linspace(0.012, 0.048, 37),
    )
    admittances = []
    for hz in few:
        fields, mode = model.fields(hz), patch.feed.mode(hz, substrate, metal)
        axis, along = fields.system.x, fields.system.coefficient_grids(fields.currents)[0]
        waves = np.exp(np.outer(feed - at, [mode.gamma, -mode.gamma]))
        forward, back = np.linalg.lstsq(waves, axis.values(axis.currents, at).T @ along[:, 0])[0]
        admittances.append((forward + back) / (forward - back) / mode.impedance)
    frequency = np.linspace(few[0], few[-1], 701)
    return peak_of(frequency, 1 / np.polyval(np.polyfit(few - few[2], admittances, 2), frequency - few[2]))
