"""A line result, as it is shown."""

from ...calibration.lines import LineResult
from ...simulators.em.arrays import Reals
from ..units import GHZ, format_frequency
from .elements import Curve, Plot, Summary, Table, range_without_spikes
from .quantities import (
    budget_table,
    format_quantity,
    found_quantities,
    material_json,
    material_quantities,
    material_table,
    quantities_json,
)
from .traces import FREQUENCY_AXIS


def summarise_lines(result: LineResult) -> Summary:
    material = result.material
    quantities = {
        "effective_permittivity": result.effective_permittivity,
        "attenuation_db_per_m": result.attenuation_db_per_m,
    } | (material_quantities(material) if material else {})
    line = Table(
        f"Line at {format_frequency(result.at_hz)}",
        (
            ("Effective permittivity", format_quantity(result.effective_permittivity)),
            ("Attenuation", format_quantity(result.attenuation_db_per_m, "dB/m")),
            ("Band", " to ".join(map(format_frequency, result.band_hz))),
        ),
    )
    budgeted = (found_quantities(material) if material else {}) | {
        "ε_eff": result.effective_permittivity,
        "α (dB/m)": result.attenuation_db_per_m,
    }
    return Summary(
        values={"at_hz": result.at_hz, "band_hz": list(result.band_hz)}
        | (material_json(material) if material else {})
        | quantities_json(quantities),
        findings=result.findings,
        tables=(material_table(material), line) if material else (line,),
        details=(budget_table(budgeted),),
        plots=_plots(result),
    )


def _plots(result: LineResult) -> tuple[Plot, ...]:
    def plot(title: str, axis: str, values: Reals) -> Plot:
        curve = Curve("point by point", result.propagation.frequency_hz / GHZ, values)
        return Plot(title, FREQUENCY_AXIS, axis, (curve,), range_without_spikes(values))

    plots = []
    if result.material and result.permittivity_curve is not None and result.loss_curve is not None:
        loss = ("Loss tangent", "tanδ") if result.material.step == 1 else ("Sheet resistance", "Rs (Ω/sq)")
        plots = [plot("Permittivity", "εr", result.permittivity_curve), plot(*loss, result.loss_curve)]
    return (
        *plots,
        plot("Effective permittivity", "ε_eff", result.propagation.effective_permittivity),
        plot("Attenuation", "α (dB/m)", result.propagation.attenuation_db_per_m),
    )
