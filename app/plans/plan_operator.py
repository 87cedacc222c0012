"""A plan as the operator of the wizards' procedures: it fills the forms, and passes on what needs a person."""

import threading

from ..bench.prompts import Arrange, Choice, Enter, Operator, Position, Prompt, Reply, Trouble
from ..bench.unattended import advised_reply

_BLOCKING = {"correction-off", "verification-failed"}


class PlanOperator:
    """`person` is None when unattended. On a simulated bench it lends the hands too."""

    def __init__(
        self, cancel: threading.Event, person: Operator | None, *, simulated: bool, allow_uncorrected: bool
    ) -> None:
        self.cancel = cancel
        self._person, self._simulated = person, simulated
        self._blocking = _BLOCKING - ({"correction-off"} if allow_uncorrected else set())
        self._has_arranged = False

    def show_position(self, position: Position) -> None:
        self._has_arranged = False

    def show_progress(self, doing: str, fraction: float | None) -> None:
        pass

    def ask(self, prompt: Prompt) -> Reply:
        advised = prompt.choices[0]
        if isinstance(prompt, Arrange):
            self._has_arranged = True
            is_routine = self._simulated
        elif advised is Choice.RETAKE and not self._has_arranged:
            # The interrupted run's last capture, which shows a slip.
            return Reply(Choice.RETAKE)
        elif Choice.VERIFY in prompt.choices and Choice.ACCEPT in prompt.choices:
            # Lesser doubts about the calibration stay with the results.
            if not self._blocking & {finding.code for finding in prompt.findings if finding.level == "unreliable"}:
                return Reply(Choice.ACCEPT)
            is_routine = False
        else:
            is_routine = not isinstance(prompt, Trouble) and (isinstance(prompt, Enter) or advised is not Choice.RETAKE)
        if self._person and (prompt.error or not is_routine):
            return self._person.ask(prompt)
        return advised_reply(prompt)
