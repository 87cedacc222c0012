"""Unfinished wizards, kept on disk at each keystroke so that even a crash loses nothing."""

import contextlib
import logging
import secrets
import threading
from pathlib import Path
from typing import Any

from platformdirs import user_data_path
from pydantic import BaseModel, Field, ValidationError
from PyQt6.QtCore import QObject

from ...bench.procedure import MethodProcedure, Progress
from ...bench.prompts import Arrange, Choice, Enter, Prompt, Review
from ...bench.solve_procedure import SolveProcedure
from ...files.atomic import write_atomically
from .operator import WindowOperator
from .signals import signal
from .worker import Job, Worker


class Draft(BaseModel):
    id: str = Field(default_factory=lambda: secrets.token_hex(6), pattern="^[0-9a-f]+$")
    project: Path
    title: str
    progress: Progress
    step: int = 0
    step_title: str = ""
    typed: dict[str, str] = Field(default_factory=dict)

    @property
    def path(self) -> Path:
        return _folder() / f"{self.id}.json"

    def __str__(self) -> str:
        name = f" '{self.typed['name']}'" if self.typed.get("name") else ""
        return f"{self.title}{name}, left at {self.step_title}, in {self.project.name}"


class Drafts(QObject):
    changed = signal()

    def __init__(self, operator: WindowOperator, writer: Worker) -> None:
        super().__init__()
        self._operator, self._writer = operator, writer
        self._procedure: MethodProcedure | SolveProcedure | None = None
        self._draft: Draft | None = None
        self._prompt: Prompt | None = None
        self._is_worth_keeping = False
        self._unwritten: dict[Path, str | None] = {}  # None is to be deleted
        self._lock = threading.Lock()
        self._job: Job | None = None
        operator.prompted.connect(self._on_prompt)
        operator.typed.connect(self._on_typing)

    def waiting(self) -> list[Draft]:
        """The newest first, less the one in hand."""
        self.flush()
        found = []
        for path in _folder().glob("*.json"):
            with contextlib.suppress(OSError, ValidationError):
                found.append((path.stat().st_mtime, Draft.model_validate_json(path.read_bytes())))
        newest_first = (draft for _, draft in sorted(found, key=lambda each: -each[0]))
        return [draft for draft in newest_first if not (self._draft and draft.id == self._draft.id)]

    def follow(self, procedure: Any, project: Path, typed: dict[str, str], old: Draft | None) -> None:
        if isinstance(procedure, MethodProcedure | SolveProcedure):
            fresh = Draft(project=project.absolute(), title=procedure.title, progress=procedure.progress(), typed=typed)
            self._procedure, self._draft, self._is_worth_keeping = procedure, old or fresh, old is not None
            self.changed.emit()

    def end(self) -> None:
        self._procedure = self._draft = None
        self.changed.emit()

    def discard(self, draft: Draft) -> None:
        """Its sample and captures stay in the project."""
        self._write(draft.path, None)
        self.changed.emit()

    def flush(self) -> None:
        with self._lock:
            while self._unwritten:
                path, text = self._unwritten.popitem()
                try:
                    path.parent.mkdir(parents=True, exist_ok=True)
                    path.unlink(missing_ok=True) if text is None else write_atomically(path, text)
                except OSError as error:
                    logging.getLogger("loomwave.window").warning("The wizard's entries could not be kept: %s", error)

    def _on_prompt(self, prompt: Prompt) -> None:
        self._prompt = prompt
        if self._draft and isinstance(prompt, Review) and prompt.choices == (Choice.FINISH,):
            self._write(self._draft.path, None)
        else:
            self._keep()

    def _on_typing(self) -> None:
        self._is_worth_keeping |= isinstance(self._prompt, Enter)
        self._keep()

    def _keep(self) -> None:
        draft, position = self._draft, self._operator.position
        if not (draft and self._procedure):
            return
        draft.progress = self._procedure.progress()
        if self._operator.heading_for is None:
            draft.step, draft.step_title = position.index, position.steps[position.index]
        if not isinstance(self._prompt, Arrange):  # whose only field says what a simulated bench has connected
            draft.typed |= {key: text for key, text in self._operator.typed_now.items() if key != "other_name"}
        if self._is_worth_keeping or (draft.progress.sample and not draft.progress.is_solving):
            self._write(draft.path, draft.model_dump_json())

    def _write(self, path: Path, text: str | None) -> None:
        self._unwritten[path] = text
        self._writer.drop(self._job)
        self._job = self._writer.submit(self.flush)


def _folder() -> Path:
    return user_data_path("loomwave", appauthor=False) / "unfinished"
