"""The operator of a bench at which nobody stands."""

import threading

from ..errors import InputError
from .prompts import Choice, Position, Prompt, Reply, Trouble


def advised_reply(prompt: Prompt) -> Reply:
    """The advised choice; an error where a person would have to mend something first."""
    if isinstance(prompt, Trouble):
        raise prompt.cause
    if prompt.error:
        raise InputError(prompt.error)
    if prompt.choices[0] in (Choice.RETAKE, Choice.RETRY, Choice.CALIBRATE):
        raise InputError(" ".join(finding.message for finding in prompt.findings))
    return Reply(prompt.choices[0])


class UnattendedOperator:
    def __init__(self) -> None:
        self.cancel = threading.Event()

    def show_position(self, position: Position) -> None:
        pass

    def show_progress(self, doing: str, fraction: float | None) -> None:
        pass

    def ask(self, prompt: Prompt) -> Reply:
        return advised_reply(prompt)
