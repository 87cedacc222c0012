"""One prompt: words, drawing, form and tables on the left; plots on the right."""

from collections.abc import Sequence

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QWidget

from ...bench.prompts import Arrange, Prompt
from ...views.elements import Plot
from .basics import STRETCH, column, plain_label, restate, row, scrolling
from .drawing import Drawing
from .form_view import FormView
from .plot_grid import PlotGrid
from .summary_view import TEXT_WIDTH, warning_labels
from .tables_view import TablesView


class PromptView(QWidget):
    def __init__(self, prompt: Prompt) -> None:
        super().__init__()
        self.prompt = prompt
        self.form = FormView(prompt.fields, prompt.typed)
        self.plots = PlotGrid(prompt.plots)
        self._error = plain_label(role="error")
        has_plots = bool(prompt.plots) or (isinstance(prompt, Arrange) and prompt.preview is not None)
        self._drawing = Drawing(prompt.drawing) if prompt.drawing else QWidget()
        words = column(
            self._error,
            plain_label(prompt.text),
            *warning_labels(prompt.findings),
            self.form,
            *[self._drawing] * bool(prompt.drawing and has_plots),
            TablesView((*prompt.tables, *prompt.details)),
            STRETCH,
            spacing=10,
        )
        words.setContentsMargins(0, 0, 8, 0)
        text = scrolling(words)
        text.setFocusPolicy(Qt.FocusPolicy.NoFocus if prompt.fields else Qt.FocusPolicy.TabFocus)
        text.setFixedWidth(TEXT_WIDTH + 60 * (len(prompt.fields) > 1))
        row(text, (self.plots, 1), *[(self._drawing, 1)] * (not has_plots), on=self, spacing=12)
        self._drawing_is_beside = not has_plots
        if has_plots:
            self._drawing.setFixedHeight((TEXT_WIDTH - 24) * 3 // 5)
        text.setVisible(bool(prompt.text or prompt.error or prompt.fields))
        self.plots.setVisible(has_plots)
        self.form.setVisible(bool(prompt.fields))
        restate(self._error, prompt.error or "")

    def show_error(self, text: str) -> None:
        restate(self._error, text)

    def show_plots(self, plots: Sequence[Plot]) -> None:
        """They take the place of a drawing that stands beside the words."""
        if self._drawing_is_beside:
            self._drawing.hide()
        self.plots.show()
        self.plots.show_plots(plots)
