"""The project as a table of samples, each of which opens on its results and captures."""

import html
from collections.abc import Sequence

from PyQt6.QtCore import QItemSelectionModel, Qt
from PyQt6.QtGui import QResizeEvent
from PyQt6.QtWidgets import QAbstractItemView, QTreeWidget, QTreeWidgetItem

from ...browser.tree import COLUMNS, Entry, arranged
from ..state.signals import signal

_NARROWEST_NAMES, _WIDEST_OTHER, _HEADING_ROOM = 170, 110, 12


class TreeView(QTreeWidget):
    """An entry's children are made when it is opened, since a project may have thousands."""

    chosen = signal()

    def __init__(self) -> None:
        super().__init__()
        self.items_by_key: dict[str, QTreeWidgetItem] = {}
        self._all: Sequence[Entry] = ()
        self._entries: Sequence[Entry] = ()
        self._words, self._with_archived, self._order = "", False, (-1, False)
        self._unopened: dict[str, Sequence[Entry]] = {}
        self.setAccessibleName("The project")
        self.setHeaderLabels(COLUMNS)
        self.setUniformRowHeights(True)
        self.setIndentation(14)
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        if header := self.header():
            header.setStretchLastSection(False)
            header.setResizeContentsPrecision(100)
            header.setSectionsClickable(True)
            header.setSortIndicatorShown(True)
            header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
            header.sortIndicatorChanged.connect(self._sort)
        self.itemExpanded.connect(self._fill)
        self.itemSelectionChanged.connect(self.chosen)

    @property
    def keys(self) -> list[str]:
        """Those selected, from the top."""
        return [key for key, item in self.items_by_key.items() if item.isSelected()]

    def show_entries(self, entries: Sequence[Entry]) -> None:
        """What was open or selected stays so."""
        self._all, (column, falling) = entries, self._order
        entries = arranged(entries, self._words, column, falling=falling, archived=self._with_archived)
        if entries == self._entries:
            return
        selected, bar = self.keys, self.verticalScrollBar()
        opened = [key for key, item in self.items_by_key.items() if item.isExpanded()]
        scrolled = bar.value() if bar else 0
        self.blockSignals(True)
        self.clear()
        self._entries, self.items_by_key, self._unopened = entries, {}, {}
        self.addTopLevelItems([self._item(entry) for entry in entries])
        for entry in entries:
            self.items_by_key[entry.key].setFirstColumnSpanned(not entry.cells)
        for item in filter(None, map(self.items_by_key.get, opened)):
            self._fill(item)
            item.setExpanded(True)
        kept = [key for key in selected if key in self.items_by_key] or [entry.key for entry in entries[:1]]
        self.choose(kept)
        self.blockSignals(False)
        self._fit_columns()
        if bar:
            self.executeDelayedItemsLayout()
            bar.setValue(scrolled)

    def filter_by(self, words: str, with_archived: bool) -> None:
        self._words, self._with_archived = words, with_archived
        self.show_entries(self._all)
        self.chosen.emit()

    def resizeEvent(self, e: QResizeEvent | None) -> None:
        super().resizeEvent(e)
        self._fit_columns()

    def _fit_columns(self) -> None:
        """The names get the room that is left, and enough to be read. Qt's own stretching would squeeze them out."""
        viewport, taken = self.viewport(), 0
        for column, title in enumerate(COLUMNS[1:], 1):
            heading = self.fontMetrics().horizontalAdvance(title) + _HEADING_ROOM
            self.setColumnWidth(column, width := min(max(self.sizeHintForColumn(column), heading), _WIDEST_OTHER))
            taken += width
        self.setColumnWidth(0, max((viewport.width() if viewport else 0) - taken, _NARROWEST_NAMES))

    def _sort(self, column: int, order: Qt.SortOrder) -> None:
        self._order = column, order == Qt.SortOrder.DescendingOrder
        self.show_entries(self._all)

    def choose(self, keys: Sequence[str]) -> None:
        if keys:
            self.setCurrentItem(self.items_by_key[keys[0]], 0, QItemSelectionModel.SelectionFlag.Clear)
        for key in keys:
            self.items_by_key[key].setSelected(True)

    def _item(self, entry: Entry) -> QTreeWidgetItem:
        item = self.items_by_key[entry.key] = QTreeWidgetItem([entry.label, *(cell.text for cell in entry.cells)])
        item.setData(0, Qt.ItemDataRole.UserRole, entry.key)
        item.setToolTip(0, f"<p>{html.escape(entry.label)}</p>")
        if entry.children:
            self._unopened[entry.key] = entry.children
            item.setChildIndicatorPolicy(QTreeWidgetItem.ChildIndicatorPolicy.ShowIndicator)
        return item

    def _fill(self, item: QTreeWidgetItem) -> None:
        children = self._unopened.pop(item.data(0, Qt.ItemDataRole.UserRole), ())
        item.addChildren([self._item(child) for child in children])
        for child in children:
            self.items_by_key[child.key].setFirstColumnSpanned(not child.cells)
