"""A simulated and a fitted patch, as they are shown."""

import numpy as np

from ....calibration.antenna import PatchFit
from ....calibration.antenna.trim import Trim
from ....simulators.em import PatchSimulation
from ....simulators.em.planar.fields import Fields
from ...units import MM, format_frequency
from ...views.elements import Curve, Image, Plot, Summary, Table
from ...views.markers import MATCHED_DB
from ...views.quantities import (
    budget_table,
    format_quantity,
    found_quantities,
    material_json,
    material_quantities,
    material_table,
    quantities_json,
)
from ...views.surface import surface_plot
from ...views.traces import reflection_plots

_FEW_POINTS = 60
_GOOD_MATCH_DB = -20.0  # how much better than this, no model can foretell
_FINEST_CUT = 0.05 * MM


def summarise_simulation(simulation: PatchSimulation) -> Summary:
    fields, angles = simulation.fields, np.arange(-88, 89, 2.0)
    directivity = 10 * float(np.log10(fields.peak_directivity))
    cuts = {
        name: 10 * np.log10(fields.directivity(np.radians(np.abs(angles)), azimuth + np.pi * (angles < 0)))
        for name, azimuth in (("e_plane_dbi", 0), ("h_plane_dbi", np.pi / 2))
    }
    shares = fields.shares._asdict()
    return Summary(
        values={
            "dip_hz": simulation.dip_hz,
            "dip_db": simulation.dip_db,
            "efficiency_at_dip": fields.efficiency,
            "directivity_dbi": directivity,
            "power_shares": shares,
            "pattern": {"theta_deg": angles.tolist()} | {name: cut.round(2).tolist() for name, cut in cuts.items()},
        },
        findings=simulation.findings,
        tables=(
            Table(
                "Simulated patch, at its dip",
                (
                    ("Frequency", format_frequency(round(simulation.dip_hz, -5))),
                    ("S11", f"{simulation.dip_db:.1f} dB"),
                    ("Radiation efficiency", f"{fields.efficiency:.3f}"),
                    ("Directivity", f"{directivity:.1f} dBi"),
                ),
            ),
            Table(
                "Where the accepted power goes",
                tuple((name.replace("_", " "), f"{abs(share):.1%}") for name, share in shares.items()),
            ),
        ),
        plots=(
            *reflection_plots([("simulated", simulation.frequency_hz, simulation.s11, "line")]),
            Plot(
                "Pattern",
                "Angle from the normal (°)",
                "Directivity (dBi)",
                tuple(
                    Curve(label, angles, cut) for label, cut in zip(("E plane", "H plane"), cuts.values(), strict=True)
                ),
            ),
            current_plot(fields),
        ),
    )


def summarise_patch_fit(fit: PatchFit) -> Summary:
    material, measured = fit.material, fit.measured
    quality = Table(
        "Fit",
        (
            ("Efficiency used", format_quantity(fit.efficiency) if fit.efficiency else "none"),
            ("Solver runs", str(fit.evaluations)),
            ("S11 misfit, RMS", f"{fit.residual:.3f}"),
        ),
    )
    in_db, smith = reflection_plots(
        [
            ("measured", measured.frequency_hz, measured.s11, "line" if len(measured.s11) > _FEW_POINTS else "points"),
            ("fitted", fit.fitted_hz, fit.fitted_s11, "dashed"),
        ]
    )
    trim = fit.trim and _trim_values(fit.trim)
    return Summary(
        values=material_json(material)
        | ({"trim": trim} if trim else {})
        | {"evaluations": fit.evaluations, "residual": fit.residual}
        | quantities_json(material_quantities(material) | {"efficiency": fit.efficiency}),
        findings=fit.findings,
        tables=(material_table(material), quality),
        details=(budget_table(found_quantities(material)),),
        plots=(
            in_db,
            *[smith] * measured.has_phase,
            surface_plot(fit.surface, material.step),
            current_plot(fit.fields),
        ),
    )


def _trim_values(trim: Trim) -> dict[str, float | str]:
    """With the sentence that a result shows as its next step."""
    now, wanted = (format_frequency(round(each, -6)) for each in (trim.from_hz, trim.to_hz))
    match = "a good match" if trim.s11_db < _GOOD_MATCH_DB else f"S11 of about {trim.s11_db:.0f} dB"
    megahertz = trim.hz_per_metre * 0.1 * MM / 1e6
    if abs(trim.cut) < _FINEST_CUT:
        advice = f"The dip lies at {now}, as near to {wanted} as a cut can bring it."
    elif trim.cut > 0:
        advice = (
            f"To move the dip from {now} to {wanted}, cut {trim.cut / MM:.2f} mm off the radiating edge that is "
            f"farther from the feed, across the whole width. Each 0.1 mm raises it by {megahertz:.2g} MHz, so stop "
            f"short and measure again. Expect {match}."
        )
    else:
        advice = (
            f"The dip lies at {now}, so this patch is too short for {wanted}. Make the next one "
            f"{trim.length / MM:.2f} mm long, fed {trim.inset / MM:.2f} mm from its edge, on a board "
            f"{-trim.cut / MM:.1f} mm longer. Expect {match}."
        )
    if trim.s11_db > MATCHED_DB:
        advice = (
            f"A change of length alone leaves this antenna poorly matched at {wanted}, so better design a new patch "
            f"with these materials. Otherwise: {advice}"
        )
    sizes = {f"{key}_mm": getattr(trim, key) / MM for key in ("cut", "length", "inset")}
    return {"from_hz": trim.from_hz, "to_hz": trim.to_hz, **sizes, "s11_db": trim.s11_db, "advice": advice}


def current_plot(fields: Fields) -> Plot:
    currents = fields.current_map()
    strength = np.hypot(np.abs(currents.along_x), np.abs(currents.along_y))
    # The edges are singular, and would leave the rest dark.
    on_metal = strength > 1e-9 * strength.max()
    relative = np.minimum(strength / np.percentile(strength[on_metal], 97), 1)
    extent = [(float(axis[0] / MM), float(axis[-1] / MM)) for axis in (currents.x, currents.y)]
    image = Image("relative |J|", np.where(on_metal, relative.round(3), np.nan), *extent)
    return Plot("Surface current", "Along the feed (mm)", "Across (mm)", (), image=image, to_scale=True)
