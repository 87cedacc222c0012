"""The window that walks an operator through any procedure."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QDialog, QHBoxLayout, QListWidget, QProgressBar, QPushButton, QVBoxLayout

from ..procedures import Bench, Procedure
from ..procedures.prompts import Choice, Position, Prompt, Reply
from ..project import Project
from ..views.elements import Plot
from .messages import plain_label
from .prompt_page import PromptPage
from .worker import ProcedureWorker


class Wizard(QDialog):
    def __init__(
        self, procedure: Procedure, project: Project, presets: Mapping[str, str], **bench_options: Any
    ) -> None:
        super().__init__()
        self.setWindowTitle(f"Loomwave: {procedure.title}")
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        self.resize(1300, 700)
        self.page: PromptPage | None = None
        self.buttons: dict[Choice, QPushButton] = {}
        self.is_waiting = False
        self._lay_out()
        self._worker = ProcedureWorker(procedure, lambda operator: Bench(project, operator, presets, **bench_options))
        self._worker.moved.connect(self._show_position)
        self._worker.prompted.connect(self._show_prompt)
        self._worker.progressed.connect(self._show_progress)
        self._worker.previewed.connect(self._show_preview)
        self._worker.preview_failed.connect(self._show_preview_failure)
        self._worker.crashed.connect(self._report_crash)
        self._worker.finished.connect(self.accept)
        self.cancel_button.clicked.connect(self._cancel_work)
        self._worker.start()

    @property
    def completed(self) -> bool:
        return self._worker.completed

    def reject(self) -> None:
        """Closing first lets the worker put the instrument back; its end then closes the window."""
        if self._worker.isRunning():
            self._set_waiting(False)
            self._worker.stop()
        else:
            super().reject()

    def accept(self) -> None:
        self._worker.wait()
        super().accept()

    def _lay_out(self) -> None:
        self._steps = QListWidget()
        self._steps.setObjectName("steps")
        self._steps.setFixedWidth(196)
        self._steps.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._steps.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._steps.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.heading = plain_label(role="title", wrap=False)
        self._instrument = plain_label(role="muted", wrap=False)
        self.simulated_badge = plain_label("SIMULATED", "badge", wrap=False)
        self._doing = plain_label(wrap=False)
        self._progress = QProgressBar()
        self._progress.setTextVisible(False)
        self._progress.setFixedWidth(200)
        self.cancel_button = QPushButton("Cancel")
        self.cancel_button.setAutoDefault(False)

        top, bottom, self._choices = QHBoxLayout(), QHBoxLayout(), QHBoxLayout()
        top.addWidget(self.heading, 1)
        top.addWidget(self._instrument)
        top.addWidget(self.simulated_badge)
        for widget in (self._progress, self._doing, self.cancel_button):
            bottom.addWidget(widget)
        bottom.addStretch()
        bottom.addLayout(self._choices)
        self._body = QVBoxLayout()
        main = QVBoxLayout()
        main.setContentsMargins(16, 14, 16, 14)
        main.setSpacing(12)
        main.addLayout(top)
        main.addLayout(self._body, 1)
        main.addLayout(bottom)
        whole = QHBoxLayout(self)
        whole.setContentsMargins(0, 0, 0, 0)
        whole.addWidget(self._steps)
        whole.addLayout(main)
        self.simulated_badge.hide()

    def _show_position(self, position: Position) -> None:
        self._steps.clear()
        self._steps.addItems(f"{number}  {title}" for number, title in enumerate(position.steps, 1))
        self._steps.setCurrentRow(position.index)
        self.heading.setText(position.steps[position.index])
        self._instrument.setText(position.instrument or "Not connected")
        self.simulated_badge.setText("REPLAY" if position.replay else "SIMULATED")
        self.simulated_badge.setVisible(position.simulated)

    def _show_prompt(self, prompt: Prompt) -> None:
        for old in (self.page, *self.buttons.values()):
            if old:
                old.hide()
                old.deleteLater()
        self.page = PromptPage(prompt)
        self.page.form.edited.connect(self._share_typed)
        self._body.addWidget(self.page)
        self.page.show()
        self.buttons = {choice: QPushButton(choice.value) for choice in (Choice.BACK, *reversed(prompt.choices))}
        for choice, button in self.buttons.items():
            button.setAutoDefault(False)
            button.clicked.connect(partial(self._answer, choice))
            self._choices.addWidget(button)
            button.show()
        self.buttons[Choice.BACK].setShortcut("Alt+Left")
        self.buttons[prompt.choices[0]].setDefault(True)
        self._set_waiting(True)
        next(iter(self.page.form.editors.values()), self.buttons[prompt.choices[0]]).setFocus()

    def _answer(self, choice: Choice) -> None:
        assert self.page
        self._set_waiting(False)
        self._worker.answer(Reply(choice, self.page.form.typed()))

    def _set_waiting(self, waiting: bool) -> None:
        """Either the wizard waits for the operator, or the worker is busy."""
        self.is_waiting = waiting
        for choice, button in self.buttons.items():
            button.setEnabled(waiting and (choice is not Choice.BACK or self._steps.currentRow() > 0))
        if self.page:
            self.page.form.setEnabled(waiting)
        for widget in (self._progress, self._doing, self.cancel_button):
            widget.hide()

    def _show_progress(self, doing: str, fraction: float | None) -> None:
        self._doing.setText(doing)
        self._progress.setRange(0, 0 if fraction is None else 1000)
        self._progress.setValue(round(1000 * (fraction or 0)))
        for widget in (self._progress, self._doing, self.cancel_button):
            widget.show()

    def _cancel_work(self) -> None:
        self._worker.cancel.set()

    def _share_typed(self) -> None:
        assert self.page
        self._worker.typed_now = self.page.form.typed()

    def _show_preview(self, plots: tuple[Plot, ...]) -> None:
        assert self.page
        self.page.plots.show_plots(plots)

    def _show_preview_failure(self, message: str) -> None:
        assert self.page
        self.page.show_error(f"The live trace has stopped. {message}")

    def _report_crash(self, error: Exception) -> None:
        raise error
