"""What lies between the calibration plane and an antenna: noticing it, and taking it off."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from skrf import Network

from ..simulators.em.arrays import Complexes
from ..simulators.em.errors import InputError
from ..simulators.em.findings import Finding, ghz_range
from ..simulators.em.materials import ISM_HZ
from .reflection import Reflection, in_50_ohm, phase_line
from .traces import label, measured, require_phase, require_sound
from .uncertainty import Tolerances

# There and back, for each second of that way's delay: thin coax loses about 1.7 dB/m at 2.45 GHz.
_THIN_COAX_NEPERS = 0.04e9
# Of the round trip. An adapter that passes less is something else, and one that passes more has gain.
_LEAST_PASSED, _MOST_PASSED = 0.3, 1.08
_MOST_UNEVEN = 0.12  # RMS of an open or shorted line's S11 about a smooth one's, relative
_COARSEST_STEP_HZ = 100e6  # half a turn in half a metre of cable
_LEAST_DELAY = -0.2e-9  # of an antenna behind an adapter that was rightly taken off, ripple allowed for


def likely_cable_loss(delay: float, frequency_hz: float) -> float:
    """In nepers, there and back, of thin coax with this round-trip delay."""
    return _THIN_COAX_NEPERS * max(delay, 0) * math.sqrt(frequency_hz / ISM_HZ)


@dataclass(frozen=True)
class Adapter:
    """A two-port with port 1 at the calibration plane. Each term is held as a trace, to be interpolated."""

    name: str
    near: Reflection  # S11
    far: Reflection  # S22
    round_trip: Reflection  # S21·S12
    unevenness: float = 0.0  # what smoothing left out of `round_trip`, relative

    @classmethod
    def of(cls, network: Network, band_hz: tuple[float, float]) -> Self:
        """From a two-port, or from S11 with the far end open or shorted. It must cover `band_hz`."""
        name = label(network, "the adapter")
        require_sound(network, name, 5)
        if network.nports > 2 or not np.isfinite(network.s).all():
            raise InputError(f"An adapter has one or two ports, and numbers throughout. {name} has not.")
        require_phase(network, name)
        frequency, s = network.f, in_50_ohm(network) * measured(network)
        if frequency[0] > band_hz[0] * 1.001 or frequency[-1] < band_hz[1] * 0.999:
            raise InputError(
                f"The adapter {name} covers {ghz_range(frequency[0], frequency[-1])}, but the antenna was swept from "
                f"{ghz_range(*band_hz)}. Measure it on the antenna's sweep."
            )

        def term(values: Complexes) -> Reflection:
            return Reflection(name, frequency, values)

        if network.nports == 2 and np.median(np.abs(s[:, 1, 0])) > 0.1:
            back = s[:, 0, 1] if s[:, 0, 1].any() else s[:, 1, 0]  # some analyzers measure one way only
            adapter = cls(name, term(s[:, 0, 0]), term(s[:, 1, 1]), term(s[:, 1, 0] * back))
        else:
            matched = term(np.zeros(len(frequency), complex))
            adapter = cls(name, matched, matched, *_smooth_line(term(s[:, 0, 0]), band_hz))
        passed = float(np.median(np.abs(adapter.round_trip.at(np.linspace(*band_hz, 21)))))
        if not _LEAST_PASSED < passed < _MOST_PASSED or not adapter.unevenness < _MOST_UNEVEN:
            raise InputError(
                f"{name} does not look like an adapter or a cable, which passes most of the signal at every frequency. "
                "Give its two-port, or its S11 with the far end open or shorted, and the antenna taken off."
            )
        return adapter

    def removed_from(self, trace: Reflection) -> Reflection:
        near, far, round_trip = (term.at(trace.frequency_hz) for term in (self.near, self.far, self.round_trip))
        return replace(trace, s11=(trace.s11 - near) / (round_trip + far * (trace.s11 - near)))

    def loss_u(self, ripple_level: float, tolerances: Tolerances) -> float:
        """In nepers, there and back. It was measured through the bench's ripple too, and through other connections."""
        return math.hypot(self.unevenness, ripple_level / 2, tolerances.connector)


def cable_findings(extra_delay: float, allowed: float, frequency_hz: float, adapter: Adapter | None) -> list[Finding]:
    """`extra_delay` is the round trip that the antenna is not known to have itself, and `allowed` the most it may."""
    is_off = extra_delay < _LEAST_DELAY or extra_delay > allowed
    if adapter and is_off and np.diff(adapter.near.frequency_hz).max() > _COARSEST_STEP_HZ:
        message = (
            f"The adapter {adapter.name} has too few points to follow its phase. Measure it on the antenna's sweep."
        )
        return [Finding("adapter-mismatch", message)]
    if adapter and extra_delay < _LEAST_DELAY:
        message = (
            f"The adapter {adapter.name} is {-extra_delay * 1e9:.1f} ns longer, there and back, than all that lies in "
            "front of the antenna, so too much loss was taken off. Is it the right one, and was the antenna measured "
            "through it?"
        )
        return [Finding("adapter-mismatch", message)]
    if extra_delay <= allowed:
        return []
    # A wave does about 10 cm of coax, there and back, in a nanosecond.
    message = (
        f"The trace has {extra_delay * 1e9:.1f} ns of delay{' beyond the adapter' * bool(adapter)}, as from "
        f"{extra_delay * 1e10:.0f} cm of cable. Its loss counts as the antenna's: thin coax would lower the efficiency "
        f"by about {-math.expm1(-likely_cable_loss(extra_delay, frequency_hz)):.0%}. Unless it is part of the antenna, "
        "calibrate at its far end, or measure it alone and give it as the adapter (--adapter)."
    )
    return [Finding("cable", message)]


def _smooth_line(ended: Reflection, band_hz: tuple[float, float]) -> tuple[Reflection, float]:
    """The round trip of a matched line whose loss goes as √f, from its S11 with an open or a shorted end.

    One trace cannot tell the line's mismatch from the calibration's ripple, so both are left out.
    """
    near = ended.within(*band_hz)
    near = near if len(near.s11) >= 5 else ended
    with np.errstate(all="ignore"):
        _, slope = phase_line(near.frequency_hz, near.s11)
        turned = near.s11 * np.exp(-1j * slope * near.frequency_hz)
        root = np.sqrt(near.frequency_hz)
        loss = -float(root @ np.log(np.abs(turned)) / (root @ root))
        phase = np.exp(1j * np.angle(turned.sum()))
        unevenness = float(np.sqrt(np.mean((np.abs(turned) * np.exp(loss * root) - 1) ** 2)))
        # A line has no phase at 0 Hz, so half a turn there is the short's.
        smooth = np.exp(1j * slope * ended.frequency_hz - loss * np.sqrt(ended.frequency_hz)) * phase
    return replace(ended, s11=smooth if phase.real >= 0 else -smooth), unevenness
