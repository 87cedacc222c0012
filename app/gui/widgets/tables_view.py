"""Tables of text, as one document that can be selected and copied into a spreadsheet."""

import html
import math
from collections.abc import Sequence

from PyQt6.QtCore import QEvent, QSizeF, Qt
from PyQt6.QtWidgets import QTextBrowser

from ...views.elements import Table
from ..theme import theme

_LONGEST_UNBROKEN = 26


class TablesView(QTextBrowser):
    """As tall as its text, for a page that scrolls."""

    def __init__(self, tables: Sequence[Table]) -> None:
        super().__init__()
        self._tables = [table for table in tables if table.rows]
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        document = self.document()
        layout = document and document.documentLayout()
        assert document
        assert layout
        document.setDocumentMargin(0)
        layout.documentSizeChanged.connect(self._fit)
        self._write()

    def changeEvent(self, e: QEvent | None) -> None:
        if e and e.type() == QEvent.Type.PaletteChange and self._theme is not theme():
            self._write()
        super().changeEvent(e)

    def _fit(self, size: QSizeF) -> None:
        overflows = size.width() > self.width() + 8
        policy = Qt.ScrollBarPolicy.ScrollBarAsNeeded if overflows else Qt.ScrollBarPolicy.ScrollBarAlwaysOff
        self.setHorizontalScrollBarPolicy(policy)
        self.setFixedHeight(math.ceil(size.height()) + 4 + 12 * overflows if self._tables else 0)

    def _write(self) -> None:
        self._theme = theme()
        self.setHtml("".join(_as_html(table, first=not number) for number, table in enumerate(self._tables)))


def _as_html(table: Table, *, first: bool) -> str:
    colours = theme()
    # A first column that names blocks of rows becomes their headings, which leaves the width to the values.
    has_blocks = bool(table.header) and any(not cells[0] for cells in table.rows)
    header = "".join(
        f'<td style="color:{colours.muted};{"white-space:pre" * (" " not in text)}">{html.escape(text)}</td>'
        for text in table.header[has_blocks:]
    )
    rows = "".join(
        f'<tr><td colspan="{len(cells) - 1}"><b>{html.escape(cells[0])}</b></td></tr>' * (has_blocks and bool(cells[0]))
        + f'<tr bgcolor="{colours.paper if number % 2 else colours.panel}">'
        + "".join(_cell(text, bold=not table.header and "±" in text) for text in cells[has_blocks:])
        + "</tr>"
        for number, cells in enumerate(table.rows)
    )
    return (
        f'<p style="margin:{0 if first else 14}px 0 4px 0"><b>{html.escape(table.title)}</b></p>'
        f'<table width="100%" cellspacing="0" cellpadding="3">{header and f"<tr>{header}</tr>"}{rows}</table>'
    )


def _cell(text: str, *, bold: bool) -> str:
    """A value never parts from its uncertainty."""
    style = "white-space:pre;" * (len(text) <= _LONGEST_UNBROKEN) + "font-weight:600;" * bold
    return f'<td style="padding-right:8px;{style}">{html.escape(text).replace(" ± ", "&nbsp;±&nbsp;")}</td>'
