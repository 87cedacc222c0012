"""Every method on openEMS's samples, swept from the simulated analyzer on each grade of bench, with default options."""

import timing  # isort: skip  # noqa: F401

from collections import defaultdict

import numpy as np
from benches import EVERY, through_simulator
from reference import cap_of, fullwave_lines, fullwave_names, fullwave_patch, known_and_true_loss, truth

from loomwave.calibration.antenna import PatchOptions, fit_patch
from loomwave.calibration.efficiency import solve_efficiency
from loomwave.calibration.lines import LineOptions, solve_lines
from loomwave.simulators.em import InputError
from loomwave.simulators.em.findings import trust_in

TRIALS = 8


def material(name, found, permittivity, loss):
    return {
        f"{name}: εr": (found.permittivity, permittivity),
        f"{name}: tanδ or Rs": (found.loss_tangent if found.step == 1 else found.sheet_resistance, loss),
    }


def cap_cases():
    for name in fullwave_names("patch_*_cap*"):
        antenna = name.rpartition("_")[0]

        def solve(traces, name=name, antenna=antenna):
            found = solve_efficiency(traces[0], traces[1:], [cap_of(name)])
            true = truth(f"patch_{antenna}_plate")["efficiency_at_dip"]
            return found.findings, {"Efficiency, one cap": (found.efficiency, true)}

        yield [fullwave_patch(each)[0] for each in (f"{antenna}_plate", name)], solve


def line_cases():
    for name in fullwave_names("line_*"):
        traces, lines, known = fullwave_lines(name)

        def solve(traces, lines=lines, known=known):
            held, loss = known_and_true_loss(known)
            found = solve_lines(traces, lines, LineOptions(held))
            return found.findings, material("Lines", found.material, known["permittivity"][1], loss)

        yield traces, solve


def patch_cases():
    for name in fullwave_names("patch_*_cap180") + fullwave_names("patch_*_cap90"):
        free, geometry, known = fullwave_patch(f"{name.rpartition('_')[0]}_finite")

        def solve(traces, name=name, geometry=geometry, known=known):
            held, loss = known_and_true_loss(known)
            capped = solve_efficiency(traces[0], traces[1:], [cap_of(name)])
            found = fit_patch(traces[0], geometry, capped.efficiency, PatchOptions(held))
            return capped.findings + found.findings, material("Patch", found.material, known["permittivity"], loss)

        yield [free, fullwave_patch(name)[0]], solve


records = defaultdict(list)
for number, (clean, solve) in enumerate([*line_cases(), *patch_cases(), *cap_cases()]):
    quantities = solve(clean)[1]
    for grade in EVERY:
        for trial in range(TRIALS):
            try:
                findings, values = solve(through_simulator(clean, grade, seed=number * TRIALS + trial))
            except InputError:
                findings, values = (), dict.fromkeys(quantities, (None, None))
            for name, (found, true) in values.items():
                scale = 1 if name.startswith("Efficiency") else (true or 1) / 100
                error, u = ((found.value - true) / scale, found.u / scale) if found else (np.nan, np.nan)
                records[name, grade].append((error, u, trust_in(findings) != "good"))

print("| Quantity | Bench | Trials | Answered | RMS error | Median u | Within 2u | Cautioned | Wrong and good |")
print("|---" * 9 + "|")
for (name, grade), rows in sorted(records.items(), key=lambda record: record[0][0]):
    error, u, cautioned = np.array([row for row in rows if not np.isnan(row[0])]).T
    size = "{:.3f}" if name.startswith("Efficiency") else "{:.1f} %" if "εr" in name else "{:.0f} %"
    shares = (len(error) / len(rows), np.mean(np.abs(error) <= 2 * u), cautioned.mean())
    answered, covered, warned = (f"{100 * share:.0f} %" for share in shares)
    sizes = (size.format(each) for each in (np.sqrt(np.mean(error**2)), np.median(u)))
    silent = int(np.sum((np.abs(error) > 3 * u) & (cautioned == 0)))
    print("|", " | ".join(map(str, (name, grade, len(rows), answered, *sizes, covered, warned, silent))), "|")
