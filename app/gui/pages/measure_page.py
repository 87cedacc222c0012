"""The wizards: a choice of procedures, and then the one that runs."""

from functools import partial

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QFrame, QListWidget, QListWidgetItem, QStackedLayout

from ...bench.calibrating.procedure import CalibrationProcedure
from ...bench.prompts import Choice, Position, Review
from ...methods.catalog import CALIBRATION, METHODS, demo_presets
from ..state.session import Session
from ..widgets.basics import STRETCH, button, card, column, holder, plain_label, row
from ..widgets.drawing import Drawing
from ..widgets.file_dialogs import FileDialogs
from ..widgets.operator_view import OperatorView
from .carrying import NextSteps, UnfinishedWizards
from .page import MARGIN, Page

_ORDER = (
    "Measure copper on a cloth first, which gives its loss tangent; then conductive fabric on the same cloth, which "
    "gives the fabric's conductivity. Each wizard checks the calibration, and offers to make one."
)


def wizards() -> dict[str, tuple[str, str, str]]:
    """By name: its entry in the menu, its drawing, and what it is for."""
    ways = "With an ECal module, a mechanical kit or in software; then verify it with known standards."
    methods = {name: (method.action, method.drawing, method.purpose) for name, method in METHODS.items()}
    return {CALIBRATION: ("Cali&brate", "calibration", ways)} | methods


class MeasurePage(Page):
    def __init__(self, session: Session, dialogs: FileDialogs) -> None:
        super().__init__()
        self._session, self._bench = session, session.bench
        self.start_buttons = {
            name: button(title.replace("&", ""), partial(self.start, name), "primary")
            for name, (title, *_) in wizards().items()
        }
        cards = row(*((self._card(name), 1) for name in wizards()), spacing=14)
        chooser = column(
            plain_label("Choose a wizard", "title"),
            UnfinishedWizards(session, self),
            plain_label(_ORDER, "muted"),
            (cards, 4),
            STRETCH,
            margin=20,
            spacing=10,
        )
        self.wizard = OperatorView(self._bench, "wizard", "live")
        self._title, self._steps = plain_label(role="heading"), QListWidget()
        self._steps.setObjectName("steps")
        self._steps.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._steps.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._steps.itemClicked.connect(self._go_to_clicked)
        self._furthest = 0
        self.next_steps = NextSteps(session, dialogs)
        self.wizard.next_steps.addWidget(self.next_steps)
        self.wizard.asked.connect(self._offer_next_steps)
        self.leave_button = button("Leave the wizard", self._bench.stop, tip="You can go on later: nothing is lost")
        rail = QFrame()
        rail.setObjectName("card")
        rail.setFixedWidth(212)
        column(self._title, (self._steps, 1), self.leave_button, on=rail, margin=10, spacing=0)
        self._stack = QStackedLayout(self)
        self._stack.addWidget(holder(chooser))
        self._stack.addWidget(holder(row(rail, (self.wizard, 1), margin=MARGIN, spacing=16)))
        self._bench.operator.moved.connect(self._show_position)
        self._bench.activity_changed.connect(self._show_activity)

    def start(self, name: str) -> None:
        """On our own simulator the forms come filled with the demo's sample."""
        status = self._bench.status
        self._session.wizards.measure(name, demo_presets().get(name) if status.has_own_simulator else None)

    def set_in_sight(self, in_sight: bool) -> None:
        if in_sight and self.wizard.is_active:
            self.wizard.focus_prompt()
        elif in_sight:
            self.start_buttons[CALIBRATION].setFocus()

    def manual(self) -> str:
        running = (each for each in METHODS.values() if self._title.text() == each.procedure().title)
        if self._title.text() == CalibrationProcedure.title or self.wizard.heading.text() == CalibrationProcedure.title:
            return "calibration.md"
        return next((each.manual for each in running), "window.md#measure")

    def main_key(self) -> None:
        self.wizard.take_advice()

    def escape_key(self) -> None:
        self.wizard.cancel_work()

    def _card(self, name: str) -> QFrame:
        title, drawing, purpose = wizards()[name]
        return card(title.replace("&", ""), purpose, (Drawing(drawing), 1), row(STRETCH, self.start_buttons[name]))

    def _show_activity(self) -> None:
        self._stack.setCurrentIndex(self.wizard.is_active)
        self._furthest = 0
        self._title.setText(self._bench.activity.title if self._bench.activity else "")
        if self.isVisible():
            self.set_in_sight(True)

    def _show_position(self, position: Position) -> None:
        if self.wizard.is_active:
            self._furthest = max(self._furthest, position.index)
            self.next_steps.offer(None)
            self._steps.clear()
            for index, title in enumerate(position.steps):
                item = QListWidgetItem(f"{'✓' if index < self._furthest else index + 1}  {title}", self._steps)
                if index > self._furthest:
                    item.setFlags(Qt.ItemFlag.NoItemFlags)
            self._steps.setCurrentRow(position.index)

    def _go_to_clicked(self, item: QListWidgetItem) -> None:
        index = self._steps.row(item)
        self._steps.setCurrentRow(self._bench.operator.position.index)
        if index <= self._furthest:
            self.wizard.go_to(index)

    def _offer_next_steps(self) -> None:
        prompt = self.wizard.page and self.wizard.page.prompt
        is_last = isinstance(prompt, Review) and prompt.summary and prompt.choices == (Choice.FINISH,)
        self.next_steps.offer(self._bench.shown_result if is_last else None)
