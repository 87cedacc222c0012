"""The slips of a cap measurement that show in the traces themselves."""

import math
from collections.abc import Sequence

import numpy as np
from skrf import Network

from ...simulators.em.cap import Cap
from ...simulators.em.errors import InputError
from ...simulators.em.findings import Finding, ghz
from ...simulators.em.patch_geometry import Patch
from ..adapter import Adapter
from ..reflection import Reflection
from .cap_size import predicted_mode_findings
from .free_space import FreeSpace
from .solve import solve_efficiency

_MOST_DETUNING = 0.015  # relative, from free space to the plate


def check_adapter(network: Network) -> list[Finding]:
    """A cable or adapter with its far end open."""
    try:
        Adapter.of(network, (network.f[0], network.f[-1]))
    except InputError as error:
        return [Finding("unusable-trace", str(error))]
    return []


def check_open(network: Network, free_space: Network | None = None, adapter: Network | None = None) -> list[Finding]:
    """An antenna with no cap; on the plate, if its `free_space` trace is given."""
    if absent := _check_present(network):
        return absent
    try:
        trace = Reflection.of(network, "the trace")
        taken_off = Adapter.of(adapter, trace.band_hz) if adapter else None
        here = FreeSpace.of(taken_off.removed_from(trace) if taken_off else trace)
        if free_space is None:
            return here.cable_findings(taken_off)
        resonance, before = (
            here.resonance_hz,
            FreeSpace.of(Reflection.of(free_space, "the free-space trace")).resonance_hz,
        )
    except InputError as error:
        return [Finding("unusable-trace", str(error))]
    if abs(resonance / before - 1) > _MOST_DETUNING:
        message = (
            f"The resonance has moved from {ghz(before)} to {ghz(resonance)}. Keep the tape off the patch, and do not "
            "squeeze the cloth."
        )
        return [Finding("antenna-detuned", message)]
    return []


def check_cap_size(free_space: Network, cap: Cap, geometry: Patch | None) -> list[Finding]:
    """Before measuring: will the board fit under this cap, and has the cap a mode near the resonance?"""
    diagonal = math.hypot(geometry.ground_length, geometry.ground_width) if geometry else 0.0
    if geometry and not _covers(cap, geometry.ground_length, geometry.ground_width):
        message = (
            f"The board is {geometry.ground_length * 1e3:.0f} × {geometry.ground_width * 1e3:.0f} mm, and "
            f"{diagonal * 1e3:.0f} mm from corner to corner: it does not fit under the cap."
        )
        return [Finding("cap-too-small", message)]
    try:
        free = FreeSpace.of(Reflection.of(free_space, "the free-space trace"))
    except InputError as error:
        return [Finding("unusable-trace", str(error))]
    return predicted_mode_findings(cap, free.resonance_hz, 0.5 / free.fit.loaded_q, diagonal)


def check_capped(
    free_space: Network, capped: Sequence[Network], caps: Sequence[Cap | None], adapter: Network | None = None
) -> list[Finding]:
    """The last of `capped`, alone and against those before it."""
    if absent := _check_present(capped[-1], capped=True):
        return absent
    try:
        alone = solve_efficiency(free_space, capped[-1:], caps[-1:], adapter=adapter).findings
        together = solve_efficiency(free_space, capped, caps, adapter=adapter) if len(capped) > 1 else None
    except InputError as error:
        return [Finding("unusable-trace", str(error))]
    disagree = [each for each in together.findings if each.code == "caps-disagree"] if together else []
    if disagree and together and min(together.caps, key=lambda each: each.efficiency.value) is not together.caps[-1]:
        return [*alone, Finding("earlier-cap", f"{disagree[0].message} Go back to that cap, and retake it.")]
    return [*alone, *disagree]


def _covers(cap: Cap, length: float, width: float) -> bool:
    """Under a box, the board is taken to lie square to the walls."""
    if len(cap.across) == 1:
        return math.hypot(length, width) <= cap.across[0]
    return min(length, width) <= min(cap.across) and max(length, width) <= max(cap.across)


def _check_present(network: Network, *, capped: bool = False) -> list[Finding]:
    trace = Reflection("the trace", network.f, network.s[:, 0, 0])
    # With no radiation little power is accepted, but the loop is wide.
    if trace.shows_a_resonance(0.015 if capped else 0.04) or (capped and trace.dips(0.015) and trace.excursion() > 0.5):
        return []
    accepted = 1 - np.abs(trace.averaged(20).s11) ** 2
    # Ripple turns back on itself; the flank of a resonance does not.
    trend = np.polyfit(np.linspace(0, 1, len(accepted)), accepted, 1)[0]
    if abs(trend) < max(0.015 if capped else 0.04, np.ptp(accepted) / 2):
        message = "S11 is flat: no antenna seems to be connected. If one is, its resonance is far outside the sweep."
        return [Finding("no-antenna", message)]
    side = "above" if trend > 0 else "below"
    return [Finding("resonance-outside", f"The resonance seems to lie {side} the sweep. Go back, and widen the sweep.")]
