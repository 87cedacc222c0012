"""A summary under its title: a result as its answer, and anything else as tables beside plots."""

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QSplitter, QWidget

from ....simulators.em.findings import worth_telling
from ...views.elements import Summary
from .answer_view import AnswerView, warning_labels
from .basics import STRETCH, column, discard, plain_label, restate, row, scrolling
from .plots.grid import PlotGrid
from .tables_view import TablesView

TEXT_WIDTH = 420
_MOST_COLUMNS_BESIDE_PLOTS = 4
_WIDTH_FOR_TWO_COLUMNS = 800
_WIDTH_FOR_FOUR_PLOTS = 1050


class SummaryView(QWidget):
    def __init__(self, hint: str) -> None:
        super().__init__()
        self.summary: Summary | None = None
        self.title, self.mark = plain_label(role="title"), plain_label(role="badge", wrap=False)
        self._hint = plain_label(role="muted")
        self._hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._body: QWidget | None = None
        self._column = column(row((self.title, 1), self.mark), (self._hint, 1), on=self)
        self.show_hint(hint)

    def show_hint(self, hint: str) -> None:
        discard(self._body)
        self.summary = self._body = None
        for label, text in ((self.title, ""), (self.mark, ""), (self._hint, hint)):
            restate(label, text)

    def show_summary(self, title: str, summary: Summary, mark: str = "") -> None:
        self.show_hint("")
        restate(self.title, title)
        restate(self.mark, mark)
        self.summary, self._body = summary, AnswerView(summary) if summary.answer else self._tables_and_plots(summary)
        self._column.addWidget(self._body, 1)
        self._body.show()

    def _tables_and_plots(self, summary: Summary) -> QWidget:
        """It opens on its values. Only what forbids their use stands above them."""
        tables, told = (*summary.tables, *summary.details), worth_telling(summary.findings)
        is_wide = self.width() < _WIDTH_FOR_TWO_COLUMNS or any(
            len(each.header) > _MOST_COLUMNS_BESIDE_PLOTS for each in tables
        )
        above = [each for each in told if each.level == "unreliable" or not any(table.rows for table in tables)]
        below = [each for each in told if each not in above]
        cautions = sum(each.level == "caution" for each in below)
        pointer = [plain_label(f"⚠ Cautions below the tables: {cautions}", "value")] if cautions else []
        words = column(*warning_labels(above), *pointer, TablesView(tables), *warning_labels(below), STRETCH)
        words.setContentsMargins(0, 0, 6, 0)
        text = scrolling(words)
        text.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        body = QSplitter(Qt.Orientation.Vertical if is_wide else Qt.Orientation.Horizontal)
        body.setChildrenCollapsible(False)
        body.addWidget(text)
        if summary.plots:
            body.addWidget(
                PlotGrid(summary.plots, most=4 if self.width() > _WIDTH_FOR_FOUR_PLOTS else 2, side_by_side=is_wide)
            )
            body.setSizes([1000, 1000] if is_wide else [TEXT_WIDTH, max(self.width() - TEXT_WIDTH, TEXT_WIDTH)])
        elif not any(table.header for table in tables):
            text.setMaximumWidth(3 * TEXT_WIDTH // 2)
        return body
