"""One prompt as a page: words, drawing, form and tables on the left; plots on the right."""

from importlib.resources import files

from PyQt6.QtCore import Qt
from PyQt6.QtSvgWidgets import QSvgWidget
from PyQt6.QtWidgets import QHBoxLayout, QScrollArea, QVBoxLayout, QWidget

from ..procedures.prompts import Arrange, Prompt
from .form_view import FormView
from .messages import plain_label
from .plot_view import PlotGrid
from .table_view import TableView

_COLUMN_WIDTH = 420


class PromptPage(QWidget):
    def __init__(self, prompt: Prompt) -> None:
        super().__init__()
        self.prompt = prompt
        self.form = FormView(prompt.fields, prompt.typed)
        self.plots = PlotGrid()
        self.plots.show_plots(prompt.plots)
        self._error = plain_label(prompt.error or "", "error")
        has_plots = bool(prompt.plots) or (isinstance(prompt, Arrange) and prompt.preview is not None)
        drawing = _drawing(prompt.drawing) if prompt.drawing else None

        content = QWidget()
        column = QVBoxLayout(content)
        column.setContentsMargins(0, 0, 12, 0)
        column.setSpacing(10)
        column.addWidget(self._error)
        self._error.setVisible(bool(prompt.error))
        column.addWidget(plain_label(prompt.text))
        for finding in prompt.findings:
            column.addWidget(plain_label(finding.message, "warning"))
        if drawing and has_plots:
            drawing.setFixedHeight(_COLUMN_WIDTH * 3 // 5)
            column.addWidget(drawing)
        column.addWidget(self.form)
        self.form.setVisible(bool(prompt.fields))
        for table in (*prompt.tables, *prompt.details):
            if table.rows:
                column.addWidget(TableView(table))
        column.addStretch()

        scroller = QScrollArea()
        scroller.setWidgetResizable(True)
        scroller.setWidget(content)
        scroller.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(scroller)
        if beside := self.plots if has_plots else drawing:
            scroller.setFixedWidth(max(_COLUMN_WIDTH, content.minimumSizeHint().width() + 20))
            row.addWidget(beside, 1)

    def show_error(self, text: str) -> None:
        self._error.setText(text)
        self._error.show()


def _drawing(name: str) -> QSvgWidget:
    widget = QSvgWidget()
    widget.load((files("loomwave.app.gui") / "drawings" / f"{name}.svg").read_bytes())
    renderer = widget.renderer()
    if not (renderer and renderer.isValid()):
        raise ValueError(f"the drawing {name} is damaged")
    renderer.setAspectRatioMode(Qt.AspectRatioMode.KeepAspectRatio)
    return widget
