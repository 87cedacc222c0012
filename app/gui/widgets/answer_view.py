"""A result: the answer, whether to trust it, what next, and one plot. The rest is folded away."""

from collections.abc import Sequence

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QLabel, QStackedWidget, QWidget

from ....calibration import Finding
from ....simulators.em.findings import worth_telling
from ...views.answer import trust_sentence
from ...views.elements import Summary
from .basics import STRETCH, button, column, plain_label, row, scrolling
from .plots.grid import PlotGrid
from .tables_view import TablesView

_MOST_WARNINGS = 30
_MOST_BESIDE_THE_ANSWER = 3
_ROLES = {"note": "note", "caution": "warning", "unreliable": "unreliable"}
_SIGNS = {"good": "✓", "check": "⚠", "unreliable": "✕"}


def warning_labels(findings: Sequence[Finding]) -> list[QLabel]:
    told = worth_telling(findings)
    labels = [
        plain_label(f"{each.level.capitalize()}: {each.message}", _ROLES[each.level]) for each in told[:_MOST_WARNINGS]
    ]
    if len(told) > _MOST_WARNINGS:
        labels.append(plain_label(f"{len(told) - _MOST_WARNINGS} more are in the report.", "muted"))
    return labels


class AnswerView(QWidget):
    def __init__(self, summary: Summary) -> None:
        super().__init__()
        assert summary.answer
        self._summary, answer, told = summary, summary.answer, worth_telling(summary.findings)
        grave = [each for each in told if each.level != "note"]
        self._folded = [each for each in told if each not in grave[:_MOST_BESIDE_THE_ANSWER]]
        values = [
            column(
                plain_label(f"{each.name} {each.symbol}", "muted", wrap=False),
                plain_label(each.text, "answer", wrap=False),
                spacing=0,
            )
            for each in answer.found
        ]
        self.trust = plain_label(f"{_SIGNS[summary.trust]} {trust_sentence(summary)} {answer.limits}", "value")
        more = len(grave) - _MOST_BESIDE_THE_ANSWER
        self.details_button = button("Details" + f", with {more} more cautions" * (more > 0), self._turn, "link")
        self.plots = PlotGrid(summary.plots, most=1)
        self._lower = QStackedWidget()
        self._lower.addWidget(self.plots)
        self.top_row = row(*values, STRETCH, spacing=26)
        advice = answer.advice if summary.trust != "unreliable" else ""
        column(
            self.top_row,
            plain_label(f"{answer.at[0].upper()}{answer.at[1:]}. {answer.assumed}", "muted"),
            self.trust,
            *warning_labels(grave[:_MOST_BESIDE_THE_ANSWER]),
            row((plain_label(advice and f"Next: {advice}"), 1), self.details_button),
            (self._lower, 1),
            on=self,
            spacing=6,
        )

    def _turn(self) -> None:
        if self._lower.count() == 1:
            tables = TablesView((*self._summary.tables, *self._summary.details))
            details = scrolling(column(*warning_labels(self._folded), tables, STRETCH))
            details.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            self._lower.addWidget(details)
        self._lower.setCurrentIndex(1 - self._lower.currentIndex())
        self.details_button.setText("Plots" if self._lower.currentIndex() else "Details")
