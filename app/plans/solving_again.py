"""Solving a stored sample again, given only the dimensions that change."""

from collections.abc import Sequence
from dataclasses import replace

from ...calibration.antenna import PatchOptions
from ...calibration.lines import LineOptions, LineSet
from ...simulators.em import Cap, PatchGeometry
from ..errors import InputError
from ..files.toml_models import likely
from ..procedures.solving import EfficiencyInputs, Inputs, LineInputs, PatchInputs, inputs_of
from ..procedures.superseding import store_superseding
from ..project import Project, Result, Sample


def solve_again(
    project: Project,
    sample_name: str,
    *,
    lengths: Sequence[float] | None = None,
    widths: Sequence[float] | None = None,
    height: float | None = None,
    thickness: float | None = None,
    geometry: PatchGeometry | None = None,
    caps: Sequence[Cap] | None = None,
) -> Result:
    """A new result for the sample, with these dimensions (metres) in place of those last used. The old one stays.

    A sample with no result yet, such as an imported one, is solved from all its captures in their order.
    """
    sample = _named(project, sample_name)
    sizes = {
        "lengths": lengths and tuple(lengths),
        "widths": widths and tuple(widths),
        "height": height,
        "thickness": thickness,
    }
    sizes = {key: value for key, value in sizes.items() if value is not None}
    if (sizes and sample.kind != "lines") or ((geometry or caps) and sample.kind != "antenna"):
        raise InputError(f"Those dimensions do not belong to '{sample.name}', whose kind is {sample.kind}.")
    earlier = [each for each in project.results() if each.sample == sample.id and each.method != "sweep"]
    latest = earlier[-1] if earlier else None
    captures = (
        project.captures_of(latest) if latest else [each for each in project.captures() if each.sample == sample.id]
    )
    inputs: Inputs = inputs_of(latest) if latest else EfficiencyInputs(())
    if sample.kind == "lines":
        if not (latest or lengths):
            raise InputError("Give the lengths, in the order in which the lines were imported.")
        inputs = (
            replace(inputs, lines=replace(inputs.lines, **sizes))
            if isinstance(inputs, LineInputs)
            else LineInputs(LineSet(**sizes), LineOptions())
        )
    elif isinstance(inputs, EfficiencyInputs) and geometry:
        captures = captures[:1] + captures[1 + inputs.on_plate :]
        inputs = PatchInputs(geometry, PatchOptions(), tuple(caps or inputs.caps), inputs.adapter)
    elif isinstance(inputs, EfficiencyInputs | PatchInputs):
        inputs = replace(inputs, caps=tuple(caps or inputs.caps), **({"geometry": geometry} if geometry else {}))

    old = latest if latest and latest.method == inputs.method else None
    return store_superseding(project, sample, captures, inputs, old)


def _named(project: Project, name: str) -> Sample:
    samples = [sample for sample in project.samples() if sample.kind in ("lines", "antenna")]
    found = [sample for sample in samples if name in (sample.name, sample.id)]
    if not found:
        raise InputError(
            f"{project.folder} has no sample '{name}'. {likely(name, [sample.name for sample in samples])}"
        )
    if len(found) > 1:
        raise InputError(
            f"Several samples are named '{name}'. Give one's id: {', '.join(sample.id for sample in found)}."
        )
    return found[0]
