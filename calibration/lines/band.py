"""Which points of a sweep can be used, and why the others cannot."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from scipy.constants import c
from scipy.ndimage import median_filter, uniform_filter1d

from ...simulators.em.arrays import Complexes, Indices, Mask, Reals
from ...simulators.em.coplanar import Coplanar
from ...simulators.em.errors import InputError
from ...simulators.em.findings import ghz_range
from ...simulators.em.microstrip import Microstrip
from .line_set import LineSet
from .propagation import Propagation

_LEAST_CONDITIONING = 0.17  # 10° from a multiple of half a wave
_MOST_ASYMMETRY = 0.1
_MOST_SCATTER = 0.06  # of γΔl, from point to point or from pair to pair
_MOST_LAUNCH_LOSS = 0.06  # nepers
_LEAST_USABLE = 4


class Reason(IntEnum):
    """Why a point is left out. Where several apply, the highest is given."""

    USABLE = 0
    NEGATIVE_ATTENUATION = 1
    NOT_RECIPROCAL = 2
    ERRATIC = 3
    HALF_WAVE = 4
    TOO_SHORT = 5
    RADIATION = 6
    HIGHER_MODES = 7
    BAD_POINT = 8
    NOT_ASKED = 9

    @property
    def code(self) -> str:
        return self.name.lower().replace("_", "-")


@dataclass(frozen=True)
class Exclusion:
    band_hz: tuple[float, float]
    reason: str


@dataclass(frozen=True)
class Usable:
    """The sweep, with each point marked as usable or not."""

    frequency_hz: Reals
    reasons: Indices  # a `Reason` for each point
    noise: Reals  # the standard deviation of either part of γ·span
    overruled: frozenset[Reason]  # those that applied within a band that the user gave

    @property
    def mask(self) -> Mask:
        return self.reasons == Reason.USABLE

    @property
    def band_hz(self) -> tuple[float, float]:
        used = self.frequency_hz[self.mask]
        return float(used[0]), float(used[-1])

    @property
    def exclusions(self) -> tuple[Exclusion, ...]:
        starts = np.flatnonzero(np.diff(self.reasons, prepend=-1))
        ends = np.append(starts[1:], len(self.reasons)) - 1
        return tuple(
            Exclusion(
                (float(self.frequency_hz[start]), float(self.frequency_hz[end])), Reason(self.reasons[start]).code
            )
            for start, end in zip(starts, ends, strict=True)
            if self.reasons[start] not in (Reason.USABLE, Reason.NOT_ASKED)
        )


def find_usable(
    propagation: Propagation, lines: LineSet, launch_loss: Reals, band_hz: tuple[float, float] | None
) -> Usable:
    """With `band_hz`, only bad and ill-conditioned points within it are left out."""
    frequency, angle = propagation.frequency_hz, propagation.gamma * lines.span
    size = 2 * (len(frequency) // 100) + 1
    bad, noise = _bad_points(frequency, angle, propagation.asymmetry, max(size, 9))

    def smooth(values: Reals, size: int = size) -> Reals:
        return uniform_filter1d(np.interp(frequency, frequency[~bad], values[~bad]), size)

    ill_conditioned = smooth(propagation.conditioning, 2 * (len(frequency) // 1000) + 1) < _LEAST_CONDITIONING
    # Pairs always differ by a share of the phase, through their lengths and connectors.
    disagreement, phase = smooth(propagation.disagreement), smooth(np.abs(angle))
    usual = np.quantile(disagreement / phase, 0.25)
    erratic = np.maximum(noise / np.sqrt(size), disagreement - 2 * noise - 2 * usual * phase) > _MOST_SCATTER
    # A band that the user gives overrules the doubts, but not the faults.
    doubts = {
        Reason.NEGATIVE_ATTENUATION: smooth(np.real(angle)) < -(4 * noise / np.sqrt(size) + 5e-4),
        Reason.NOT_RECIPROCAL: smooth(propagation.asymmetry) > _MOST_ASYMMETRY + 4 * noise,
        Reason.ERRATIC: erratic,
        Reason.RADIATION: np.maximum.accumulate(launch_loss) > _MOST_LAUNCH_LOSS,
        Reason.HIGHER_MODES: frequency
        > first_higher_mode(lines.strips, float(np.nanmedian(propagation.effective_permittivity))),
    }
    faults = {
        Reason.HALF_WAVE: ill_conditioned,
        Reason.TOO_SHORT: ill_conditioned & (np.imag(angle) < 1),
        Reason.BAD_POINT: bad,
    }
    asked = (frequency >= band_hz[0]) & (frequency <= band_hz[1]) if band_hz else np.ones(len(frequency), bool)
    if asked.sum() < _LEAST_USABLE:
        raise InputError(f"The band {ghz_range(*band_hz or (0, 0))} holds fewer than {_LEAST_USABLE} measured points.")

    def marked(applied: dict[Reason, Mask]) -> Indices:
        reasons = np.zeros(len(frequency), int)
        for reason, where in sorted((applied | {Reason.NOT_ASKED: ~asked}).items()):
            reasons[where] = reason
        return reasons

    # Better a doubtful value that says so than none: if nothing is left, the doubts are overruled.
    lenient = [faults, {Reason.BAD_POINT: bad}]
    for applied in lenient if band_hz else [doubts | faults, *lenient]:
        reasons = marked(applied)
        if (reasons == Reason.USABLE).sum() >= max(_LEAST_USABLE, asked.sum() // 50):
            overruled = (r for r, where in (doubts | faults).items() if where[reasons == Reason.USABLE].mean() > 0.05)
            return Usable(frequency, reasons, noise, frozenset(overruled))
    raise InputError("The lines have almost no sound points.")


def _bad_points(frequency: Reals, angle: Complexes, asymmetry: Reals, size: int) -> tuple[Mask, Reals]:
    """Points that stand out from their neighbours, and the noise of the rest."""
    known = np.isfinite(angle) & np.isfinite(asymmetry)
    rest = angle - np.nanmedian(np.imag(angle) / frequency) * 1j * frequency
    rest = np.interp(frequency, frequency[known], rest[known])
    asymmetry = np.interp(frequency, frequency[known], np.real(asymmetry[known]))
    second = np.pad(np.abs(np.diff(rest, 2)), 1, mode="edge")
    # The median of a Rayleigh variable is 1.177σ, and a second difference has √6 times the noise.
    noise = median_filter(second, min(size, len(second)), mode="mirror") / (1.177 * np.sqrt(6))
    noise = uniform_filter1d(noise, min(size, len(second)))
    typical = median_filter(np.real(rest), 5, mode="mirror") + 1j * median_filter(np.imag(rest), 5, mode="mirror")
    stands_out = np.maximum(np.abs(rest - typical), (asymmetry - median_filter(asymmetry, 5, mode="mirror")) / 2)
    return ~known | (stands_out > 8 * noise + 0.01), noise


def first_higher_mode(strips: list[Microstrip], effective_permittivity: float) -> float:
    """The lower of the strip's first resonance across its width and the onset of strong surface-wave coupling."""
    if not strips:
        return np.inf
    widest = max(strips, key=lambda strip: strip.width)
    if isinstance(widest, Coplanar):
        return _first_coplanar_mode(widest, effective_permittivity)
    # A line is filled about three quarters.
    permittivity = max(1 + (effective_permittivity - 1) / 0.75, 1.001)
    across = c / (np.sqrt(permittivity) * (2 * widest.width + 0.8 * widest.height))
    surface_wave = c * np.arctan(permittivity) / (np.sqrt(2 * (permittivity - 1)) * np.pi * widest.height)
    return float(min(across, surface_wave))


def _first_coplanar_mode(strip: Coplanar, effective_permittivity: float) -> float:
    """Where half a wave in the substrate spans strip and gaps, or the line begins to leak into a surface wave."""
    # Filled about two thirds over a ground, and at most half without.
    permittivity = max(1 + (effective_permittivity - 1) / (0.65 if strip.backed else 0.4), 1.001)
    across = c / (2 * np.sqrt(permittivity) * (strip.width + 2 * strip.gap))
    return float(min(across, c / (4 * strip.height * np.sqrt(permittivity - 1))))
