"""`loomwave convert`."""

import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .options import Columns, Json, stated_columns

if TYPE_CHECKING:
    from skrf import Network

    from ...calibration import Finding
    from ..files.traces import TraceFile


def convert(
    source: Annotated[Path, typer.Argument(metavar="IN", help="Touchstone, CITIfile, CSV or .xlsx.")],
    output: Annotated[Path, typer.Argument(metavar="OUT.s2p", help="Its ending fixes the number of ports.")],
    ports: Annotated[str | None, typer.Option(metavar="N,N", help="Of IN, in the order wanted. [default: all]")] = None,
    keep_reference: Annotated[
        bool, typer.Option("--keep-reference", help="Do not renormalise, as suits uncorrected data.")
    ] = False,
    columns: Columns = None,
    as_json: Json = False,
) -> None:
    """Write a trace as a standard Touchstone file: Hz, real and imaginary, 50 ohm."""
    from ..errors import InputError
    from ..files.formats.trace_data import listed
    from ..files.outputs import require_safe_output
    from ..files.reference_impedance import in_standard_reference, single_reference
    from ..files.traces import (
        lack_findings,
        read_trace_file,
        reading_findings,
        require_no_measurement_at,
        split_ports,
        write_trace,
    )
    from ..units import format_frequency, parse_integer
    from ..views.elements import Summary, Table
    from .printing import print_summary

    ending = re.fullmatch(r"\.s([1-9][0-9]{0,2})p", output.suffix.lower())
    if not ending:
        raise InputError(f"{output.name} must end in .s1p, .s2p or the like, which gives its number of ports.")
    require_safe_output(output, output.suffix, [split_ports(source)[0]])
    require_no_measurement_at(output)
    chosen = None if ports is None else [parse_integer(port) for port in ports.split(",")]
    read = read_trace_file(source, chosen, stated_columns(columns))
    _require_port_count(read, output, int(ending[1]))
    if keep_reference and single_reference(read.network) is None:
        raise InputError(f"Touchstone 1 cannot state {_reference(read.network)}. Leave out --keep-reference.")
    network = read.network if keep_reference else in_standard_reference(read.network)
    renormalised = network is not read.network
    comments = [f"Converted by Loomwave from {source.name}, ports {listed(read.ports)}"]
    if renormalised:
        comments.append(f"Renormalised to 50 ohm from {_reference(read.network)}")
    write_trace(output, network, comments)

    rows = (
        ("Ports", listed(read.ports)),
        ("Frequencies", f"{format_frequency(network.f[0])} to {format_frequency(network.f[-1])}"),
        ("Reference", _reference(network)),
    )
    summary = Summary(
        values={
            "file": str(output),
            "ports": read.ports,
            "points": len(network.f),
            "band_hz": [float(network.f[0]), float(network.f[-1])],
            "reference_ohm": single_reference(network),
            "renormalised": renormalised,
        },
        findings=(
            *_findings(read, renormalised),
            *lack_findings(read.network),
            *reading_findings([read], stated_columns(columns)),
        ),
        tables=(Table(f"Saved {len(network.f)} points in {output}", rows),),
    )
    print_summary(summary, as_json, [network], raw_is_fine=True)


def _require_port_count(read: "TraceFile", output: Path, wanted: int) -> None:
    from ..errors import InputError
    from ..files.formats.trace_data import listed

    held = len(read.ports)
    if held != wanted:
        choice = f", or choose with --ports {','.join(map(str, read.ports[:wanted]))}" if held > wanted else ""
        raise InputError(
            f"{read.network.name} gives a {held}-port (port{'s' * (held > 1)} {listed(read.ports)}), but "
            f"{output.name} would be a {wanted}-port. Name it {output.stem}.s{held}p{choice}."
        )


def _reference(network: "Network") -> str:
    from ..files.formats.trace_data import listed

    if (network.z0 != network.z0[0]).any():
        return "port impedances that vary with frequency"
    values = [f"{value:g}" if value.imag else f"{value.real:g}" for value in network.z0[0].tolist()]
    return f"{listed(values if len(set(values)) > 1 else values[:1])} ohm"


def _findings(read: "TraceFile", renormalised: bool) -> tuple["Finding", ...]:
    from ...calibration import Finding
    from ..files.marks import is_uncorrected
    from ..files.reference_impedance import single_reference

    source, findings = read.network, []
    if renormalised:
        findings.append(Finding("renormalised", f"The data were renormalised to 50 ohm from {_reference(source)}."))
        if single_reference(source) == 1 or is_uncorrected(source):
            message = (
                "These may be uncorrected ratios, which some analyzers label R 1. Renormalising spoils such data "
                "and their switch terms: if so, convert again with --keep-reference."
            )
            findings.append(Finding("reference-doubtful", message))
    if is_uncorrected(source):
        findings.append(Finding("correction-off", "The file says that correction was off when it was measured."))
    return tuple(findings)
