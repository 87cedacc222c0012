"""The operator's side of a procedure: its prompt, its choices and its progress."""

from functools import partial

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QKeyEvent
from PyQt6.QtWidgets import QProgressBar, QPushButton, QWidget

from ...bench.prompts import Arrange, Choice, Position, Prompt, Reply, Review
from ...views.elements import Plot
from ..state.bench_state import BenchState, Front
from ..state.operator import is_routine
from ..state.signals import signal
from .basics import STRETCH, button, column, discard, plain_label, restate, row, with_key
from .form_view import ENTER_KEYS
from .prompt_view import PromptView


class OperatorView(QWidget):
    """It hears only the procedures that were started from its `fronts`."""

    asked = signal()

    def __init__(self, bench: BenchState, *fronts: Front) -> None:
        super().__init__()
        self.page: PromptView | None = None
        self.buttons: dict[Choice, QPushButton] = {}
        self.is_waiting = False
        self.heading = plain_label(role="title")
        self.cancel_button = button("Cancel", self.cancel_work, tip="Break off this sweep or fit (Esc)")
        self._bench, self._fronts, self._can_go_back = bench, fronts, False
        self._last_field = ""
        self.next_steps = row()  # for its page to fill
        self._doing, self._progress = plain_label(wrap=False), QProgressBar()
        self._progress.setTextVisible(False)
        self._progress.setFixedWidth(160)
        self._body, self._choices = column(), row()
        bottom = row(self._progress, self._doing, self.cancel_button, self.next_steps, STRETCH, self._choices)
        column(self.heading, (self._body, 1), bottom, on=self, spacing=10)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        operator = bench.operator
        operator.quitting.connect(partial(self._set_waiting, False))
        operator.moved.connect(self._show_position)
        operator.prompted.connect(self._show_prompt)
        operator.progressed.connect(self._show_progress)
        operator.plotted.connect(self._show_plots)
        operator.preview_failed.connect(self._show_preview_failure)
        bench.activity_changed.connect(self._clear)
        self._clear()

    @property
    def is_active(self) -> bool:
        return self._bench.activity is not None and self._bench.activity.front in self._fronts

    def take_advice(self) -> None:
        if self.is_waiting and self.page:
            self._answer(self.page.prompt.choices[0])

    def cancel_work(self) -> None:
        if self.is_active and not self.is_waiting:
            self._bench.operator.cancel.set()

    def focus_prompt(self) -> None:
        """After an error it goes where the error is, so that the correction cannot land in another field."""
        if not (self.page and self.is_waiting):
            return
        form, error = self.page.form, self.page.prompt.error
        if error and (key := form.key_named_in(error) or self._last_field) in form.editors:
            form.focus_on(key)
        else:
            advised = self.buttons[self.page.prompt.choices[0]]
            first = next((each for each in form.editors.values() if not each.isHidden()), advised)
            first.setFocus(Qt.FocusReason.TabFocusReason)

    def go_to(self, index: int) -> None:
        """Through the steps between, as Back or the advised choice would."""
        operator = self._bench.operator
        if self.is_waiting and self.page and index != operator.position.index:
            if index < operator.position.index:
                operator.heading_for = index
                self._answer(Choice.BACK)
            elif is_routine(self.page.prompt) and self.page.form.check():
                operator.heading_for = index
                self.take_advice()

    def keyPressEvent(self, a0: QKeyEvent | None) -> None:
        # A key that is held down must not race through the steps.
        if a0 and a0.key() in ENTER_KEYS and not a0.isAutoRepeat():
            self.take_advice()
        else:
            super().keyPressEvent(a0)

    def _clear(self) -> None:
        self._replace_page(None)
        self._set_waiting(False)

    def _replace_page(self, prompt: Prompt | None) -> None:
        if self.isAncestorOf(self.focusWidget()):
            self.setFocus()
        for old in (self.page, *self.buttons.values()):
            discard(old)
        self.page, self.buttons = PromptView(prompt) if prompt else None, {}
        if self.page:
            self._body.addWidget(self.page)
            self.page.show()

    def _show_position(self, position: Position) -> None:
        if self.is_active:
            self.heading.setText(position.steps[position.index])
            self._can_go_back = position.index > 0
            self._replace_page(Review(text=""))

    def _show_prompt(self, prompt: Prompt) -> None:
        if not self.is_active or self._bench.operator.is_quitting:
            return
        self._replace_page(prompt)
        assert self.page
        self.page.form.edited.connect(self._share_typed)
        for choice in (*[Choice.BACK] * ("wizard" in self._fronts), *reversed(prompt.choices)):
            role, tip = ("primary", "Enter or F9") if choice is prompt.choices[0] else ("", "")
            made = self.buttons[choice] = button(choice.value, partial(self._answer, choice), role, tip)
            made.setMinimumWidth(90)
            made.setAutoDefault(choice is not prompt.choices[0])  # Enter on the advised one comes to this view
            if choice is Choice.BACK:
                with_key(made, "Alt+Left")
            self._choices.addWidget(made)
            made.show()
        self._set_waiting(True)
        self.asked.emit()
        if self.isVisible():
            self.focus_prompt()

    def _answer(self, choice: Choice) -> None:
        assert self.page
        form = self.page.form
        if choice not in (Choice.BACK, Choice.SKIP, Choice.AGAIN) and not form.check():
            return
        self._last_field = next((key for key, editor in form.editors.items() if editor.hasFocus()), "")
        if self.isVisible():
            self.setFocus()
        self._set_waiting(False)
        self._bench.operator.answer(Reply(choice, self.page.form.typed()))

    def _set_waiting(self, waiting: bool) -> None:
        """Either it waits for the operator, or the bench is busy."""
        self.is_waiting = waiting
        for choice, each in self.buttons.items():
            each.setEnabled(waiting and (choice is not Choice.BACK or self._can_go_back))
        if self.page:
            self.page.form.setEnabled(waiting)
        for widget in (self._progress, self._doing, self.cancel_button):
            widget.hide()

    def _show_progress(self, doing: str, fraction: float | None) -> None:
        if self.is_active:
            restate(self._doing, self.fontMetrics().elidedText(doing, Qt.TextElideMode.ElideMiddle, 300))
            self._progress.setRange(0, 0 if fraction is None else 1000)
            self._progress.setValue(round(1000 * (fraction or 0)))
            self._progress.show()
            self.cancel_button.setVisible("wizard" in self._fronts)

    def _share_typed(self) -> None:
        assert self.page
        self._bench.operator.note_typed(self.page.form.typed())

    def _show_plots(self, plots: tuple[Plot, ...]) -> None:
        if self.is_active:
            self._bench.operator.mark_drawn()
            # A wizard shows its capture on the page that follows.
            if self.page and (self.is_waiting or not isinstance(self.page.prompt, Arrange)):
                self.page.show_plots(plots)

    def _show_preview_failure(self, message: str) -> None:
        if self.is_active and self.page:
            self.page.show_error(f"The live trace has stopped. {message}")
