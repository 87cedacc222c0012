"""The buttons that carry work forward: from a result, and from a wizard that was left."""

from functools import partial

from PyQt6.QtWidgets import QFrame, QWidget

from ...browser.next_steps import MATERIALS, design_values, follower_of, next_sample, next_titles
from ...project import Result
from ..state.session import Session
from ..state.signals import signal
from ..widgets.basics import button, column, discard, holder, plain_label, row
from ..widgets.file_dialogs import FileDialogs

_MOST_OFFERED = 2


class NextSteps(QWidget):
    design_wanted = signal(object)

    def __init__(self, session: Session, dialogs: FileDialogs) -> None:
        super().__init__()
        self._session, self._dialogs = session, dialogs
        self._row, self._buttons = row(on=self), []
        self._result: Result | None = None

    def offer(self, result: Result | None) -> None:
        if (result and result.id) == (self._result and self._result.id):
            return
        self._result = result
        while self._buttons:
            discard(self._buttons.pop())
        if result and not self._session.replay.source:
            self._buttons = [button(title, partial(self._go_on, result, title)) for title in next_titles(result)]
            if values := design_values(result):
                design = partial(self._session.wizards.leave_for, partial(self.design_wanted.emit, values))
                self._buttons.append(button("Design with these values", design))
        for each in self._buttons:
            self._row.addWidget(each)

    def _go_on(self, result: Result, title: str) -> None:
        wizards = self._session.wizards
        if title == MATERIALS and (solver := follower_of(result)):
            return wizards.leave_for(partial(wizards.follow_up, result, solver))
        start = next_sample(self._session.project.require(), result, title)
        if not start.from_files:
            return wizards.leave_for(partial(wizards.measure_from, start))
        return self._dialogs.read_traces(
            self._dialogs.traces("The next sample's traces"),
            self._session.reader,
            lambda files: wizards.leave_for(partial(wizards.analyze, files, start)),
        )


class UnfinishedWizards(QFrame):
    def __init__(self, session: Session, page: QWidget) -> None:
        super().__init__(page)
        self.setObjectName("card")
        self._wizards, self._rows = session.wizards, []
        self._column = column(on=self, margin=8, spacing=4)
        self._wizards.drafts.changed.connect(self._show)
        self._show()

    def _show(self) -> None:
        while self._rows:
            discard(self._rows.pop())
        for draft in self._wizards.drafts.waiting()[:_MOST_OFFERED]:
            go_on = button("Go on", partial(self._wizards.resume, draft), "primary")
            drop = button(
                "Discard", partial(self._wizards.drafts.discard, draft), tip="Its captures stay in the project"
            )
            self._rows.append(holder(row((plain_label(f"Unfinished: {draft}"), 1), drop, go_on)))
            self._column.addWidget(self._rows[-1])
        self.setVisible(bool(self._rows))
