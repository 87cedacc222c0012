"""The first window: choose a project folder and a procedure."""

from functools import partial

from platformdirs import user_documents_path
from PyQt6.QtWidgets import QFileDialog, QHBoxLayout, QLineEdit, QPushButton, QVBoxLayout, QWidget

from ..errors import BAD_INPUT, describe
from ..procedures.catalog import DEMO_PRESETS, PROCEDURES
from ..procedures.setup_steps import SIMULATED
from ..project import Project
from .messages import plain_label, show_error
from .wizard import Wizard


class Launcher(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setWindowTitle("Loomwave")
        self.setMinimumWidth(560)
        self.folder = QLineEdit(str(user_documents_path() / "Loomwave"))
        self.wizard: Wizard | None = None
        browse = QPushButton("Choose…")
        browse.clicked.connect(self._browse)
        column, row = QVBoxLayout(self), QHBoxLayout()
        column.addWidget(plain_label("Loomwave", "title"))
        column.addWidget(plain_label("Project folder, where captures and results go", "heading"))
        row.addWidget(self.folder)
        row.addWidget(browse)
        column.addLayout(row)
        for name in PROCEDURES:
            row = QHBoxLayout()
            for text, presets in (
                (f"Measure: {name}", {}),
                (f"Try it on the simulator: {name}", DEMO_PRESETS.get(name, {"analyzer": SIMULATED})),
            ):
                button = QPushButton(text)
                button.clicked.connect(partial(self._start, name, presets))
                row.addWidget(button)
            column.addLayout(row)

    def _browse(self) -> None:
        if chosen := QFileDialog.getExistingDirectory(self, "Project folder", self.folder.text()):
            self.folder.setText(chosen)

    def _start(self, name: str, presets: dict[str, str]) -> None:
        try:
            project = Project(self.folder.text(), create=True)
        except BAD_INPUT as error:
            show_error(self, describe(error))
            return
        self.wizard = Wizard(PROCEDURES[name](), project, presets)
        self.wizard.setModal(True)
        self.wizard.show()
