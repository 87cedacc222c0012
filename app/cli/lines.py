"""`loomwave lines`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from .options import (
    Conductivity,
    ConductorModel,
    Exact,
    Json,
    KnownU,
    LossTangent,
    ObjectiveOption,
    Seed,
    SheetResistance,
    Thickness,
    Tolerance,
)


class LineMethod(StrEnum):
    DIRECT = "direct"
    KRIGING = "kriging"
    POINTWISE = "pointwise"


class DielectricOption(StrEnum):
    AUTO = "auto"
    CAUSAL = "causal"
    CONSTANT = "constant"


def lines(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="One two-port file for each line.")],
    lengths: Annotated[str, typer.Option(metavar="MM,MM", help="In the order of the files.")],
    widths: Annotated[str | None, typer.Option(metavar="MM[,MM]", help="One, or one for each line.")] = None,
    height: Annotated[float | None, typer.Option(metavar="MM", help="Of the substrate.")] = None,
    thickness: Thickness = 0.0,
    band: Annotated[str | None, typer.Option(metavar="F:F", help="[default: found from the data]")] = None,
    at: Annotated[
        str | None, typer.Option(metavar="F", help="Where values are stated. [default: 2.45GHz, else mid-band]")
    ] = None,
    switch_terms: Annotated[
        tuple[Path, Path] | None, typer.Option(metavar="FWD REV", help="One-port files, for uncorrected data.")
    ] = None,
    conductivity: Conductivity = None,
    sheet_resistance: SheetResistance = None,
    loss_tangent: LossTangent = None,
    known_u: KnownU = None,
    conductor: ConductorModel = None,
    dielectric: Annotated[DielectricOption, typer.Option(help="causal: Djordjevic-Sarkar.")] = DielectricOption.AUTO,
    method: Annotated[
        LineMethod, typer.Option(help="direct, kriging: fit the whole band. pointwise: invert the model at --at.")
    ] = LineMethod.DIRECT,
    objective: Annotated[
        ObjectiveOption, typer.Option(help="'published' weighs all frequencies alike, as the thesis's 6.1 does.")
    ] = ObjectiveOption.STEADY,
    weights: Annotated[str, typer.Option(metavar="W1,W2", help="Of magnitude and phase in 6.1.")] = "1,1",
    seed: Seed = 0,
    pencil_order: Annotated[int | None, typer.Option(help="[default: from the singular values]")] = None,
    exact: Exact = False,
    tolerance: Tolerance = None,
    csv: Annotated[Path | None, typer.Option(metavar="OUT.csv", help="Write the curves.")] = None,
    section: Annotated[Path | None, typer.Option(metavar="OUT.s2p", help="Write the de-embedded line.")] = None,
    as_json: Json = False,
) -> None:
    """Find a material from two or more measured lines of different lengths."""
    from ...calibration.lines import LineOptions, LineSet, solve_lines
    from ..files import read_trace
    from ..files.atomic import require_not_an_input
    from ..files.marks import SIMULATED_MARK, is_simulated
    from ..files.traces import split_ports
    from ..methods.lines.exports import write_line_curves, write_line_section
    from ..methods.lines.summary import summarise_lines
    from ..units import MM, parse_band, parse_frequency, parse_list, parse_pair
    from .inputs import known_material, tolerances
    from .printing import print_summary, showing_trials

    line_set = LineSet(
        lengths=tuple(length * MM for length in parse_list(lengths)),
        widths=None if widths is None else tuple(width * MM for width in parse_list(widths)),
        height=None if height is None else height * MM,
        thickness=thickness * MM,
    )
    options = LineOptions(
        known=known_material(conductivity, sheet_resistance, loss_tangent, conductor, known_u),
        tolerances=tolerances(exact, tolerance),
        band_hz=None if band is None else parse_band(band),
        at_hz=None if at is None else parse_frequency(at),
        method=method.value,
        objective=objective.value,
        weights=parse_pair(weights),
        dielectric=dielectric.value,
        pencil_order=pencil_order,
        seed=seed,
    )
    require_not_an_input([csv, section], [split_ports(file)[0] for file in (*files, *(switch_terms or ()))])
    networks = [read_trace(file) for file in files]
    terms = (read_trace(switch_terms[0]), read_trace(switch_terms[1])) if switch_terms else None
    with showing_trials() as watch:
        result = solve_lines(networks, line_set, options, switch_terms=terms, watch=watch)
    simulated = any(map(is_simulated, networks))
    if section:
        write_line_section(section, result, [SIMULATED_MARK] * simulated)
    if csv:
        write_line_curves(csv, result, simulated=simulated)
    print_summary(summarise_lines(result), as_json, networks, raw_is_fine=bool(terms))
