"""A list with columns, which stays quick with thousands of rows."""

import html
from collections.abc import Sequence
from typing import Any

from PyQt6.QtCore import QAbstractTableModel, QModelIndex, Qt
from PyQt6.QtWidgets import QTreeView

Row = Sequence[str]
_WIDEST_COLUMN = 300


class RowsView(QTreeView):
    def __init__(self, name: str) -> None:
        super().__init__()
        self._model = _RowsModel(self)
        self.setModel(self._model)
        self.setAccessibleName(name)
        self.setRootIsDecorated(False)
        self.setUniformRowHeights(True)
        self.setAlternatingRowColors(True)
        if header := self.header():
            header.setResizeContentsPrecision(60)
            header.setDefaultSectionSize(40)

    @property
    def rows(self) -> Sequence[Row]:
        return self._model.rows

    @property
    def current(self) -> int | None:
        return self.currentIndex().row() if self.currentIndex().isValid() else None

    def select(self, number: int) -> None:
        self.setCurrentIndex(self._model.index(number, 0))

    def show_rows(self, header: Row, rows: Sequence[Row]) -> None:
        """The current row stays so."""
        current, reshaped = self.current, (tuple(header), len(rows)) != (self._model.header, len(self.rows))
        self._model.replace(tuple(header), rows, reshaped)
        if reshaped and current is not None and current < len(rows):
            self.select(current)
        for number in range(len(header) - 1):
            wanted = min(max(self.sizeHintForColumn(number) + 12, self._title_width(number)), _WIDEST_COLUMN)
            # Only ever wider, so that live readings do not make the columns dance.
            self.setColumnWidth(number, wanted if reshaped else max(wanted, self.columnWidth(number)))

    def fit_height(self) -> None:
        header = self.header()
        rows = len(self.rows) * self.sizeHintForRow(0)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFixedHeight(rows + (header.sizeHint().height() if header else 0) + 2 * self.frameWidth())

    def _title_width(self, number: int) -> int:
        header = self.header()
        return header.sectionSizeHint(number) if header else 0


class _RowsModel(QAbstractTableModel):
    header: tuple[str, ...] = ()
    rows: Sequence[Row] = ()

    def replace(self, header: tuple[str, ...], rows: Sequence[Row], reshaped: bool) -> None:
        if reshaped:
            self.beginResetModel()
        self.header, self.rows = header, rows
        if reshaped:
            self.endResetModel()
        elif rows:
            self.dataChanged.emit(self.index(0, 0), self.index(len(rows) - 1, len(header) - 1))

    def rowCount(self, parent: QModelIndex = QModelIndex()) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: QModelIndex = QModelIndex()) -> int:
        return len(self.header)

    def data(self, index: QModelIndex, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role == Qt.ItemDataRole.DisplayRole:
            return self.rows[index.row()][index.column()]
        if role == Qt.ItemDataRole.ToolTipRole and (text := self.rows[index.row()][index.column()]):
            return f"<p>{html.escape(text)}</p>"
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        return self.header[section] if role == Qt.ItemDataRole.DisplayRole and section < len(self.header) else None
