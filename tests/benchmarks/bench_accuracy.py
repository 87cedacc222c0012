"""Every method against simulated data with known answers, as the tables of docs/validation.md."""

import timing  # isort: skip  # noqa: F401

import numpy as np
from published_patches import CHANG, CHANG_THICK, DESHPANDE, chang, deshpande
from reference import finite_patches, fullwave_lines, fullwave_names, fullwave_patch, known_and_true_loss, truth
from synthetic import network
from trials import coverage, pencil_ripples

from loomwave.calibration import Tolerances
from loomwave.calibration.antenna import PatchOptions, fit_patch
from loomwave.calibration.efficiency import solve_efficiency
from loomwave.calibration.lines import LineOptions, solve_lines
from loomwave.simulators.em import PERFECT_CONDUCTOR, Dielectric, simulate_patch


def table(*header):
    print("\n| " + " | ".join(header) + " |\n" + "|---" * len(header) + "|")


def row(name, *cells):
    print("| " + " | ".join([name.replace("_", " "), *map(str, cells)]).replace("| -", "| −") + " |")


def material_cells(material, permittivity, loss):
    found = material.loss_tangent if material.step == 1 else material.sheet_resistance
    name = "tanδ" if material.step == 1 else "Rs"
    fitted = material.permittivity
    return (
        f"{100 * (fitted.value / permittivity - 1):+.2f} ± {100 * fitted.u / permittivity:.2f}",
        f"{100 * (found.value / loss - 1):+.1f} ± {100 * found.u / loss:.1f} ({name})",
    )


table("Line pair", "εr error ± u (%)", "Loss error ± u (%)", "Band (GHz)")
for name in fullwave_names("line_*"):
    traces, lines, known = fullwave_lines(name)
    held, loss = known_and_true_loss(known)
    result = solve_lines(traces, lines, LineOptions(held, Tolerances.exact()))
    row(
        name,
        *material_cells(result.material, known["permittivity"][1], loss),
        "{:.1f} to {:.1f}".format(*np.divide(result.band_hz, 1e9)),
    )

table("Endless patch", "εr", "GHz", "Dip error (%)", "Efficiency error")
for name in fullwave_names("patch_*_infinite"):
    _, geometry, known = fullwave_patch(name)
    found = simulate_patch(geometry, Dielectric(known["permittivity"], known["loss_tangent"]), PERFECT_CONDUCTOR)
    errors = 100 * (found.dip_hz / known["dip_hz"] - 1), found.fields.efficiency - known["efficiency_at_dip"]
    row(
        name.removesuffix("_infinite"),
        known["permittivity"],
        f"{known['dip_hz'] / 1e9:.2f}",
        f"{errors[0]:+.2f}",
        f"{errors[1]:+.3f}",
    )

table("Measured patch (mm)", "Height in wavelengths", "Measured peak (GHz)", "Solver's error (%)")
for width, length, height, ghz in (*CHANG, *CHANG_THICK):
    error = chang(width, length, height, ghz)[0] / ghz / 1e7 - 100
    row(
        f"{length:g} × {width:g} × {height:g}", f"{height * ghz * 2.33**0.5 / 299.8:.3f}", f"{ghz:.2f}", f"{error:+.1f}"
    )

table("Line-fed patch", "Resonance (GHz)", "Resistance (Ω)", "Q")
for name, (hz, ohm, q) in (
    ("measured", DESHPANDE),
    ("solver, with loss", deshpande()),
    ("solver, without", deshpande(0, PERFECT_CONDUCTOR)),
):
    row(name, f"{hz / 1e9:.4f}", f"{ohm:.0f}", f"{q:.0f}")

table("Patch as built", "εr error ± u (%)", "Loss error ± u (%)", "Kriging trials", "Kriging less direct (u)")
for name in finite_patches():
    trace, geometry, known = fullwave_patch(name)
    held, loss = known_and_true_loss(known)
    direct, kriged = (
        fit_patch(trace, geometry, known["efficiency_at_dip"], PatchOptions(held, Tolerances.exact(), method))
        for method in ("direct", "kriging")
    )
    pairs = (
        (getattr(kriged.material, key), getattr(direct.material, key))
        for key in ("permittivity", "loss_tangent", "sheet_resistance")
    )
    apart = max(abs(theirs.value - ours.value) / ours.u for theirs, ours in pairs if ours.u)
    row(
        name.removesuffix("_finite"),
        *material_cells(direct.material, known["permittivity"], loss),
        kriged.evaluations,
        f"{apart:.2f}",
    )

table("Patch, from dB at 201 points", "εr error ± u (%)", "Loss error ± u (%)", "Coupling in doubt")
for name in finite_patches():
    trace, geometry, known = fullwave_patch(name)
    held, loss = known_and_true_loss(known)
    frequency = np.linspace(trace.f[0], trace.f[-1], 201)
    in_db = network(frequency, np.interp(frequency, trace.f, np.abs(trace.s[:, 0, 0])) + 0j)
    fit = fit_patch(in_db, geometry, known["efficiency_at_dip"], PatchOptions(held, Tolerances.exact()))
    doubt = next((each.level for each in fit.findings if each.code == "coupling-ambiguous"), "no")
    row(name.removesuffix("_finite"), *material_cells(fit.material, known["permittivity"], loss), doubt)

table("Antenna", "True efficiency", "On the plate, each cap alone", "In free space, all caps")
for antenna in (name.removesuffix("_plate") for name in fullwave_names("patch_*_plate")):
    capped = {name.rpartition("cap")[2]: fullwave_patch(name)[0] for name in fullwave_names(f"patch_{antenna}_cap*")}
    cells = []
    for state, groups in (("plate", [[size] for size in capped]), ("finite", [list(capped)])):
        free, true = fullwave_patch(f"{antenna}_{state}")[0], truth(f"patch_{antenna}_{state}")["efficiency_at_dip"]
        found = [solve_efficiency(free, [capped[size] for size in group]).efficiency for group in groups]
        sizes = [f" ({group[0]} mm)".replace("off mm", " mm, off centre") * (state == "plate") for group in groups]
        cells.append(
            "; ".join(f"{each.value - true:+.3f} ± {each.u:.3f}{size}" for each, size in zip(found, sizes, strict=True))
        )
    row(antenna, truth(f"patch_{antenna}_plate")["efficiency_at_dip"], *cells)

print()
for step in (1, 2):
    shares = ", ".join(f"{name} {100 * share:g} %" for name, share in coverage(step, 200).items())
    print(f"Within 2u in 200 trials of step {step}: {shares}")
raw, smoothed = pencil_ripples(range(20)).T
ratios = raw / smoothed
print(
    f"The pencil cuts the ripple {np.linalg.norm(raw) / np.linalg.norm(smoothed):.1f}-fold over 20 pairs: "
    f"median {np.median(ratios):.1f}, least {ratios.min():.1f}"
)
