"""Stand-ins for the person at the bench."""

import threading

from loomwave.app.bench.prompts import Reply


class ScriptedOperator:
    """`script[step title]` lists that step's replies in order: a choice, typed values, or a function of the prompt.

    With no reply left, it takes the advised choice.
    """

    def __init__(self, script=None):
        self.cancel = threading.Event()
        self.script = {title: list(replies) for title, replies in (script or {}).items()}
        self.seen = []
        self.step = None

    def show_position(self, position):
        self.step = position.steps[position.index]

    def show_progress(self, doing, fraction):
        pass

    def ask(self, prompt):
        self.seen.append((self.step, prompt))
        assert len(self.seen) < 80, f"going round in circles at {self.step}: {prompt.error} {prompt.findings}"
        reply = self.script[self.step].pop(0) if self.script.get(self.step) else None
        if callable(reply):
            reply = reply(prompt)
        if isinstance(reply, dict):
            return Reply(prompt.choices[0], reply)
        return Reply(reply or prompt.choices[0])

    def prompts(self, step):
        return [prompt for title, prompt in self.seen if title == step]

    def codes(self, step):
        return [finding.code for prompt in self.prompts(step) for finding in prompt.findings]
