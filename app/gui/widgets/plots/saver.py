"""Saving a plot as a picture or as a table, marked with where its data came from."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Literal

from PyQt6.QtCore import QObject
from PyQt6.QtWidgets import QLabel, QWidget

from ....files.atomic import write_atomically
from ....files.names import slug
from ....report.exports import csv_bytes
from ....report.figures import render
from ....views.elements import Plot
from ....views.plot_data import data_rows
from ...state.session import Session

if TYPE_CHECKING:  # one of those dialogs has a plot
    from ..file_dialogs import FileDialogs

Kind = Literal["png", "svg", "csv"]


class PlotSaver(QObject):
    """A window has one, for all the plots in it."""

    def __init__(self, dialogs: "FileDialogs", session: Session) -> None:
        super().__init__(dialogs.window)  # pyright: ignore[reportArgumentType]
        self._dialogs, self._session = dialogs, session

    @classmethod
    def of(cls, view: QWidget) -> "PlotSaver":
        (saver,) = [*_outwards(view)][-1].findChildren(cls)
        return saver

    def saving(self, view: QWidget, plot: Plot, kind: Kind) -> Callable[[], None]:
        """What asks for a file and writes it. That needs the view no more."""
        return partial(self._save, replace(plot, mark=self._mark_around(view) or plot.mark), kind)

    def _save(self, plot: Plot, kind: Kind) -> None:
        name = f"{slug(plot.title or plot.y_label) or 'plot'}.{kind}"
        if path := self._dialogs.new_file("Save the data" if kind == "csv" else "Save the picture", "plots", name):
            self._session.background.submit(
                lambda: write_atomically(
                    path, csv_bytes(data_rows(plot)) if kind == "csv" else render(plot, plot.mark, (kind,))[0]
                ),
                lambda _: self._session.notices.tell(f"Saved {path}."),
            )

    def _mark_around(self, view: QWidget) -> str:
        """What is stored is shown under a label called `mark`. A procedure's plots come from the bench."""
        for widget in _outwards(view):
            if isinstance(mark := getattr(widget, "mark", None), QLabel):
                return mark.text()
        origin = self._session.bench.status.origin
        is_of_bench = self._session.bench.activity and view.window() is self.parent()
        return origin.upper() if is_of_bench and origin and origin != "real" else ""


def _outwards(widget: QWidget | None) -> Iterator[QWidget]:
    while widget is not None:
        yield widget
        widget = widget.parentWidget()
