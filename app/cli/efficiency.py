"""`loomwave efficiency`."""

from pathlib import Path
from typing import Annotated

import typer

from .options import AdapterFile, CapSizes, Exact, Json, Tolerance


def efficiency(
    free: Annotated[Path, typer.Argument(metavar="FREE", help="S11 in free space.")],
    capped: Annotated[list[Path], typer.Argument(metavar="CAPPED...", help="S11 under each cap.")],
    cap: CapSizes = None,
    adapter: AdapterFile = None,
    exact: Exact = False,
    tolerance: Tolerance = None,
    as_json: Json = False,
) -> None:
    """Find an antenna's efficiency by the Wheeler cap method."""
    from ...calibration.efficiency import solve_efficiency
    from ..files import read_trace
    from ..methods.antenna.efficiency_summary import summarise_efficiency
    from ..units import parse_cap
    from .inputs import tolerances
    from .printing import print_summary

    traces = [read_trace(file) for file in (free, *capped)]
    sizes, in_front = [parse_cap(size) for size in cap or []], read_trace(adapter) if adapter else None
    result = solve_efficiency(traces[0], traces[1:], sizes, tolerances(exact, tolerance), adapter=in_front)
    print_summary(summarise_efficiency(result), as_json, [*traces, in_front] if in_front else traces)
