"""A summary: warnings and tables beside its plots."""

from collections.abc import Sequence

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QLabel, QSplitter, QWidget

from ....calibration import Finding
from ....simulators.em.findings import worth_telling
from ...views.answer import trust_sentence
from ...views.elements import Summary
from .basics import STRETCH, column, discard, plain_label, restate, row, scrolling
from .plot_grid import PlotGrid
from .tables_view import TablesView

TEXT_WIDTH = 420
_MOST_COLUMNS_BESIDE_PLOTS = 4
_WIDTH_FOR_FOUR_PLOTS = 1050
_MOST_WARNINGS = 30
_ROLES = {"note": "note", "caution": "warning", "unreliable": "unreliable"}


def warning_labels(findings: Sequence[Finding]) -> list[QLabel]:
    told = worth_telling(findings)
    labels = [
        plain_label(f"{each.level.capitalize()}: {each.message}", _ROLES[each.level]) for each in told[:_MOST_WARNINGS]
    ]
    if len(told) > _MOST_WARNINGS:
        labels.append(plain_label(f"{len(told) - _MOST_WARNINGS} more are in the report.", "muted"))
    return labels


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
        self.summary, tables = summary, (*summary.tables, *summary.details)
        is_wide = any(len(table.header) > _MOST_COLUMNS_BESIDE_PLOTS for table in tables)
        trust = [plain_label(trust_sentence(summary), "value")] if summary.answer else []
        words = column(*trust, *warning_labels(summary.findings), TablesView(tables), STRETCH)
        words.setContentsMargins(0, 0, 6, 0)
        text = scrolling(words)
        text.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._body = body = QSplitter(Qt.Orientation.Vertical if is_wide else Qt.Orientation.Horizontal)
        body.setChildrenCollapsible(False)
        body.addWidget(text)
        if summary.plots:
            body.addWidget(
                PlotGrid(summary.plots, most=4 if self.width() > _WIDTH_FOR_FOUR_PLOTS else 2, side_by_side=is_wide)
            )
            body.setSizes([1000, 1000] if is_wide else [TEXT_WIDTH, max(self.width() - TEXT_WIDTH, TEXT_WIDTH)])
        elif not any(table.header for table in tables):
            text.setMaximumWidth(3 * TEXT_WIDTH // 2)
        self._column.addWidget(body, 1)
        body.show()
