"""Which lines to cut, and what to expect of them."""

from dataclasses import dataclass, replace

import numpy as np
from skrf import Frequency, Network

from ...simulators.em.coplanar import Coplanar
from ...simulators.em.errors import InputError
from ...simulators.em.materials import Conductor, Dielectric
from ...simulators.em.microstrip import Microstrip
from .launches import expected_launch_loss
from .line_set import LineOptions, LineSet
from .propagation import DB_PER_NEPER
from .solve import LineResult, solve_lines

_MOST_LOSS_DB = 20.0
_TRACE_NOISE = 5e-4


@dataclass(frozen=True)
class LineAdvice:
    """Lengths to cut, in metres, and the result that such lines should give."""

    lengths: tuple[float, ...]  # the long line, the short one, and a third that fills their half-wave gaps
    expected: LineResult  # from the first two


def advise_lines(
    strip: Microstrip,
    substrate: Dielectric,
    conductor: Conductor,
    band_hz: tuple[float, float],
    longest: float,
    options: LineOptions = LineOptions(),
    *,
    roughness: float | None = None,
) -> LineAdvice:
    """Lengths for a line set of this strip and these guessed materials, the long one `longest` metres at most.

    The expected uncertainty is that which `solve_lines` states for modelled lines over `band_hz`, with noise and
    radiating launches. So `options.known` must hold this conductor, or this substrate's loss tangent.
    `roughness` is the conductor's in metres, if it will be known.
    """
    strip.check()
    substrate.check()
    frequency = np.linspace(*band_hz, 801)
    roughness = conductor.roughness or None if roughness is None else roughness
    gamma = strip.mode(frequency, substrate, replace(conductor, roughness=roughness or 0.0)).gamma
    # The launches' near fields must not meet; beyond that, every millimetre of difference helps until the signal fades.
    gap, no_backing = (strip.gap, not strip.backed) if isinstance(strip, Coplanar) else (None, False)
    short = round(max(12 * strip.height, 2.5 * (strip.width + 2 * (gap or 0)), 0.025), 3)
    long = round(min(longest, _MOST_LOSS_DB / (DB_PER_NEPER * max(gamma.real.max(), 1e-9))), 3)
    if not long >= 1.5 * short:
        raise InputError(
            f"The short line needs {short * 1e3:.0f} mm, so the long one needs {short * 1.5e3:.0f} mm or more."
        )
    middles = np.arange(short + 0.003, long - 0.002, 0.001)
    pair = np.abs(np.sinh(gamma * (long - short)))
    worst = [
        np.maximum(pair, np.abs(np.sinh(gamma * (middle - short))))[gamma.imag * (long - short) > 1].min(initial=1)
        for middle in middles
    ]

    random, traces = np.random.default_rng(0), []
    for length in (long, short):
        through = np.exp(-gamma * length - expected_launch_loss(frequency, strip))
        s = through[:, None, None] * np.eye(2)[::-1] + _TRACE_NOISE * random.standard_normal(
            (len(frequency), 2, 4)
        ).view(complex)
        traces.append(Network(frequency=Frequency.from_f(frequency, unit="Hz"), s=s))
    lines = LineSet((long, short), (strip.width,), strip.height, strip.thickness, gap, no_backing, roughness)
    expected = solve_lines(traces, lines, options)
    # The modelled lines reflect nothing, whatever their impedance.
    expected = replace(expected, findings=tuple(each for each in expected.findings if each.code != "dimension-slip"))
    return LineAdvice((long, short, round(float(middles[np.argmax(worst)]), 3)), expected)
