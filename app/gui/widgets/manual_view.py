"""The manual, which is installed with the program."""

import re
from collections.abc import Iterator
from pathlib import Path

from PyQt6.QtCore import Qt, QUrl
from PyQt6.QtGui import QDesktopServices, QImage, QTextBlock, QTextCharFormat, QTextCursor, QTextDocument, QTextTable
from PyQt6.QtWidgets import QDialog, QTextBrowser, QWidget

from .basics import STRETCH, button, column, row

MANUAL = Path(__file__).resolve().parents[3] / "docs"
_WIDTH = 900


class ManualView(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Manual")
        self.browser, self._trail = QTextBrowser(), []
        self.browser.setOpenLinks(False)
        self.browser.setSearchPaths([str(MANUAL)])
        self.browser.anchorClicked.connect(self._follow)
        self._back = button("Back", self._go_back)
        column((self.browser, 1), row(self._back, STRETCH, button("Close", self.close)), on=self, margin=14)
        self.resize(_WIDTH, 640)

    def show_part(self, part: str) -> None:
        """Such as `window.md#live`."""
        page, _, anchor = part.partition("#")
        page = page or self._trail[-1].partition("#")[0]
        self._trail.append(f"{page}#{anchor}")
        self._back.setEnabled(len(self._trail) > 1)
        self.browser.setMarkdown((MANUAL / page).read_text(encoding="utf-8"))
        document = self.browser.document()
        assert document
        _tidy(document, self.devicePixelRatio())
        self.show()
        self.raise_()
        self.browser.scrollToAnchor(anchor)

    def _follow(self, link: QUrl) -> None:
        if not link.isRelative():
            QDesktopServices.openUrl(link)
        elif not link.path() or (link.path().endswith(".md") and (MANUAL / link.path()).exists()):
            self.show_part(link.toString())

    def _go_back(self) -> None:
        del self._trail[-1]
        self.show_part(self._trail.pop())


def _blocks(document: QTextDocument) -> Iterator[QTextBlock]:
    return map(document.findBlockByNumber, range(document.blockCount()))


def _tidy(document: QTextDocument, pixel_ratio: float) -> None:
    """Anchors on the headings, pictures as wide as the page, and room in the tables' cells."""
    for block in _blocks(document):
        if block.blockFormat().headingLevel():
            anchor, cursor = QTextCharFormat(), QTextCursor(block)
            anchor.setAnchor(True)
            anchor.setAnchorNames([re.sub(r"[^\w -]", "", block.text().lower()).replace(" ", "-")])
            cursor.movePosition(QTextCursor.MoveOperation.NextCharacter, QTextCursor.MoveMode.KeepAnchor)
            cursor.mergeCharFormat(anchor)
        for name in (span.format.toImageFormat().name() for span in block.textFormats() if span.format.isImageFormat()):
            smooth = Qt.TransformationMode.SmoothTransformation
            picture = QImage(str(MANUAL / name)).scaledToWidth(round((_WIDTH - 70) * pixel_ratio), smooth)
            picture.setDevicePixelRatio(pixel_ratio)
            document.addResource(QTextDocument.ResourceType.ImageResource, QUrl(name), picture)
    document.markContentsDirty(0, document.characterCount())
    root = document.rootFrame()
    for table in (each for each in (root.childFrames() if root else ()) if isinstance(each, QTextTable)):
        look = table.format()
        look.setCellPadding(4)
        table.setFormat(look)
