"""Line measurements with everything drawn from its tolerance, to see how often 2u covers the truth."""

from dataclasses import replace

import numpy as np
from synthetic import LENGTHS, STRIP, line_traces, network, noise

from loomwave.calibration import KnownMaterial, Tolerances
from loomwave.calibration.lines import LineOptions, LineSet, propagation_constant, solve_lines
from loomwave.simulators.em import COPPER, Conductor, Dielectric, Microstrip
from loomwave.simulators.vna import Connector, ModelledLine

FREQUENCY = np.linspace(1e9, 9e9, 161)


def coverage(step, trials):
    usual, hits = Tolerances(), []
    known = KnownMaterial() if step == 1 else KnownMaterial(loss_tangent=0.008, conductor="sheet")
    for seed in range(trials):
        random = np.random.default_rng([step, seed])
        held = 1 + usual.held * random.normal()
        substrate = Dielectric(1.48, 0.008 * (held if step == 2 else 1), causal=True)
        conductor = replace(COPPER, sheet_resistance=COPPER.sheet_resistance * held) if step == 1 else Conductor(0.25)
        # The line model's own error in the conductor's loss, which its budget states.
        conductor = replace(
            conductor, sheet_resistance=conductor.sheet_resistance * random.normal(1, (0.1, 0.2)[step - 1])
        )
        height, traces = STRIP.height * (1 + usual.height * random.normal()), []
        for length in LENGTHS:
            # A series impedance Z changes the transmission into this line of 61 Ω by Z/122 Ω.
            connectors = [
                Connector(
                    resistance=random.normal(0.15, 122 * usual.connector / 5),
                    inductance=random.normal(0.35e-9, 122 * usual.connector / (2 * np.pi * 2.45e9)),
                )
                for _ in "12"
            ]
            own = 1 + usual.cloth * random.normal(size=3) * (1, 3, 3)
            piece = replace(substrate, permittivity=1.48 * own[0], loss_tangent=substrate.loss_tangent * own[1])
            strip = Microstrip(random.normal(STRIP.width, usual.width), height * own[2])
            s = ModelledLine(strip, random.normal(length, usual.length), piece, conductor, connectors).s_parameters(
                FREQUENCY
            )
            traces.append(network(FREQUENCY, s + noise(random, s.shape, 1e-3)))
        material = solve_lines(traces, LineSet(LENGTHS, (STRIP.width,), STRIP.height), LineOptions(known)).material
        loss, true_loss = (material.loss_tangent, 0.008) if step == 1 else (material.sheet_resistance, 0.25)
        hits.append(
            [
                abs(found.value - true) < 2 * found.u
                for found, true in ((material.permittivity, 1.48), (loss, true_loss))
            ]
        )
    return dict(zip(("permittivity", known.loss_name), np.mean(hits, axis=0).tolist(), strict=True))


def pencil_ripples(seeds):
    """The RMS ripple of ε_eff, raw and smoothed, for launches that differ by a quarter. Ripple is the error about
    a cubic, since no smoothing can remove what unlike connectors add to the mean delay.
    """
    frequency, ripples = np.linspace(1e9, 9e9, 801), []
    true = propagation_constant(line_traces(frequency), LENGTHS).effective_permittivity
    for seed in seeds:
        result = solve_lines(line_traces(frequency, spread=0.25, seed=seed), LineSet(LENGTHS))
        curve, used = result.curves["effective_permittivity"], result.usable.mask
        errors = ((values - true)[used] for values in (curve.raw, curve.smoothed))
        ripples.append(
            [np.std(each - np.polynomial.Polynomial.fit(frequency[used], each, 3)(frequency[used])) for each in errors]
        )
    return np.array(ripples)
