"""One prompt: words, form and tables on the left; plots or drawings on the right. A result is shown as its answer."""

from collections.abc import Sequence

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QWidget

from ...bench.prompts import Arrange, Enter, Prompt, Review
from ...bench.running_value import Reading
from ...errors import InputError
from ...report.parts import origin_marks
from ...views.elements import Plot
from .answer_view import AnswerView, warning_labels
from .basics import STRETCH, column, holder, plain_label, restate, row, scrolling
from .drawing import Drawing
from .form_view import FormView
from .plots.grid import PlotGrid
from .sketch_view import SketchView
from .summary_view import TEXT_WIDTH
from .tables_view import TablesView


class PromptView(QWidget):
    def __init__(self, prompt: Prompt) -> None:
        super().__init__()
        self.prompt = prompt
        self.form = FormView(prompt.fields, prompt.typed, folds=True)
        self.reading, self._error, self._beside = plain_label(), plain_label(role="error"), QWidget()
        if isinstance(prompt, Review) and prompt.summary:
            answer = AnswerView(prompt.summary)
            codes = {each.code for each in prompt.findings}
            self.plots, self.mark = answer.plots, plain_label(role="badge", wrap=False)
            answer.top_row.addWidget(self.mark, alignment=Qt.AlignmentFlag.AlignTop)
            column(self._error, self.form, self.reading, self._beside, (answer, 1), on=self)
            self._beside.hide()
            restate(self.mark, ", ".join(origin_marks("simulated" in codes, "replay" in codes)))
        else:
            self.plots = PlotGrid(prompt.plots)
            self._lay_out(prompt)
        self.reading.hide()
        self.form.setVisible(bool(prompt.fields))
        restate(self._error, prompt.error or "")

    def show_error(self, text: str) -> None:
        restate(self._error, text)

    def show_plots(self, plots: Sequence[Plot]) -> None:
        """They take the place of a drawing that stands beside the words."""
        self._beside.hide()
        self.plots.show()
        self.plots.show_plots(plots)
        for each in (each for each in plots if isinstance(each, Reading)):
            sign, role = ("✓ ", "settled") if each.is_settled else ("", "moving" if each.curves else "note")
            restate(self.reading, sign + each.headline, role)

    def _lay_out(self, prompt: Prompt) -> None:
        has_plots = bool(prompt.plots) or (isinstance(prompt, Arrange) and prompt.preview is not None)
        drawing = [Drawing(prompt.drawing)] if prompt.drawing else []
        words = column(
            self._error,
            plain_label(prompt.text),
            self.reading,
            *warning_labels(prompt.findings),
            self.form,
            *drawing * has_plots,
            TablesView((*prompt.tables, *prompt.details)),
            STRETCH,
            spacing=10,
        )
        words.setContentsMargins(0, 0, 8, 0)
        text = scrolling(words)
        text.setFocusPolicy(Qt.FocusPolicy.NoFocus if prompt.fields else Qt.FocusPolicy.TabFocus)
        text.setFixedWidth(TEXT_WIDTH + 60 * (len(prompt.fields) > 1))
        for each in drawing * has_plots:
            each.setFixedHeight((TEXT_WIDTH - 24) * 3 // 5)
        self._beside = holder(
            column(*((each, 3) for each in drawing * (not has_plots)), *self._sketch(prompt, drawing))
        )
        row(text, (self.plots, 1), (self._beside, 1), on=self, spacing=12)
        text.setVisible(bool(prompt.text or prompt.error or prompt.fields))
        self.plots.setVisible(has_plots)
        self._beside.setVisible(not has_plots)

    def _sketch(self, prompt: Prompt, drawing: Sequence[Drawing]) -> list[tuple[QWidget, int]]:
        if not (isinstance(prompt, Enter) and (sketch := prompt.sketch)):
            return []
        view = SketchView()

        def draw() -> None:
            try:
                drawn = sketch(self.form.values())
            except InputError as error:
                return view.show_sketch(None, str(error))
            if drawing and drawn and drawn.drawing:
                drawing[0].show_named(drawn.drawing)
            return view.show_sketch(drawn if drawn and drawn.shapes else None)

        self.form.edited.connect(draw)
        draw()
        return [(view, 2)]
