"""What a cap's size foretells of its modes, and which size would be clear of them."""

import math

from ...simulators.em.cap import Cap, clear_cap
from ...simulators.em.findings import Finding, ghz


def predicted_mode_findings(cap: Cap, resonance_hz: float, within: float, least_diameter: float = 0.0) -> list[Finding]:
    """A warning if a mode of the cap may lie within the relative distance `within` of the resonance."""
    mode = cap.nearest_mode(resonance_hz)
    if mode is None or mode.distance(resonance_hz) > within:
        return []
    message = (
        f"A cap of {cap} has its {mode.name} mode at {ghz(mode.hz)}, a little lower with the antenna inside; the "
        f"antenna resonates at {ghz(resonance_hz)}. {cap_advice(resonance_hz, cap, least_diameter)}"
    )
    return [Finding("cap-mode", message)]


def cap_advice(resonance_hz: float, cap: Cap | None, least_diameter: float = 0.0) -> str:
    # The board is known to fit under the cap in use, and may reach into the corners of a box.
    fits = least_diameter or (math.hypot(*cap.across) if cap else 0.0)
    return f"A cylinder of {clear_cap(resonance_hz, fits)} (diameter × height) would be clear of modes."
