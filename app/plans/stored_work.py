"""Work on a project with no analyzer: importing traces, and solving again."""

from collections.abc import Sequence
from dataclasses import asdict, replace
from datetime import datetime
from pathlib import Path

from ...calibration.antenna import PatchOptions
from ...calibration.lines import LineOptions, LineSet
from ...drivers import Correction, Identity, SweepSettings
from ...simulators.em import Cap, PatchGeometry
from ..errors import InputError
from ..files import read_trace
from ..files.toml_models import likely
from ..files.traces import is_simulated, is_uncorrected
from ..procedures.bench import Take
from ..procedures.result_step import inherited_findings, judge
from ..procedures.solving import EfficiencyInputs, Inputs, LineInputs, PatchInputs, inputs_of
from ..project import Capture, Conditions, Project, Result, Sample, SweepRecord


def import_trace(project: Project, path: Path | str, sample_name: str, role: str | None = None) -> Capture:
    """Copy a trace into the project, under the sample of this name, which is made if need be."""
    network = read_trace(path)
    if network.nports > 2:
        raise InputError(f"{path} has {network.nports} ports. Choose one or two, as in {Path(path).name}:1,2.")
    sample = next((each for each in project.samples() if each.name == sample_name), None)
    sample = sample or project.save_sample(sample_name, "lines" if network.nports == 2 else "antenna", {})
    sweep = SweepRecord(
        time=datetime.now().astimezone(),
        resource="",
        instrument=Identity("", "", "", ""),
        simulated=is_simulated(network),
        ports=(1, 2)[: network.nports],
        settings=SweepSettings(float(network.f[0]), float(network.f[-1]), len(network.f)),
        correction=Correction(on=not is_uncorrected(network)),
        imported_from=Path(path).name,
    )
    return project.add_capture(sample, role or Path(path).stem, network, sweep, Conditions())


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
        inputs = PatchInputs(geometry, PatchOptions(), tuple(caps or inputs.caps))
    elif isinstance(inputs, EfficiencyInputs | PatchInputs):
        inputs = replace(inputs, caps=tuple(caps or inputs.caps), **({"geometry": geometry} if geometry else {}))

    summary = inputs.summary([Take.stored(project, capture).network for capture in captures], lambda: None)
    old = latest if latest and latest.method == inputs.method else None
    verdicts = judge(summary.values, {each.key: (each.low, each.high) for each in old.verdicts} if old else {})
    summary = summary.with_findings(inherited_findings(captures))
    result = project.add_result(
        sample, inputs.method, captures, asdict(inputs), summary, verdicts=verdicts, supersedes=old
    )
    used = result.inputs.get("lines") or sample.dimensions | {
        key: result.inputs[key] for key in ("geometry", "caps") if key in result.inputs
    }
    project.save_sample(
        sample.name,
        sample.kind,
        used,
        sample.notes,
        material=sample.material,
        conductor=sample.conductor,
        replacing=sample,
    )
    return result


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
