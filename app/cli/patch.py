"""`loomwave patch simulate` and `loomwave patch fit`."""

from pathlib import Path
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

from .options import (
    AdapterFile,
    CapSizes,
    Conductivity,
    ConductorModel,
    Exact,
    Json,
    KnownU,
    LossTangent,
    Method,
    MethodOption,
    ObjectiveOption,
    Permittivity,
    Seed,
    SheetResistance,
    SubstrateLoss,
    Tolerance,
)


class CappedFilesCommand(TyperCommand):
    """Lets several files follow one --capped, which the option parser alone cannot."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        spread: list[str] = []
        for argument in args:
            if spread[-2:-1] == ["--capped"] and not argument.startswith("-"):
                spread.append("--capped")
            spread.append(argument)
        return super().parse_args(ctx, spread)


def simulate(
    geometry: Annotated[Path, typer.Argument(metavar="GEOMETRY.toml")],
    permittivity: Permittivity,
    loss_tangent: SubstrateLoss,
    conductivity: Conductivity = None,
    sheet_resistance: SheetResistance = None,
    conductor: ConductorModel = None,
    band: Annotated[str | None, typer.Option(metavar="F:F", help="[default: around the resonance]")] = None,
    points: int = 1001,
    fine: Annotated[bool, typer.Option("--fine", help="Halve the cells, to check the mesh.")] = False,
    output: Annotated[Path | None, typer.Option("--output", "-o", metavar="OUT.s1p")] = None,
    as_json: Json = False,
) -> None:
    """Solve a patch's fields: S11, efficiency, directivity and where the power goes."""
    from ...simulators.em import Dielectric, simulate_patch
    from ..files.geometry import read_geometry
    from ..files.marks import SIMULATED_MARK
    from ..files.traces import network_of, require_touchstone_name, write_trace
    from ..methods.antenna.patch_summary import summarise_simulation
    from ..units import parse_band
    from .inputs import known_material
    from .printing import print_summary

    patch, substrate = read_geometry(geometry), Dielectric(permittivity, loss_tangent)
    substrate.check()
    if output:
        require_touchstone_name(output, 1)
    known = known_material(conductivity, sheet_resistance, None, conductor)
    metal = known.held_conductor(patch.estimated_resonance(permittivity))
    simulation = simulate_patch(patch, substrate, metal, parse_band(band) if band else None, points, 1 + fine)
    if output:
        comment = f"Loomwave field solver: permittivity {permittivity:g}, loss tangent {loss_tangent:g}"
        write_trace(output, network_of(simulation.frequency_hz, simulation.s11), [SIMULATED_MARK, comment])
    print_summary(summarise_simulation(simulation), as_json)


def fit(
    file: Annotated[Path, typer.Argument(metavar="S11FILE", help="The antenna in free space.")],
    geometry: Annotated[Path, typer.Option(metavar="GEOMETRY.toml")],
    efficiency: Annotated[float | None, typer.Option(help="The radiation efficiency at resonance, 0 to 1.")] = None,
    capped: Annotated[
        list[Path] | None, typer.Option(metavar="FILE...", help="S11 under each cap, in place of --efficiency.")
    ] = None,
    cap: CapSizes = None,
    adapter: AdapterFile = None,
    method: Method = MethodOption.DIRECT,
    objective: Annotated[
        ObjectiveOption, typer.Option(help="For Kriging. 'published' is the thesis's error function 5.14.")
    ] = ObjectiveOption.STEADY,
    weights: Annotated[str, typer.Option(metavar="A1,A2", help="Of S11 and efficiency in 5.14.")] = "1,1",
    permittivity_range: Annotated[str | None, typer.Option(metavar="LOW:HIGH", help="For Kriging.")] = None,
    loss_range: Annotated[str | None, typer.Option(metavar="LOW:HIGH", help="For Kriging: tanδ, or Rs.")] = None,
    seed: Seed = 0,
    conductivity: Conductivity = None,
    sheet_resistance: SheetResistance = None,
    loss_tangent: LossTangent = None,
    known_u: KnownU = None,
    conductor: ConductorModel = None,
    exact: Exact = False,
    tolerance: Tolerance = None,
    as_json: Json = False,
) -> None:
    """Find a patch's materials from its S11 and efficiency."""
    from ...calibration.antenna import PatchOptions
    from ..errors import InputError
    from ..files import read_trace
    from ..files.geometry import read_geometry
    from ..procedures.solving import patch_summary
    from ..units import parse_cap, parse_pair, parse_range
    from .inputs import known_material, tolerances
    from .printing import print_summary, showing_trials

    options = PatchOptions(
        known=known_material(conductivity, sheet_resistance, loss_tangent, conductor, known_u),
        tolerances=tolerances(exact, tolerance),
        method=method.value,
        objective=objective.value,
        weights=parse_pair(weights),
        permittivity_range=parse_range(permittivity_range) if permittivity_range else None,
        loss_range=parse_range(loss_range) if loss_range else None,
        seed=seed,
    )
    if (capped and efficiency is not None) or (cap and not capped):
        raise InputError("Give either --efficiency, or --capped files with their --cap sizes.")
    traces, patch = [read_trace(file) for file in (file, *(capped or []))], read_geometry(geometry)
    sizes, in_front = [parse_cap(size) for size in cap or []], read_trace(adapter) if adapter else None
    with showing_trials() as watch:
        summary = patch_summary(traces, patch, options, sizes, in_front, efficiency=efficiency, watch=watch)
    print_summary(summary, as_json, [*traces, in_front] if in_front else traces)
