"""Checks that every method makes on the traces it is given."""

from collections.abc import Sequence

import numpy as np
from skrf import Frequency, Network

from ..simulators.em.arrays import Complexes, Reals
from ..simulators.em.errors import InputError
from ..simulators.em.findings import Finding

# No sweep of a line or an antenna ends outside these, unless its file states the wrong unit.
_LOWEST_HZ, _HIGHEST_HZ = 1e5, 2e12
# Nor of a wearable one below this: that is gigahertz read as megahertz.
_LOWEST_LIKELY_HZ = 2.5e7
_MOST_ROUNDED_DIGITS = 5
_NOTHING = 1e-9  # analyzers write −200 dB for it
_FLOOR = 2e-5  # and some programs −100 dB
_MOST_COUPLING = 0.3  # between an antenna and the other port


def label(network: Network, fallback: str) -> str:
    """What to call a trace in a message."""
    return f"'{network.name}'" if network.name else fallback


def measured(network: Network) -> np.ndarray:
    """For each parameter, whether it is more than what analyzers fill the unmeasured with: a floor, or 0 dB at 0°."""
    is_constant, first = (network.s == network.s[:1]).all(axis=0), network.s[0]
    filler = (np.abs(network.s) < _NOTHING).all(axis=0) | is_constant & ((first == 1) | (np.abs(first) < _FLOOR))
    return ~filler | is_constant.all()


def has_phase(values: Complexes) -> bool:
    return len(values) < 3 or bool((np.abs(values.imag) > _NOTHING).any() or (values == values[0]).all())


def lacking(network: Network) -> tuple[list[str], list[str]]:
    """The names of the parameters that were not measured, and of those that have no phase."""
    is_measured, places = measured(network), list(np.ndindex(network.nports, network.nports))
    names = {(to, source): f"S{to + 1}{source + 1}" for source, to in places}
    return (
        [name for place, name in names.items() if not is_measured[place]],
        [name for (to, source), name in names.items() if not has_phase(network.s[:, to, source])],
    )


def require_phase(network: Network, name: str) -> None:
    if magnitudes := lacking(network)[1]:
        raise InputError(
            f"{name} has the magnitude of {' and '.join(magnitudes)} but no phase, which this method needs. "
            "Save it as Touchstone, or with its angle."
        )


def is_one_port(network: Network, most_coupling: float = _MOST_COUPLING) -> bool:
    """Also one that was saved as a two-port."""
    passed = np.median(np.abs(network.s), axis=0) * measured(network)
    return network.nports == 1 or (network.nports == 2 and max(passed[1, 0], passed[0, 1]) < most_coupling)


def require_sound(network: Network, name: str, least_points: int) -> None:
    if len(network.f) < least_points:
        raise InputError(f"{name} has {len(network.f)} points; at least {least_points} are needed.")
    if not (np.isfinite(network.f).all() and (np.diff(network.f) > 0).all() and network.f[0] >= 0):
        raise InputError(f"The frequencies of {name} do not rise from point to point.")
    if not _LOWEST_HZ < network.f[-1] < _HIGHEST_HZ:
        raise InputError(_unit_doubt(network, name))


def frequency_findings(networks: Sequence[Network]) -> list[Finding]:
    """One of each kind, however many traces share the fault."""
    findings = []
    if low := [each for each in networks if each.f[-1] < _LOWEST_LIKELY_HZ]:
        findings.append(Finding("frequency-unit", _unit_doubt(low[0], label(low[0], "The trace"))))
    if rounded := [each for each in networks if not np.array_equal(unrounded(each.f), each.f)]:
        message = (
            f"The frequencies of {', '.join(dict.fromkeys(label(each, 'a trace') for each in rounded))} were rounded "
            "to a few digits, as a spreadsheet does. They were put back on an even sweep."
        )
        findings.append(Finding("frequencies-rounded", message))
    return findings


def unrounded(frequency_hz: Reals) -> Reals:
    """The even sweep from which these were rounded to a few digits; else they themselves."""
    steps, count = np.diff(frequency_hz), len(frequency_hz)
    if count < 5 or frequency_hz[0] <= 0 or np.ptp(steps) < 1e-3 * steps.mean():
        return frequency_hz
    decades, at = 10 ** np.floor(np.log10(frequency_hz) + 1e-12), np.arange(count)
    for digits in range(2, _MOST_ROUNDED_DIGITS + 1):
        last_digit = decades / 10 ** (digits - 1)
        if np.abs(frequency_hz / last_digit - np.round(frequency_hz / last_digit)).max() < 1e-6:
            # A sweep's ends are mostly round numbers, and then exact.
            between_ends = np.linspace(frequency_hz[0], frequency_hz[-1], count)
            fitted = np.polyval(np.polyfit(at, frequency_hz, 1, w=1 / last_digit), at)
            for even, slack in ((between_ends, 0.501), (fitted, 0.65)):
                if (np.abs(even - frequency_hz) <= slack * last_digit).all():
                    return even
            break
    return frequency_hz


def with_unrounded_frequencies(network: Network) -> Network:
    frequency = unrounded(network.f)
    if np.array_equal(frequency, network.f):
        return network
    return Network(frequency=Frequency.from_f(frequency, unit="Hz"), s=network.s, z0=network.z0, name=network.name)


def _unit_doubt(network: Network, name: str) -> str:
    return (
        f"{name} runs from {network.f[0]:.4g} to {network.f[-1]:.4g} Hz. Does the file state the right unit of "
        "frequency? Values in GHz under a header that says Hz or MHz, or the reverse, look like this."
    )


def same_grid(first: Network, second: Network) -> bool:
    """True where the frequencies differ by no more than rounding in a text file would explain."""
    if len(first.f) != len(second.f):
        return False
    return bool(np.allclose(first.f, second.f, rtol=1e-7, atol=1e-6 * float(np.ptp(first.f)) / len(first.f)))
