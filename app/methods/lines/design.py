"""The width of a line, and which lines to cut for a measurement."""

import math
from dataclasses import replace

from ....calibration import KnownMaterial, Tolerances
from ....calibration.lines import LineOptions, advise_lines
from ....calibration.lines.propagation import DB_PER_NEPER
from ....simulators.em import Microstrip, width_for_impedance
from ....simulators.em.coplanar import strip_of
from ....simulators.em.materials import ISM_HZ
from ....simulators.em.microstrip import wavenumber
from ...bench.inputs.declared import Input, Values
from ...bench.inputs.kinds import BAND, MILLIMETRES, number, one_of
from ...bench.inputs.stack import DESIGN_FREQUENCY, HEIGHT, LOSS_TANGENT, METAL, PERMITTIVITY, metal_of, substrate_of
from ...bench.method import Design, Designer
from ...units import MM, format_frequency
from ...views.elements import Summary, Table
from .cross_section import CROSS_SECTION, GAP, NO_BACKING, ROUGHNESS, THICKNESS
from .solver import AT, LINE_SOLVER, TOLERANCES
from .summary import summarise_lines

_SECTION = (THICKNESS, GAP, replace(NO_BACKING, expert=True))
_FOIL = replace(ROUGHNESS, expert=True)


def _strip(values: Values, at_hz: float) -> Microstrip:
    """Of the given width; without one, of the given impedance."""
    width, height, thickness = values["width"], values["height"], values["thickness"]
    gap, backed = values["gap"], not values["no_backing"]
    if width is None:
        wanted = values.get("impedance", 50.0), height, values["permittivity"], at_hz, thickness
        width = width_for_impedance(*wanted, gap=gap, backed=backed)
    strip = strip_of(width, height, thickness, gap, backed)
    strip.check()
    return strip


def _line(values: Values) -> Design:
    substrate, at_hz = substrate_of(values), values["at_hz"]
    strip = _strip(values, at_hz)
    conductor = replace(metal_of(values).held_conductor(at_hz), roughness=values["roughness"] or 0.0)
    conductor.check()
    mode = strip.mode(at_hz, substrate, conductor)
    rows = (
        ("width_mm", "Width", strip.width / MM, "{:.2f} mm"),
        ("impedance_ohm", "Impedance", mode.impedance.real, "{:.1f} Ω"),
        ("effective_permittivity", "Effective permittivity", (mode.gamma.imag / wavenumber(at_hz)) ** 2, "{:.3f}"),
        ("wavelength_mm", "Wavelength", 2 * math.pi / mode.gamma.imag / MM, "{:.1f} mm"),
        ("attenuation_db_per_m", "Attenuation", mode.gamma.real * DB_PER_NEPER, "{:.2f} dB/m"),
    )
    table = Table(f"Line at {format_frequency(at_hz)}", tuple((label, form.format(x)) for _, label, x, form in rows))
    return Design(Summary({key: float(value) for key, _, value, _ in rows}, tables=(table,)))


def _pair(values: Values) -> Design:
    band, metal = values["band_hz"], metal_of(values)
    at_hz = values["at_hz"] or (ISM_HZ if band[0] <= ISM_HZ <= band[1] else sum(band) / 2)
    known = metal if values["step"] == 1 else KnownMaterial(loss_tangent=values["loss_tangent"], conductor=metal.kind)
    options = LineOptions(known, Tolerances(**values["tolerances"] or {}), at_hz=at_hz)
    substrate, strip = replace(substrate_of(values), at_hz=at_hz), _strip(values, at_hz)
    conductor = metal.held_conductor(at_hz)
    advice = advise_lines(strip, substrate, conductor, band, values["longest"], options, roughness=values["roughness"])
    expected, lengths = summarise_lines(advice.expected), [round(length / MM) for length in advice.lengths]
    rows = (
        ("Long line", f"{lengths[0]} mm"),
        ("Short line", f"{lengths[1]} mm"),
        ("A third, to fill the half-wave gaps", f"{lengths[2]} mm"),
        ("Width", f"{strip.width / MM:.2f} mm"),
        *((("Gap", f"{values['gap'] / MM:g} mm"),) if values["gap"] else ()),
    )
    tables = (replace(table, title=f"Expected of the first two: {table.title}") for table in expected.tables)
    sizes = {"lengths_mm": lengths[:2], "third_length_mm": lengths[2], "width_mm": strip.width / MM}
    summary = replace(expected, values=sizes | expected.values, tables=(Table("Lines to cut", rows), *tables))
    cut = {"lengths": tuple(each * MM for each in lengths[:2]), "widths": (round(strip.width, 5),)}
    return Design(
        summary, sample=(LINE_SOLVER.sample_kind, cut | {each.key: values[each.key] for each in CROSS_SECTION})
    )


DESIGNERS = (
    Designer(
        "Line",
        "The width of a line of a given impedance, or the impedance of a given width.",
        (
            *(PERMITTIVITY, replace(LOSS_TANGENT, required=False, default=0.0), HEIGHT, *METAL, *_SECTION),
            replace(_FOIL, hint="smooth"),
            DESIGN_FREQUENCY,
            Input("impedance", "Impedance", number("Ω", "OHM"), 50.0),
            Input("width", "Or this width", MILLIMETRES, help="Analyse this width instead."),
        ),
        _line,
    ),
    Designer(
        "Line pair",
        "Which lengths to cut for a measurement, and the uncertainty to expect, from a guess at the material.",
        (
            *(PERMITTIVITY, LOSS_TANGENT, HEIGHT, *METAL, *_SECTION, _FOIL),
            Input("band_hz", "Band", BAND, (1e9, 9e9), flags=("--band",)),
            AT,
            Input("width", "Width", MILLIMETRES, hint="that of 50 Ω"),
            Input("longest", "Longest line", MILLIMETRES, 150 * MM, help="The longest line that you can make."),
            Input("step", "Step", one_of({"1": 1, "2": 2}), 1, help="1: to find tanδ. 2: to find the conductor."),
            TOLERANCES,
        ),
        _pair,
    ),
)
