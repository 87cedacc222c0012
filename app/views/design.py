"""Designs, as they are shown."""

import math
from dataclasses import replace

from ...calibration.lines import LineAdvice
from ...calibration.lines.propagation import DB_PER_NEPER
from ...simulators.em.design import PatchDesign
from ...simulators.em.microstrip import LineMode, Microstrip, wavenumber
from ..files.geometry import geometry_mm
from ..methods.antenna.patch_summary import summarise_simulation
from ..methods.lines.summary import summarise_lines
from ..units import MM, format_frequency
from .elements import Summary, Table


def summarise_line_design(strip: Microstrip, mode: LineMode, at_hz: float) -> Summary:
    rows = (
        ("width_mm", "Width", strip.width / MM, "{:.2f} mm"),
        ("impedance_ohm", "Impedance", mode.impedance.real, "{:.1f} Ω"),
        ("effective_permittivity", "Effective permittivity", (mode.gamma.imag / wavenumber(at_hz)) ** 2, "{:.3f}"),
        ("wavelength_mm", "Wavelength", 2 * math.pi / mode.gamma.imag / MM, "{:.1f} mm"),
        ("attenuation_db_per_m", "Attenuation", mode.gamma.real * DB_PER_NEPER, "{:.2f} dB/m"),
    )
    return Summary(
        values={key: float(value) for key, _, value, _ in rows},
        tables=(
            Table(
                f"Line at {format_frequency(at_hz)}",
                tuple((label, form.format(value)) for _, label, value, form in rows),
            ),
        ),
    )


def summarise_patch_design(design: PatchDesign) -> Summary:
    simulated, sizes = summarise_simulation(design.simulation), geometry_mm(design.geometry)
    table = Table("Patch (mm)", tuple((key.replace("_", " "), f"{size:.2f}") for key, size in sizes.items()))
    return replace(
        simulated,
        values={"geometry_mm": sizes, "s11_db": design.s11_db} | simulated.values,
        tables=(table, *simulated.tables),
    )


def summarise_line_advice(advice: LineAdvice) -> Summary:
    expected, lengths = summarise_lines(advice.expected), [round(length / MM) for length in advice.lengths]
    width = advice.expected.lines.strips[0].width / MM
    rows = (
        ("Long line", f"{lengths[0]} mm"),
        ("Short line", f"{lengths[1]} mm"),
        ("A third, to fill the half-wave gaps", f"{lengths[2]} mm"),
        ("Width", f"{width:.2f} mm"),
    )
    tables = (replace(table, title=f"Expected of the first two: {table.title}") for table in expected.tables)
    return replace(
        expected,
        values={"lengths_mm": lengths[:2], "third_length_mm": lengths[2], "width_mm": width} | expected.values,
        tables=(Table("Lines to cut", rows), *tables),
    )
