"""A patch that is matched with the field solver, and the fields of a given one."""

from dataclasses import replace

from ....simulators.em import design_patch, simulate_patch
from ....simulators.em.patch_geometry import patch_of
from ...bench.inputs.declared import Input, Values
from ...bench.inputs.kinds import BAND, INTEGER, MILLIMETRES, YES_NO, one_of
from ...bench.inputs.stack import DESIGN_FREQUENCY, HEIGHT, LOSS_TANGENT, METAL, PERMITTIVITY, metal_of, substrate_of
from ...bench.method import Design, Designer, DesignFile
from ...files.formats.touchstone_writer import format_touchstone
from ...files.geometry import format_geometry, geometry_mm
from ...files.marks import SIMULATED_MARK
from ...files.traces import network_of, require_touchstone_name
from ...units import MM, format_frequency
from ...views.elements import Table
from .cutting_pattern import format_cutting_pattern
from .geometry_input import GEOMETRY, SMA_PIN
from .patch_summary import summarise_simulation
from .solvers import PATCH_SOLVER

_GEOMETRY = DesignFile("patch.toml", "geometry", ("--output", "-o"))
_PATTERN = DesignFile("patch.svg", "cutting pattern", ("--svg",))
_TRACE = DesignFile("patch.s1p", "trace", ("--output", "-o"), lambda path: require_touchstone_name(path, 1))


def _material_text(values: Values) -> str:
    return f"permittivity {values['permittivity']:g}, loss tangent {values['loss_tangent']:g}"


def _design(values: Values) -> Design:
    at_hz, height = values["at_hz"], values["height"]
    media, pin = (substrate_of(values), metal_of(values).held_conductor(at_hz)), values["probe_diameter"]
    design = design_patch(
        at_hz, height, *media, values["width"], probe_diameter=pin if values["feed"] == "probe" else None
    )
    simulated, sizes = summarise_simulation(design.simulation), geometry_mm(design.geometry)
    table = Table("Patch (mm)", tuple((key.replace("_", " "), f"{size:.2f}") for key, size in sizes.items()))
    found = {"geometry_mm": sizes, "s11_db": design.s11_db} | simulated.values
    caption = f"{format_frequency(at_hz)}, {_material_text(values)}, height {height / MM:g} mm"
    cut = {key: round(size, 2) * MM for key, size in sizes.items()}
    files = {
        _GEOMETRY.name: format_geometry(design.geometry, caption),
        _PATTERN.name: format_cutting_pattern(design.geometry, caption),
    }
    return Design(
        replace(simulated, values=found, tables=(table, *simulated.tables)),
        files,
        (PATCH_SOLVER.sample_kind, {"geometry": cut}),
    )


def _simulate(values: Values) -> Design:
    patch, substrate = patch_of(values["geometry"]), substrate_of(values)
    metal = metal_of(values).held_conductor(patch.estimated_resonance(substrate.permittivity))
    found = simulate_patch(patch, substrate, metal, values["band_hz"], values["points"], 1 + values["fine"])
    comments = [SIMULATED_MARK, f"Loomwave field solver: {_material_text(values)}"]
    trace = format_touchstone(network_of(found.frequency_hz, found.s11), comments)
    return Design(summarise_simulation(found), {_TRACE.name: trace})


DESIGNERS = (
    Designer(
        "Patch",
        "An inset-fed or probe-fed patch, matched with the field solver, with a 1:1 cutting pattern.",
        (
            *(PERMITTIVITY, LOSS_TANGENT, HEIGHT, *METAL, DESIGN_FREQUENCY),
            Input("width", "Patch width", MILLIMETRES, hint="the usual"),
            Input("feed", "Feed", one_of(("inset", "probe")), "inset", help="A line, or a pin through the ground."),
            Input(
                "probe_diameter",
                "Probe diameter",
                MILLIMETRES,
                MILLIMETRES.parse(SMA_PIN),
                shown_if=("feed", ("probe",)),
            ),
        ),
        _design,
        (_GEOMETRY, _PATTERN),
    ),
    Designer(
        "Patch fields",
        "A given patch's S11, efficiency and directivity, and where its power goes.",
        (
            *(replace(GEOMETRY, flags=("geometry",)), PERMITTIVITY, LOSS_TANGENT, *METAL),
            Input("band_hz", "Band", BAND, hint="around the resonance", flags=("--band",)),
            Input("points", "Points", INTEGER, 1001),
            Input("fine", "Halve the cells", YES_NO, False, help="Halve the cells, to check the mesh."),
        ),
        _simulate,
        (_TRACE,),
    ),
)
