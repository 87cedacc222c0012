"""The line method and the patch fit on other people's boards, as the table "Measured boards" of docs/validation.md.

The argument is the folder that holds the files; that page says where to get them. The references are the first author's
published material, and single points of scikit-rf's TUGMultilineTRL on the same files.
"""

import timing  # isort: skip  # noqa: F401

import itertools
import math
import sys
from pathlib import Path

import numpy as np
from reference import SHARED

from loomwave.app.files import read_trace
from loomwave.app.files.traces import network_of
from loomwave.app.views.quantities import format_quantity
from loomwave.calibration import Tolerances
from loomwave.calibration.antenna import fit_patch
from loomwave.calibration.efficiency.free_space import FreeSpace
from loomwave.calibration.lines import LineOptions, LineSet, propagation_constant, solve_lines
from loomwave.simulators.em import PatchGeometry

MEASURED = Path(sys.argv[1]) if sys.argv[1:] else SHARED / "measured"
if not MEASURED.exists():
    print(f"Skipped: the measured boards are not in {MEASURED}. docs/validation.md says where to get them.")
    sys.exit(len(sys.argv) > 1)
# Where each set lies in a clone of its repository.
IN_CLONE = {
    "fr4-pair": "scikit-rf/doc/source/examples/networktheory",
    "fr4-five-lines": "SMA-PCB-mTRL-kit/Measurements",
    "short-pair-raw": "trl-calibration/s2p",
    "fr4-patch": "microstrip-antenna/measurements",
}
# Read from its layout.
PATCH_MM = {"length": 28.55, "width": 37.35, "feed_length": 15.725, "inset_depth": 7.94, "inset_gap": 1.4}
PATCH_MM |= {"feed_width": 3.05, "height": 1.6, "ground_length": 60, "ground_width": 70}


def read(data_set, *names):
    if (MEASURED / data_set).exists():
        return [read_trace(MEASURED / data_set / name.replace("AutoSave1", "patch")) for name in names]
    return [read_trace(MEASURED / IN_CLONE[data_set] / name) for name in names]


def row(*cells):
    print("| " + " | ".join(cells) + " |")


def within(found, reference):
    """The largest relative error, rounded up to one digit: the references have only three or four."""
    percent = 100 * np.abs(np.divide(found, reference) - 1).max()
    digit = 10 ** math.floor(math.log10(percent))
    return f"{math.ceil(percent / digit) * digit:g} %"


def stated(traces, lengths, switch_terms, frequencies):
    return [
        solve_lines(traces, LineSet(lengths), LineOptions(at_hz=hz), switch_terms=switch_terms) for hz in frequencies
    ]


def material_of(traces, lines):
    # Their author fitted the data up to 5 GHz.
    material = solve_lines([trace["0.2-5ghz"] for trace in traces], lines, LineOptions(at_hz=1e9)).material
    permittivity, loss = material.permittivity, material.loss_tangent
    return f"{permittivity.value:.3f} ± {permittivity.u:.3f}, {loss.value:.4f} ± {loss.u:.4f}"


def coplanar_pair():
    if not any((MEASURED / folder / "CPWG200.s2p").exists() for folder in ("fr4-pair", IN_CLONE["fr4-pair"])):
        return
    row(
        "Two backed coplanar FR-4 lines (in scikit-rf's examples)",
        "those of the microstrip pair, as the example assumes",
        material_of(
            read("fr4-pair", "CPWG200.s2p", "CPWG100.s2p"), LineSet((0.2, 0.1), (1.7e-3,), 1.55e-3, 5e-5, 5e-4)
        ),
    )


def fr4_pair():
    traces, lengths = read("fr4-pair", "MSL200.s2p", "MSL100.s2p"), (0.2, 0.1)
    lines = LineSet(lengths, (3e-3,), 1.55e-3, 5e-5)
    row(
        "Two FR-4 lines (Matthias Huser, in scikit-rf's examples)",
        "εr 4.421, tanδ 0.0167 at 1 GHz",
        material_of(traces, lines),
    )
    one_path = [network_of(trace.f, trace.s * [1, 0]) for trace in traces]
    row("The same, from S11 and S21 alone", "the same", material_of(one_path, lines))
    found = propagation_constant(traces, lengths)
    points = np.searchsorted(found.frequency_hz, np.array([1e9, 2.45e9, 5e9]) - 1)
    row(
        "The same, point by point",
        "ε_eff and loss at 1, 2.45 and 5 GHz",
        f"within {within(found.effective_permittivity[points], [3.327, 3.327, 3.380])} and "
        f"{within(found.attenuation_db_per_m[points], [2.74, 6.37, 13.19])}",
    )


def five_lines():
    millimetres = (0, 2.5, 10, 15, 50)
    traces = read("fr4-five-lines", *(f"line_{each:.1f}mm".replace(".", "_") + ".s2p" for each in millimetres))
    terms, effective, loss = read("fr4-five-lines", "Gamma_21.s1p", "Gamma_12.s1p"), [], []
    orders = list(itertools.permutations(range(5)))[::37]
    for order in orders:
        lengths = tuple(millimetres[line] * 1e-3 for line in order)
        results = stated([traces[line] for line in order], lengths, terms, (2.45e9, 5e9, 10e9))
        effective.append([result.effective_permittivity.value for result in results])
        loss.append([result.attenuation_db_per_m.value for result in results])
    row(
        "Five uncorrected FR-4 lines (Ziad Hatab, SMA-PCB-mTRL-kit)",
        "ε_eff and loss at 2.45, 5 and 10 GHz",
        f"within {within(effective, [3.629, 3.689, 3.840])} and {within(loss, [7.8, 17.3, 36.8])}, "
        f"in each of {len(orders)} orders",
    )


def short_pair():
    traces = read("short-pair-raw", "thru.s2p", "line_15mm.s2p")
    terms = read("short-pair-raw", "sw_forward.s1p", "sw_reverse.s1p")
    results = stated(traces, (0, 0.015), terms, (2.46e9, 6.2e9, 10e9))
    gaps = [each.band_hz for each in results[0].usable.exclusions if each.reason == "half-wave"]
    marked = sum(any(low <= hz <= high for low, high in gaps) for hz in (6.2e9, 12.4e9))
    row(
        "An uncorrected thru and a 15 mm line (Ziad Hatab, trl-calibration)",
        "ε_eff at 2.46, 6.2 and 10 GHz",
        f"within {within([result.effective_permittivity.value for result in results], [2.622, 2.606, 2.603])}; "
        f"{marked} of 2 half-wave points marked",
    )


def fr4_patch():
    [trace] = read("fr4-patch", "AutoSave1.s1p")
    geometry = PatchGeometry(**{key: size * 1e-3 for key, size in PATCH_MM.items()})
    for every in (1, 5, 10):
        fit = fit_patch(trace[::every], geometry)
        q = FreeSpace.of(fit.measured).budget(Tolerances()).quantity("q")
        values = map(format_quantity, (fit.material.permittivity, fit.material.loss_tangent, q))
        row(
            f"An inset-fed FR-4 patch (Pablo Dietz, microstrip-antenna), {len(fit.measured.s11):,} points",
            "nominal εr 4.5",
            "εr {}, tanδ {}, unloaded Q {}".format(*values) + f"; trust {fit.trust}",
        )


row("Data", "Reference", "Loomwave")
print("|---|---|---|")
fr4_pair()
coplanar_pair()
five_lines()
short_pair()
fr4_patch()
