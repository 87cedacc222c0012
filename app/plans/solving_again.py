"""Solving a stored sample, given only the inputs that change."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import asdict, replace

from ...calibration import Finding
from ...simulators.em import Cap
from ...simulators.em.patch_geometry import Patch
from ..bench.capture_choice import CaptureChoice, unused
from ..bench.captured import Captured
from ..bench.inputs.declared import Values, idle_findings, updated
from ..bench.inputs.material import found_loss_tangent
from ..bench.solver import SOLVERS, Solver, solver_of
from ..bench.solving import Problem, carried_over, solve_and_store
from ..errors import InputError
from ..files.toml_models import likely
from ..methods.catalog import METHODS
from ..project import Capture, Project, Result, Sample
from ..project.records import name_of, standing


def solve_again(
    project: Project,
    sample_name: str,
    *,
    lengths: Sequence[float] | None = None,
    widths: Sequence[float] | None = None,
    height: float | None = None,
    thickness: float | None = None,
    geometry: Patch | None = None,
    caps: Sequence[Cap] | None = None,
    update: bool = False,
) -> Result:
    """A new result for the sample, with these dimensions (metres) in place of those last used. The old one stays.

    It takes the newest captures, and the result lists them. A sample with no result yet, such as an imported one, is
    solved from its captures in their order. With `update`, the results that rest on the old one are solved again too.
    """
    given = {"lengths": lengths or None, "widths": widths or None, "height": height, "thickness": thickness}
    given |= {"geometry": geometry and asdict(geometry), "caps": tuple(map(asdict, caps or ())) or None}
    values, sample = (
        {key: value for key, value in given.items() if value is not None},
        sample_named(project, sample_name),
    )
    return solve_sample(project, sample, solver_for(project, sample, values), values, update=update)


def solver_for(project: Project, sample: Sample, keys: Collection[str], name: str | None = None) -> Solver:
    """The one named, or that of the sample's newest result, or else the first that has all of these inputs."""
    solvers = METHODS[sample.kind].solvers
    if name is not None and name not in (names := [each.name for each in solvers]):
        raise InputError(f"'{name}' cannot be found for '{sample.name}'. {likely(name, names)}")
    newest = [SOLVERS[result.method] for result in _results_of(project, sample)[-1:]]
    for solver in [SOLVERS[name]] if name else [*newest, *solvers]:
        if set(keys) <= {each.key for each in solver.inputs}:
            return solver
    told = ", ".join(key.removesuffix("_hz").replace("_", " ") for key in keys)
    raise InputError(f"Those inputs ({told}) do not belong to '{sample.name}', whose kind is {sample.kind}.")


def solve_sample(
    project: Project,
    sample: Sample,
    solver: Solver,
    given: Values,
    named: Mapping[str, Sequence[str]] | None = None,
    *,
    names: Sequence[str] = (),
    findings: Sequence[Finding] = (),
    update: bool = False,
) -> Result:
    """`names` choose the captures, in the order of the method's command; without, the newest are used.

    `named` are captures by their role, for the roles that a result need not have.
    """
    results, captures = _results_of(project, sample), [each for each in project.captures() if each.sample == sample.id]
    extras = {role: [_capture_named(captures, name) for name in names] for role, names in (named or {}).items()}
    taken = {capture.id for found in extras.values() for capture in found}
    old = next((each for each in reversed(results) if each.method == solver.name), None)
    source = ([each for each in results if SOLVERS[each.method] in (solver, solver.follows)] or results or [None])[-1]
    # A sample's own sizes are those of its last result, or else in an order that its captures need not have.
    known = {each.key: sample.dimensions.get(each.key, each.default) for each in solver.dimensions if not each.each}
    ids, known = {}, known | (solver.values_of(old) if old else {})
    if source:
        ids, known = carried_over(
            solver, known, solver_of(source), solver_of(source).values_of(source), source.captures
        )
    values = updated(solver.inputs, known, given)
    # Traces that a typed value had made needless are wanted again once their sizes are given.
    for role in (each.replaces for each in solver.inputs if each.replaces and not ids.get(each.replaces)):
        for earlier in (each for each in results if solver_of(each) is solver.follows):
            ids[role] = solver_of(earlier).by_role(solver_of(earlier).values_of(earlier), earlier.captures)[role]
    choice = CaptureChoice(project, solver, values, fresh=any(each.each for each in solver.inputs if each.key in given))
    spare = [each for each in unused(project, sample.id) if each.id not in taken]
    by_id = {each.id: each for each in captures if each.id not in taken}
    chosen = {role: [by_id[each] for each in found if each in by_id] for role, found in ids.items()}
    if names:
        picked = solver.by_role({}, [_capture_named(captures, name) for name in names])
        taken |= {each.id for found in picked.values() for each in found}
        optional = [role.name for role in solver.roles if role.flag]
        chosen = picked | {role: [each for each in chosen.get(role, ()) if each.id not in taken] for role in optional}
    elif source:
        project.captures_of(source)  # a lost one must not pass for one that never was
        chosen = choice.after(chosen, source, spare)
    else:
        chosen = choice.first(spare)
    try:
        by_role = {
            role: [Captured.stored(project, each) for each in found] for role, found in (chosen | extras).items()
        }
        remarks = (*findings, *idle_findings(solver.inputs, given, values), *choice.findings)
        problem = replace(Problem.of(sample, solver, by_role, values, old), findings=remarks)
        return solve_and_store(project, problem, update=update)
    except InputError as error:
        used = ", ".join(f"'{name_of(each)}' ({role})" for role, found in (chosen | extras).items() for each in found)
        raise InputError(f"{error} The captures were: {used}. Choose others with --captures.") from error


def loss_tangent_of(project: Project, sample_name: str) -> Values:
    """As the inputs of a step 2."""
    results = _results_of(project, sample_named(project, sample_name))
    if not (found := next(filter(None, (found_loss_tangent(each.summary.values) for each in reversed(results))), None)):
        raise InputError(f"'{sample_name}' has no step 1 result with a loss tangent.")
    return found


def sample_named(project: Project, name: str) -> Sample:
    samples = [sample for sample in project.samples() if sample.kind in METHODS]
    found = [sample for sample in samples if name in (sample.name, sample.id)]
    if not found:
        lost = "".join(f" {finding.message}" for path, finding in project.skipped() if path.parent.name == "samples")
        raise InputError(
            f"{project.folder} has no sample '{name}'. {likely(name, [each.name for each in samples])}{lost}"
        )
    if len(found) > 1:
        raise InputError(f"Several samples are named '{name}'. Give one's id: {', '.join(each.id for each in found)}.")
    return found[0]


def _results_of(project: Project, sample: Sample) -> list[Result]:
    names = [solver.name for solver in METHODS[sample.kind].solvers]
    return [each for each in standing(project.results()) if each.sample == sample.id and each.method in names]


def _capture_named(captures: Sequence[Capture], name: str) -> Capture:
    """The newest of that role or id, or that was imported from a file of that name."""
    found = [each for each in captures if name in (each.role, each.id, each.file_name, each.sweep.imported_from)]
    if not found:
        raise InputError(f"The sample has no capture '{name}'. {likely(name, dict.fromkeys(map(name_of, captures)))}")
    return found[-1]
