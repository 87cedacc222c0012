"""The project's samples, results and captures as a tree."""

import html
from collections.abc import Sequence

from PyQt6.QtCore import QItemSelectionModel, Qt
from PyQt6.QtWidgets import QAbstractItemView, QHeaderView, QTreeWidget, QTreeWidgetItem

from ...browser.tree import Entry
from ..state.signals import signal


class TreeView(QTreeWidget):
    """An entry's children are made when it is opened, since a project may have thousands."""

    chosen = signal()

    def __init__(self) -> None:
        super().__init__()
        self.items_by_key: dict[str, QTreeWidgetItem] = {}
        self._entries: Sequence[Entry] = ()
        self._unopened: dict[str, Sequence[Entry]] = {}
        self.setAccessibleName("The project")
        self.setColumnCount(2)
        self.setHeaderHidden(True)
        self.setUniformRowHeights(True)
        self.setIndentation(14)
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        self.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        if header := self.header():
            header.setStretchLastSection(False)
            header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
            header.setSectionResizeMode(1, QHeaderView.ResizeMode.ResizeToContents)
            header.setResizeContentsPrecision(100)
        self.itemExpanded.connect(self._fill)
        self.itemSelectionChanged.connect(self.chosen)

    @property
    def keys(self) -> list[str]:
        """Those selected, from the top."""
        return [key for key, item in self.items_by_key.items() if item.isSelected()]

    def show_entries(self, entries: Sequence[Entry]) -> None:
        """What was open or selected stays so."""
        if entries == self._entries:
            return
        selected, bar = self.keys, self.verticalScrollBar()
        opened = [key for key, item in self.items_by_key.items() if item.isExpanded()]
        scrolled = bar.value() if bar else 0
        self.blockSignals(True)
        self.clear()
        self._entries, self.items_by_key, self._unopened = entries, {}, {}
        self.addTopLevelItems([self._item(entry) for entry in entries])
        for item in filter(None, map(self.items_by_key.get, opened)):
            self._fill(item)
            item.setExpanded(True)
        kept = [key for key in selected if key in self.items_by_key] or [entry.key for entry in entries[:1]]
        self.choose(kept)
        self.blockSignals(False)
        if bar:
            self.executeDelayedItemsLayout()
            bar.setValue(scrolled)

    def choose(self, keys: Sequence[str]) -> None:
        if keys:
            self.setCurrentItem(self.items_by_key[keys[0]], 0, QItemSelectionModel.SelectionFlag.Clear)
        for key in keys:
            self.items_by_key[key].setSelected(True)

    def _item(self, entry: Entry) -> QTreeWidgetItem:
        item = self.items_by_key[entry.key] = QTreeWidgetItem([entry.label, entry.note])
        item.setData(0, Qt.ItemDataRole.UserRole, entry.key)
        item.setToolTip(0, f"<p>{html.escape(entry.label)}</p>")
        if entry.children:
            self._unopened[entry.key] = entry.children
            item.setChildIndicatorPolicy(QTreeWidgetItem.ChildIndicatorPolicy.ShowIndicator)
        return item

    def _fill(self, item: QTreeWidgetItem) -> None:
        item.addChildren(
            [self._item(child) for child in self._unopened.pop(item.data(0, Qt.ItemDataRole.UserRole), ())]
        )
