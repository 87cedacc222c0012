"""A table of text."""

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QGridLayout, QWidget

from ..views.elements import Table
from .messages import plain_label


class TableView(QWidget):
    def __init__(self, table: Table) -> None:
        super().__init__()
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setHorizontalSpacing(16)
        grid.setVerticalSpacing(4)
        grid.addWidget(plain_label(table.title, "heading"), 0, 0, 1, -1)
        for column, text in enumerate(table.header):
            grid.addWidget(plain_label(text, "muted", wrap=False), 1, column)
        for row, cells in enumerate(table.rows, 2):
            for column, text in enumerate(cells):
                role = "value" if column and not table.header else ""
                grid.addWidget(plain_label(text, role, wrap=len(text) > 32), row, column, Qt.AlignmentFlag.AlignTop)
        grid.setColumnStretch(grid.columnCount() - 1, 1)
