"""A project under replay: whether each result comes out as it was stored."""

from collections.abc import Callable
from dataclasses import replace

from ....calibration import Finding
from ...bench.solver import SOLVERS, presented
from ...plans.outcomes import method_change_note, old_and_new_table
from ...plans.replaying import Replayed
from ...report.parts import origin_marks
from ..state.replay_state import ReplayState
from ..state.session import Session
from ..widgets.basics import STRETCH, button, column, plain_label, restate, row
from ..widgets.rows_view import RowsView
from ..widgets.summary_view import SummaryView
from .page import MARGIN, Page, split

_HINT = (
    "A replay sends the captures through the simulated analyzer, and solves them again.\n"
    "Choose a project, and select a result to see it."
)


class ReplayPage(Page):
    def __init__(self, session: Session, choose_project: Callable[[], object]) -> None:
        super().__init__()
        self._session, self._replay = session, session.replay
        self._shown: Replayed | None = None
        self._name, self.standing = plain_label(role="heading", wrap=False), plain_label(wrap=False)
        self._damage = plain_label(role="error")
        self.results, self.summary = RowsView("Replayed results"), SummaryView(_HINT)
        self.live_button = button("Show in the live view", self._serve)
        self.walk_button = button(
            "Practise in the wizard", self._walk_through, "primary", "On this sample's newest recordings"
        )
        top = row(
            button("Replay project…", choose_project),
            self._name,
            self.standing,
            STRETCH,
            self.live_button,
            self.walk_button,
        )
        body = split("replay", (self.results, 370), (self.summary, 960))
        column(top, self._damage, (body, 1), on=self, margin=MARGIN, spacing=10)
        self._replay.changed.connect(self._show)
        if selection := self.results.selectionModel():
            selection.currentRowChanged.connect(self._show_choice)
        self._show()

    def manual(self) -> str:
        return "replay.md"

    def set_in_sight(self, in_sight: bool) -> None:
        if in_sight:
            self.results.setFocus()

    @property
    def _chosen(self) -> Replayed | None:
        return None if self.results.current is None else self._replay.results[self.results.current]

    def _show(self) -> None:
        replay = self._replay
        self._name.setText(f"Replay of {replay.source.folder.resolve().name[:40]}" if replay.source else "")
        restate(self.standing, *_standing(replay))
        damaged = replay.outcome.damaged if replay.outcome else ()
        restate(self._damage, "\n".join(damaged[:3]) + "\nRestore the project from a copy." if damaged else "")
        rows = [(_outcome(each), f"{each.sample}: {each.stored.method}") for each in replay.results]
        self.results.show_rows(("Outcome", "Result"), rows)
        self._show_choice()

    def _show_choice(self) -> None:
        chosen = self._chosen
        self.live_button.setEnabled(chosen is not None)
        self.walk_button.setEnabled(bool(chosen and _wizard_for(chosen)))
        if chosen is None:
            self.summary.show_hint(_HINT)
        elif chosen is not self._shown:
            stored = chosen.stored
            summary = stored.summary if chosen.method_changed else presented(stored)
            summary = summary.with_findings([Finding("replay-differs", chosen.cause)] if chosen.cause else [])
            if chosen.method_changed:
                summary = replace(summary, tables=(old_and_new_table(chosen), *summary.tables))
                summary = summary.with_findings([method_change_note(chosen)])
            marks = ("STORED RESULT", *origin_marks(stored.simulated, stored.replayed))
            self.summary.show_summary(f"{chosen.sample}: {stored.method}", summary, ", ".join(marks))
        self._shown = chosen

    def _serve(self) -> None:
        if chosen := self._chosen:
            self._session.serve_recording(chosen.stored)

    def _walk_through(self) -> None:
        if chosen := self._chosen:
            self._session.walk_through(_wizard_for(chosen), chosen.sample)


def _wizard_for(replayed: Replayed) -> str:
    return SOLVERS[replayed.stored.method].sample_kind if replayed.stored.method in SOLVERS else ""


def _outcome(replayed: Replayed) -> str:
    return "✕ differs" if replayed.cause else "✓ agrees" if replayed.method_changed else "✓ same"


def _standing(replay: ReplayState) -> tuple[str, str]:
    """Words, and their look."""
    if replay.source is None:
        return "", ""
    if replay.is_checking:
        return f"Checking: {len(replay.results)} of {replay.total or '…'}", "unknown"
    if replay.outcome is None:
        return "⚠ The check did not end", "doubtful"
    if not replay.outcome.same:
        return "✕ NOT as stored", "bad"
    if any(each.method_changed for each in replay.results):
        return f"✓ All {len(replay.results)} agree with what was stored", "good"
    return (f"✓ All {len(replay.results)} as stored", "good") if replay.results else ("No results to replay", "unknown")
