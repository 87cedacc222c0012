"""Checks that every method makes on the traces it is given."""

from collections.abc import Sequence

import numpy as np
from skrf import Frequency, Network

from ..simulators.em.arrays import Reals
from ..simulators.em.errors import InputError
from ..simulators.em.findings import Finding

# No sweep of a line or an antenna ends outside these, unless its file states the wrong unit.
_LOWEST_HZ, _HIGHEST_HZ = 1e5, 2e12
# Nor of a wearable one below this: that is gigahertz read as megahertz.
_LOWEST_LIKELY_HZ = 2.5e7
_MOST_ROUNDED_DIGITS = 5


def label(network: Network, fallback: str) -> str:
    """What to call a trace in a message."""
    return f"'{network.name}'" if network.name else fallback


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
