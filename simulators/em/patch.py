"""A patch antenna over frequency, from the field solver."""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.constants import c

from .arrays import Complexes, Reals
from .errors import InputError
from .findings import Finding, ghz, ghz_range
from .materials import COPPER, Conductor, Dielectric
from .patch_geometry import Patch, ProbePatchGeometry
from .planar.fields import Fields
from .planar.response import BandResponse, reflection_of
from .planar.solver import PlanarSolver

MOST_POINTS = 100_001
_WIDEST_RATIO = 1.55  # of one solver's band
# In wavelengths in the substrate. The current of a launch or a pin is taken as uniform over the height.
_THICKEST, _THICKEST_WITH_A_PIN = 0.05, 0.07


class PatchModel:
    """One antenna over a band of any width, solved in pieces when first asked."""

    def __init__(
        self,
        geometry: Patch,
        substrate: Dielectric,
        conductor: Conductor,
        band_hz: tuple[float, float],
        refine: int = 1,
    ) -> None:
        substrate.check()
        conductor.check()
        if not 1e6 <= band_hz[0] < band_hz[1] < math.inf:
            raise InputError("The band must start at 1 MHz or more, and end above its start.")
        self.band_hz = band_hz
        self._geometry, self._substrate, self._conductor, self._refine = geometry, substrate, conductor, refine
        count = math.ceil(math.log(band_hz[1] / band_hz[0], _WIDEST_RATIO))
        self._pieces = list(pairwise(np.geomspace(*band_hz, count + 1).tolist()))
        self._responses: dict[int, BandResponse] = {}
        # The highest piece is the largest, so a problem that will not fit is refused at once.
        self._latest = (count - 1, self._new_solver(count - 1))

    def reflection(self, frequency_hz: Reals, surroundings: Complexes | None = None) -> Complexes:
        """`surroundings` is the impedance that the radiation meets, relative to free space's: 0 under a tight cap."""
        extra = np.zeros(len(frequency_hz)) if surroundings is None else surroundings - 1
        pieces, values = self._piece_of(frequency_hz), np.empty(len(frequency_hz), complex)
        for piece in np.unique(pieces)[::-1].tolist():
            if piece not in self._responses:
                band = self._pieces[piece]
                self._responses[piece] = self._solver(piece).response(band, self._substrate, self._conductor)
            here = pieces == piece
            values[here] = reflection_of(self._responses[piece].impedance(frequency_hz[here], extra[here]))
        return values

    def fields(self, frequency_hz: float) -> Fields:
        return self._solver(int(self._piece_of(frequency_hz))).fields(frequency_hz, self._substrate, self._conductor)

    def _piece_of(self, frequency_hz: Reals | float) -> Reals:
        return np.asarray(np.searchsorted([high for _, high in self._pieces[:-1]], frequency_hz))

    def _solver(self, piece: int) -> PlanarSolver:
        if self._latest[0] != piece:
            self._latest = (piece, self._new_solver(piece))
        return self._latest[1]

    def _new_solver(self, piece: int) -> PlanarSolver:
        highest = self._pieces[piece][1]
        return PlanarSolver(self._geometry.layout(), highest, self._substrate.permittivity, refine=self._refine)


@dataclass(frozen=True)
class PatchSimulation:
    """A patch's S11 in 50 Ω at each of `frequency_hz`, and its dip in hertz and dB."""

    frequency_hz: Reals
    s11: Complexes
    dip_hz: float
    dip_db: float
    fields: Fields  # at the dip: efficiency, power shares, pattern, currents
    findings: tuple[Finding, ...]


def usual_band(geometry: Patch, permittivity: float) -> tuple[float, float]:
    """2 to 3 GHz for an antenna of that band, else a fifth either side of its resonance."""
    estimate = geometry.estimated_resonance(permittivity)
    return (2e9, 3e9) if 2.25e9 < estimate < 2.7e9 else (float(f"{0.8 * estimate:.3g}"), float(f"{1.2 * estimate:.3g}"))


def simulate_patch(
    geometry: Patch,
    substrate: Dielectric,
    conductor: Conductor = COPPER,
    band_hz: tuple[float, float] | None = None,
    points: int = 1001,
    refine: int = 1,
) -> PatchSimulation:
    """S11 in 50 Ω at the foot of the launch. Ground and substrate are taken as endless.

    `geometry` is in metres and `band_hz` in hertz; by default the band lies around the first resonance.
    `refine` = 2 halves the cells, to check the mesh.
    """
    substrate.check()
    if not 3 <= points <= MOST_POINTS:
        raise InputError(f"The number of points must lie between 3 and {MOST_POINTS}.")
    model = PatchModel(geometry, substrate, conductor, band_hz or usual_band(geometry, substrate.permittivity), refine)
    frequency = np.linspace(*model.band_hz, points)
    s11 = model.reflection(frequency)
    estimate = geometry.estimated_resonance(substrate.permittivity)
    search = frequency if points >= 1001 else np.linspace(*model.band_hz, 1001)
    index = _dip_index(search, np.abs(s11 if points >= 1001 else model.reflection(search)), estimate)
    close = np.linspace(search[max(index - 1, 0)], search[min(index + 1, len(search) - 1)], 41)
    depth = np.abs(model.reflection(close))
    dip_hz = float(close[depth.argmin()])
    findings = range_findings(geometry, substrate.permittivity, dip_hz)
    if index in (0, len(search) - 1):
        message = f"S11 has no dip from {ghz_range(*model.band_hz)}. The patch should resonate near {ghz(estimate)}."
        findings.append(Finding("no-dip", message))
    elif abs(dip_hz / estimate - 1) > 0.15:
        message = f"The dip at {ghz(dip_hz)} is not the patch's first mode, which should lie near {ghz(estimate)}."
        findings.append(Finding("other-mode", message))
    return PatchSimulation(frequency, s11, dip_hz, 20 * math.log10(depth.min()), model.fields(dip_hz), tuple(findings))


def _dip_index(frequency: Reals, magnitude: Reals, estimate: float) -> int:
    """The deepest dip near the first mode, if there is one there."""
    is_dip = np.r_[False, (magnitude[1:-1] < magnitude[:-2]) & (magnitude[1:-1] <= magnitude[2:]), False]
    for allowed in (is_dip & (np.abs(frequency / estimate - 1) < 0.12), is_dip):
        if allowed.any():
            return int(np.where(allowed, magnitude, np.inf).argmin())
    return int(magnitude.argmin())


def range_findings(geometry: Patch, permittivity: float, frequency_hz: float) -> list[Finding]:
    thickness = geometry.height * frequency_hz * math.sqrt(permittivity) / c
    thickest = _THICKEST_WITH_A_PIN if isinstance(geometry, ProbePatchGeometry) else _THICKEST
    reasons = [
        reason
        for outside, reason in (
            (permittivity > 10.2, f"εr is {permittivity:.3g}, above 10"),
            (not 0.49e9 <= frequency_hz <= 10.2e9, f"{ghz(frequency_hz)} lies outside 0.5 to 10 GHz"),
            (thickness > thickest, f"the substrate is {thickness:.2g} wavelengths high, above {thickest}"),
        )
        if outside
    ]
    findings = []
    if reasons:
        message = f"The field solver has not been checked here: {'; '.join(reasons)}."
        findings.append(Finding("outside-checked-range", message))
    if geometry.margin < 3 * geometry.height:
        message = (
            f"The board ends {geometry.margin * 1e3:.3g} mm from the patch, within its fringing field, but the "
            "solver takes it as endless. Leave at least three substrate heights all round."
        )
        findings.append(Finding("small-ground", message))
    return findings
