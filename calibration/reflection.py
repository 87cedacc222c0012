"""A measured S11, and the resonances that show in it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.ndimage import median_filter, uniform_filter1d
from skrf import Network

from ..simulators.em.arrays import Complexes, Reals
from ..simulators.em.errors import InputError
from ..simulators.em.findings import ghz, ghz_range
from ..simulators.em.planar.response import REFERENCE_OHM
from .traces import has_phase, is_one_port, label, require_phase, require_sound, unrounded

_LEAST_POINTS_ACROSS = 5
_DEEPEST_RIPPLE = 0.35  # in absorbed power
_FLAT = 0.1  # the range of |S11| on a port with nothing on it
_MOST_REFLECTED = 1.1  # ripple lifts a full reflection above 1
_MOST_TYPED_POINTS = 100
_CLEARLY_ABOVE_ZERO_DB = 0.2


def in_50_ohm(network: Network) -> Complexes:
    """Its S-parameters."""
    if (network.z0 != REFERENCE_OHM).any():
        network = network.copy()
        network.renormalize(REFERENCE_OHM)
    return network.s


def _require_minus_signs(frequency_hz: Reals, magnitude: Reals, name: str) -> None:
    """In a table that was typed by hand. Ripple lifts neighbouring points above 0 dB together, and a slip only one."""
    in_db = 20 * np.log10(np.maximum(magnitude, 1e-9))
    around = np.pad(in_db, 1, "reflect")
    is_lone = (in_db > _CLEARLY_ABOVE_ZERO_DB) & (np.maximum(around[:-2], around[2:]) < -in_db / 4)
    if 0 < is_lone.sum() == (in_db > 0).sum():
        at = int(is_lone.argmax())
        raise InputError(f"{name} has {in_db[at]:+.3g} dB at {ghz(frequency_hz[at])}. Is a minus sign missing?")


def phase_line(x: Reals, values: Complexes) -> tuple[float, float]:
    """The phase at x = 0 and its slope, for values that turn steadily by less than half a turn a step."""
    steps = values[1:] * values[:-1].conj()
    slope = float(np.sum(np.abs(steps) * np.angle(steps)) / ((np.abs(steps) @ np.diff(x)) or 1))
    return float(np.angle(np.sum(values * np.exp(-1j * slope * x)))), slope


@dataclass(frozen=True)
class Dip:
    """A peak of the absorbed power, 1 − |S11|²."""

    hz: float
    width_hz: float  # at half its prominence, which is f/Q of the loaded resonance
    prominence: float
    height: float  # above the trace's floor; more than the prominence where a higher peak is near

    @property
    def weight(self) -> float:
        """Large for an antenna's resonance; small for a cap's narrow mode, and for shallow ripple."""
        return self.height**2 * self.width_hz / self.hz


@dataclass(frozen=True)
class Reflection:
    """An antenna's trace, checked and in 50 Ω. `name` is what messages call it."""

    name: str
    frequency_hz: Reals
    s11: Complexes  # in 50 Ω

    @classmethod
    def of(
        cls, network: Network, fallback_name: str, *, may_be_flat: bool = False, needs_phase: bool = True
    ) -> "Reflection":
        name = label(network, fallback_name)
        if not is_one_port(network):
            raise InputError(
                f"{name} has {network.nports} ports that are joined; an antenna's trace has one. If the antenna is on "
                "port 1, add :1 to the file's name."
            )
        if network.nports == 2:
            first, second = (np.ptp(np.abs(network.s[:, port, port])) for port in (0, 1))
            port = int(first < _FLAT and second > 3 * first)
            network, name = network.subnetwork([port]), f"S{port + 1}{port + 1} of {name}"
        require_sound(network, name, 11)
        s11 = network.s[:, 0, 0]
        if not np.isfinite(s11).all():
            raise InputError(f"{name} holds values that are not numbers.")
        if (s11 == s11[0]).all() and not may_be_flat:
            raise InputError(f"{name} is the same at every frequency, so it is no measurement of an antenna.")
        if needs_phase or (network.z0 != REFERENCE_OHM).any():  # nothing is referred to 50 Ω without it
            require_phase(network, name)
        if np.median(np.abs(s11)) > _MOST_REFLECTED:
            raise InputError(f"{name} reflects more than it is sent. Is it calibrated, and is it S11?")
        if len(s11) <= _MOST_TYPED_POINTS and not has_phase(s11):
            _require_minus_signs(network.f, np.abs(s11), name)
        above_zero = network.f > 0
        return cls(name, unrounded(network.f)[above_zero], in_50_ohm(network)[above_zero, 0, 0])

    @property
    def band_hz(self) -> tuple[float, float]:
        return float(self.frequency_hz[0]), float(self.frequency_hz[-1])

    @cached_property
    def has_phase(self) -> bool:
        return has_phase(self.s11)

    @cached_property
    def noise(self) -> float:
        """The standard deviation of either part of one point, from differences that a smooth trace lacks."""
        fourth = np.diff(self.s11, 4)
        # A normal variable's σ is 1.4826 times its median size, and a fourth difference has √70 times the noise.
        parts = np.r_[fourth.real, fourth.imag] if self.has_phase else fourth.real
        return float(np.median(np.abs(parts)) * 1.4826 / np.sqrt(70))

    def at(self, frequency_hz: Reals) -> Complexes:
        """Interpolated."""
        steady, slope = self._without_delay()
        return np.interp(frequency_hz, self.frequency_hz, steady) * np.exp(1j * slope * frequency_hz)

    def within(self, low_hz: float, high_hz: float) -> "Reflection":
        inside = (self.frequency_hz >= low_hz) & (self.frequency_hz <= high_hz)
        return Reflection(self.name, self.frequency_hz[inside], self.s11[inside])

    def averaged(self, most_points: int) -> "Reflection":
        """Means of neighbouring points, so that fewer of them carry all the data."""
        if len(self.s11) <= most_points:
            return self
        size = -(-len(self.s11) // most_points)
        whole = len(self.s11) // size * size
        steady, slope = self._without_delay()
        frequency, s11 = (values[:whole].reshape(-1, size).mean(axis=1) for values in (self.frequency_hz, steady))
        return Reflection(self.name, frequency, s11 * np.exp(1j * slope * frequency))

    def thinned(self, most_points: int) -> "Reflection":
        """Points at even steps through the trace."""
        kept = np.unique(np.linspace(0, len(self.s11) - 1, most_points).round().astype(int))
        return Reflection(self.name, self.frequency_hz[kept], self.s11[kept])

    def dips(self, least_prominence: float = 0.04) -> list[Dip]:
        """By rising frequency. Ripple beside a real dip, and a lone bad point, are not among them."""
        from scipy.signal import find_peaks  # slow to import

        absorbed = 1 - np.abs(self.s11) ** 2
        size = 1 + 2 * min(len(absorbed) // 200, int((self.noise / 0.002) ** 2))
        absorbed = uniform_filter1d(
            median_filter(absorbed, 3, mode="nearest") if len(absorbed) > 200 else absorbed, size
        )
        # On a coarse sweep the trace's own curvature passes for noise.
        least = max(least_prominence, min(16 * self.noise / np.sqrt(size), 0.3))
        peaks, found = find_peaks(absorbed, prominence=least, width=0)
        at = np.arange(len(absorbed))
        widths = np.interp(found["right_ips"], at, self.frequency_hz) - np.interp(
            found["left_ips"], at, self.frequency_hz
        )
        heights = absorbed[peaks] - np.quantile(absorbed, 0.1)
        return [
            Dip(*dip)
            for dip in np.transpose([self.frequency_hz[peaks], widths, found["prominences"], heights]).tolist()
        ]

    def shows_a_resonance(self, least_prominence: float = 0.04) -> bool:
        """Ripple has dips too, but they are shallow, and none stands out from the others."""
        *others, best = sorted([0.0, 0.0, *(dip.prominence for dip in self.dips(least_prominence / 3))])
        return best > least_prominence and best > min(_DEEPEST_RIPPLE, 2.5 * others[-1])

    def excursion(self) -> float:
        """How far S11 strays from a plain cable's. A resonance's loop shows here even where it absorbs little."""
        steady, _ = self._without_delay()
        return float(np.abs(steady - steady.mean()).max())

    def require_dips(self) -> list[Dip]:
        if self.shows_a_resonance() and (dips := self.dips()):
            return dips
        raise InputError(
            f"There is no resonance in {self.name}: S11 has no dip from {ghz_range(*self.band_hz)}. Is the antenna "
            "connected, and does the sweep reach well past its resonance on both sides?"
        )

    def require_resolved(self, hz: float, width_hz: float) -> None:
        count = len(self.within(hz - width_hz / 2, hz + width_hz / 2).s11)
        if count < _LEAST_POINTS_ACROSS:
            raise InputError(
                f"{self.name} has too few points across its resonance at {ghz(hz)}: {count}, where "
                f"{_LEAST_POINTS_ACROSS} are the least. Take more points, or a narrower sweep."
            )

    def _without_delay(self) -> tuple[Complexes, float]:
        """S11 less its steady turn, and that turn in radians per hertz.

        Behind a long cable neighbouring points face different ways, so that any mean of them would shrink.
        """
        _, slope = phase_line(self.frequency_hz, self.s11)
        return self.s11 * np.exp(-1j * slope * self.frequency_hz), slope
