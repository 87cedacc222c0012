"""An efficiency result, as it is shown."""

from dataclasses import asdict, replace

from ....calibration import Quantity
from ....calibration.efficiency import EfficiencyResult
from ...units import GHZ, format_frequency
from ...views.elements import Curve, Plot, Summary, Table
from ...views.quantities import budget_table, format_quantity, quantities_json, quantity_json
from ...views.traces import FREQUENCY_AXIS, reflection_plots


def summarise_efficiency(result: EfficiencyResult, on_plate: Quantity | None = None) -> Summary:
    quantities = {
        "efficiency": result.efficiency,
        "total_efficiency": result.total_efficiency,
        "resonance_hz": result.resonance_hz,
        "unloaded_q": result.unloaded_q,
        "bandwidth_hz": result.bandwidth_hz,
    } | ({"efficiency_on_plate": on_plate} if on_plate else {})
    caps = [
        {
            "trace": cap.trace.name,
            "efficiency": quantity_json(cap.efficiency if cap.fits else None),
            "modes_hz": [mode.hz for mode in cap.modes],
        }
        for cap in result.caps
    ]
    rows = (
        ("Radiation efficiency", format_quantity(result.efficiency)),
        *([("  on the plate", format_quantity(on_plate))] if on_plate else []),
        ("Total efficiency", format_quantity(result.total_efficiency)),
        ("Resonance", _megahertz(result.resonance_hz)),
        ("Unloaded Q", format_quantity(result.unloaded_q)),
        ("−10 dB bandwidth", _megahertz(result.bandwidth_hz) if result.bandwidth_hz else "none in the sweep"),
        ("Ripple in S11, RMS", f"{result.free.fit.misfit:.3f}"),
        ("The curve holds from", " to ".join(format_frequency(round(hz, -6)) for hz in result.band_hz)),
    )
    values = {"band_hz": list(result.band_hz), "caps": caps, "methods": [asdict(method) for method in result.methods]}
    return Summary(
        values=quantities_json(quantities) | values | {"curve": _curve_json(result)},
        findings=result.findings,
        tables=(Table("At resonance", rows),),
        details=(budget_table({"efficiency": result.efficiency}), *_method_tables(result)),
        plots=_plots(result),
    )


def _megahertz(quantity: Quantity) -> str:
    return format_quantity(quantity.mapped(quantity.value / 1e6, 1e-6), "MHz")


def _curve_json(result: EfficiencyResult) -> dict[str, list[float]] | None:
    if result.efficiency is None:
        return None
    columns = (result.frequency_hz, result.curve, result.curve_u, result.total_curve)
    return {
        key: column.tolist()
        for key, column in zip(("frequency_hz", "efficiency", "u", "total_efficiency"), columns, strict=True)
    }


def _method_tables(result: EfficiencyResult) -> list[Table]:
    return [
        Table(
            f"Forms, for {trace or 'all caps together'}",
            tuple(
                (
                    each.name,
                    "–" if each.value is None else f"{each.value:.3f}",
                    f"{'yes' if each.applies else 'no'}: {each.why}",
                )
                for each in result.methods
                if each.trace == trace
            ),
            ("Form", "Value", "Does it apply?"),
        )
        for trace in dict.fromkeys(method.trace for method in result.methods)
    ]


def _plots(result: EfficiencyResult) -> tuple[Plot, ...]:
    free, x = result.free, result.frequency_hz / GHZ
    states = [(free.trace, free.fit), *((cap.trace, cap.fit) for cap in result.caps)]
    measured = reflection_plots([(trace.name.strip("'"), trace.frequency_hz, trace.s11, "line") for trace, _ in states])
    misses = tuple(
        Curve(trace.name.strip("'"), fit.data.frequency_hz / GHZ, abs(fit.s11(fit.data.frequency_hz) - fit.data.s11))
        for trace, fit in states
    )
    fitted = reflection_plots(
        [("", fit.data.frequency_hz, fit.s11(fit.data.frequency_hz), "dotted") for _, fit in states]
    )
    by_cap = (
        Curve(cap.trace.name.strip("'"), x, cap.curve(free, result.frequency_hz), "dashed")
        for cap in result.caps
        if cap.fits
    )
    curves = (Curve("radiation", x, result.curve, u=result.curve_u), *by_cap, Curve("total", x, result.total_curve))
    return (
        *(
            replace(plot, title=f"{plot.title} (dots: fit)", curves=plot.curves + fit.curves)
            for plot, fit in zip(measured, fitted, strict=True)
        ),
        Plot("Efficiency", FREQUENCY_AXIS, "Efficiency", curves, (0, 1.02)),
        Plot("Misfit (of the resonator model)", FREQUENCY_AXIS, "|ΔS11|", misses),
    )
