"""Starting a wizard: afresh, from a result or a design, on files, or where it was left."""

import re
from collections.abc import Callable, Mapping, Sequence
from contextlib import nullcontext
from itertools import takewhile
from pathlib import Path
from typing import Any

from platformdirs import user_documents_path

from ...bench.procedure import free_name
from ...bench.runner import Procedure
from ...bench.solve_procedure import SolveProcedure
from ...bench.solver import Solver
from ...browser.next_steps import Start
from ...errors import InputError
from ...files.traces import TraceFile
from ...methods.catalog import METHODS, method_for, new_procedure
from ...plans.importing import import_files, imported_as, ports_in_use
from ...project import Capture, Project, Result, Sample
from ...project.records import standing
from .bench_state import Activity, BenchState
from .drafts import Draft, Drafts
from .preferences import Preferences, is_practice
from .project_state import ProjectState
from .replay_state import ReplayState
from .worker import Worker

Then = Callable[[bool], object] | None  # it is told whether the wizard ran to its end


class Wizards:
    def __init__(
        self,
        bench: BenchState,
        project: ProjectState,
        replay: ReplayState,
        reader: Worker,
        preferences: Preferences,
        open_project: Callable[[Project], None],
    ) -> None:
        self.drafts, self.is_shut = Drafts(bench.operator, reader), False
        self._bench, self._project, self._replay, self._reader = bench, project, replay, reader
        self._preferences, self._open_project = preferences, open_project
        self._afterwards: Callable[[], object] | None = None

    def measure(self, name: str, presets: Mapping[str, Any] | None = None, then: Then = None) -> None:
        self._require_place_to_measure()
        self.start(new_procedure(name), presets, then)

    def measure_from(self, start: Start) -> None:
        self._require_place_to_measure()
        procedure = METHODS[start.method].procedure()
        procedure.given = start.given
        self.start(procedure, start.typed)

    def solve(self, sample: Sample, old: Result | None, captures: Sequence[Capture]) -> None:
        method = method_for(sample.kind, len(captures[0].sweep.ports))
        self.start(SolveProcedure(self._project.require(), method, sample, old, captures))

    def follow_up(self, result: Result, solver: Solver) -> None:
        project = self._project.require()
        sample = next(each for each in project.samples() if each.id == result.sample)
        self.start(SolveProcedure(project, METHODS[solver.sample_kind], sample, result), {"find": solver.name})

    def analyze(self, files: Mapping[Path, TraceFile], start: Start | None = None) -> None:
        """They go into the open project; with none, or one for practice, into a standing one for such files."""
        self._bench.require_free()
        project = self._project.project
        if project is None or (is_practice(project) and not start) or self._replay.source:
            self._open_project(project := Project(user_documents_path() / "Loomwave" / "analyzed files", create=True))
        method, typed = method_for("", ports_in_use(next(iter(files.values())))), start.typed if start else {}

        def bring_in() -> Procedure:
            if known := imported_as(project, files):
                sample, captures = known
                results = [each for each in standing(project.results()) if each.sample == sample.id]
                return SolveProcedure(project, method, sample, next(reversed(results), None), captures)
            # The long line, or free space, comes first whatever the files are called.
            ordered = dict(sorted(files.items(), key=lambda each: -method.solvers[0].trait(each[1].network)))
            name = free_name(project, _common_name(list(files)) or typed.get("name") or method.name)
            captures = import_files(project, ordered, name, typed.get("material"), typed.get("made_of"))
            sample = next(each for each in project.samples() if each.id == captures[0].sample)
            return SolveProcedure(project, method, sample, None, captures, start and start.given)

        self._reader.submit(bring_in, self.start)

    def resume(self, draft: Draft) -> None:
        self._open_project(project := Project(draft.project))
        progress = draft.progress
        if progress.method not in METHODS:
            raise InputError(f"This version of Loomwave has no method '{progress.method}'.")
        if progress.is_solving:
            sample = next((each for each in project.samples() if each.id == progress.sample), None)
            if sample is None:
                raise InputError(f"Its sample is no longer in {project.folder}.")
            old = next((each for each in project.results() if each.id == progress.old_result), None)
            captures = [each for each in project.captures() if each.id in progress.captures]
            procedure = SolveProcedure(project, METHODS[progress.method], sample, old, captures, progress.given)
        else:
            (procedure := METHODS[progress.method].procedure()).resume(project, progress)
        self.start(procedure, draft.typed, draft=draft)

    def start(
        self,
        procedure: Procedure,
        presets: Mapping[str, Any] | None = None,
        then: Then = None,
        draft: Draft | None = None,
    ) -> None:
        if self.is_shut:
            return
        status, address = self._bench.status, {"resource": next(iter(self._preferences.addresses), "")}

        def end(completed: bool) -> None:
            afterwards, self._afterwards = self._afterwards, None
            if afterwards:
                afterwards()
            elif then:
                then(completed)

        activity, opened = Activity(procedure.title, "wizard"), nullcontext(procedure)
        self._bench.operator.greets = not isinstance(procedure, SolveProcedure)
        self._bench.run(activity, opened, address | dict(presets or {}), end, self.drafts.end, draft and draft.step)
        if status.origin != "replay":
            typed = {key: text for key, text in (presets or {}).items() if isinstance(text, str)}
            # So that it connects as before, should the connection be gone by then.
            self.drafts.follow(procedure, self._project.require().folder, typed | self._bench.connection, draft)

    def leave_for(self, afterwards: Callable[[], object]) -> None:
        """Ends the wizard in hand, if there is one, and then does that."""
        if self._bench.activity and self._bench.activity.front == "wizard":
            self._afterwards = afterwards
            self._bench.stop()
        else:
            afterwards()

    def _require_place_to_measure(self) -> None:
        if self._replay.source:
            raise InputError("This is a replay. Choose a sample on the Replay page, or connect an analyzer.")
        project = self._project.project
        # The wizard would offer to connect, and real measurements must not end up among the practice.
        if project is None or (is_practice(project) and not self._bench.status.origin):
            raise InputError("On the Start page, try the simulator, connect an analyzer, or open a project first.")


def _common_name(paths: Sequence[Path]) -> str:
    """`denim_long.s2p` and `denim_short.s2p` give `denim`."""
    words = [re.findall(r"[^\W_]+|[\W_]+", path.stem) for path in paths]
    common = takewhile(lambda alike: len(set(alike)) == 1, zip(*words, strict=False))
    return "".join(alike[0] for alike in common).strip(" _-.")
