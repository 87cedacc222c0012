"""A rectangular patch on its board, fed by an inset line or by a pin."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace

from scipy.constants import c

from .errors import InputError, require_at_least, require_positive
from .materials import PERFECT_CONDUCTOR, Dielectric
from .microstrip import Microstrip, wavenumber
from .planar.mesh import Layout
from .planar.pin import Pin


@dataclass(frozen=True)
class PatchGeometry:
    """An inset-fed rectangular patch on its board, in metres.

    The feed starts at the board's edge and runs `feed_length` to the patch, then `inset_depth` into it, with a slot
    of `inset_gap` on each side. `length` and `ground_length` lie along the feed; `height` is the substrate's.
    """

    length: float
    width: float
    feed_length: float
    inset_depth: float
    inset_gap: float
    feed_width: float
    height: float
    ground_length: float
    ground_width: float

    def __post_init__(self) -> None:
        for field in fields(self):
            value = getattr(self, field.name)
            if field.name == "inset_depth" or (field.name == "inset_gap" and self.inset_depth == 0):
                require_at_least(field.name, value, 0)
            else:
                require_positive(field.name, value)
        slots = 2 * self.inset_gap if self.inset_depth else 0
        _require_buildable(
            self,
            (self.inset_depth >= self.length * (1 - 1e-9), "the inset is deeper than the patch is long"),
            (self.feed_width + slots >= self.width * (1 - 1e-9), "the feed and its slots are wider than the patch"),
            (
                self.feed_length + self.length > self.ground_length * (1 + 1e-9),
                "feed and patch are longer than the ground",
            ),
        )

    @property
    def feed(self) -> Microstrip:
        return Microstrip(self.feed_width, self.height)

    @property
    def margin(self) -> float:
        """The least distance from the patch to the board's edge."""
        beyond = self.ground_length - self.feed_length - self.length
        return max(min(self.feed_length, beyond, (self.ground_width - self.width) / 2), 0)

    def layout(self) -> Layout:
        near, far, feed = self.feed_length, self.feed_length + self.length, self.feed_width / 2
        if self.inset_depth == 0:
            return Layout((0, near, far), (0, feed, self.width / 2), ((True, False), (True, True)), self.height)
        return Layout(
            (0, near, near + self.inset_depth, far),
            (0, feed, feed + self.inset_gap, self.width / 2),
            ((True, False, False), (True, False, True), (True, True, True)),
            self.height,
        )

    def estimated_resonance(self, permittivity: float) -> float:
        """In hertz. The textbook's, which is off by a few per cent: a place to start, never an answer."""
        return _textbook_resonance(self, permittivity)


@dataclass(frozen=True)
class ProbePatchGeometry:
    """A rectangular patch in the middle of its board, fed by a pin through the ground. In metres.

    The pin stands on the centre line, with its axis `probe_inset` from a radiating edge. `length` and `ground_length`
    lie along that line; `height` is the substrate's.
    """

    length: float
    width: float
    probe_inset: float
    probe_diameter: float
    height: float
    ground_length: float
    ground_width: float

    def __post_init__(self) -> None:
        for field in fields(self):
            require_positive(field.name, getattr(self, field.name))
        _require_buildable(
            self,
            (_clearance(self) < self.probe_diameter / 2 * (1 - 1e-9), "the pin does not stand wholly under the patch"),
            (self.probe_diameter > min(self.length, self.width) / 4, "the pin is too thick (check its unit)"),
            (self.probe_diameter < 1e-3 * self.length, "the pin is too thin (check its unit)"),
            (self.length > self.ground_length * (1 + 1e-9), "the patch is longer than the ground"),
        )

    @property
    def margin(self) -> float:
        """The least distance from the patch to the board's edge."""
        return max(min(self.ground_length - self.length, self.ground_width - self.width) / 2, 0)

    def layout(self) -> Layout:
        pin = Pin(self.probe_inset, self.probe_diameter / 2, _clearance(self))
        return Layout((0, self.length), (0, self.width / 2), ((True,),), self.height, pin)

    def estimated_resonance(self, permittivity: float) -> float:
        """In hertz. The textbook's, which is off by a few per cent: a place to start, never an answer."""
        return _textbook_resonance(self, permittivity)


Patch = PatchGeometry | ProbePatchGeometry


def patch_of(sizes: Mapping[str, float]) -> Patch:
    """Of the kind that has these sizes."""
    return ProbePatchGeometry(**sizes) if "probe_inset" in sizes else PatchGeometry(**sizes)


def inset_of(patch: Patch) -> float:
    """From the nearer radiating edge to where the patch is fed."""
    if isinstance(patch, PatchGeometry):
        return patch.inset_depth
    return min(patch.probe_inset, patch.length - patch.probe_inset)


def _clearance(patch: ProbePatchGeometry) -> float:
    return min(inset_of(patch), patch.width / 2)


def resized(patch: Patch, **sizes: float) -> Patch:
    """For the field solver, which ignores the ground's size: that must not forbid a larger patch."""
    return replace(patch, ground_length=2 * patch.ground_length, ground_width=2 * patch.ground_width, **sizes)


def _require_buildable(patch: Patch, *of_its_feed: tuple[bool, str]) -> None:
    for impossible, cause in (
        *of_its_feed,
        (patch.width > patch.ground_width * (1 + 1e-9), "the patch is wider than the ground"),
        (patch.height >= min(patch.length, patch.width), "the substrate is higher than the patch is long or wide"),
        (
            patch.height < 1e-4 * max(patch.length, patch.width),
            "the substrate is too thin for the patch (check its unit)",
        ),
    ):
        if impossible:
            raise InputError(f"This patch cannot be built: {cause}.")


def _textbook_resonance(patch: Patch, permittivity: float) -> float:
    index, fringe = wide_line(patch.width, patch.height, permittivity)
    return c / (2 * (patch.length + 2 * fringe) * index)


def wide_line(width: float, height: float, permittivity: float) -> tuple[float, float]:
    """The static √ε_eff of a patch seen as a line, and Hammerstad's extension of each open end."""
    mode = Microstrip(width, height).mode(1e6, Dielectric(permittivity), PERFECT_CONDUCTOR)
    effective, ratio = float(mode.gamma.imag / wavenumber(1e6)) ** 2, width / height
    extension = 0.412 * height * (effective + 0.3) * (ratio + 0.264) / ((effective - 0.258) * (ratio + 0.8))
    return math.sqrt(effective), extension
