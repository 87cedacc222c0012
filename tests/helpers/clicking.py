"""Working the wizard with mouse and keyboard."""

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QComboBox, QLabel

PATIENCE_MS = 120_000


class Hands:
    def __init__(self, qtbot, wizard):
        self.qtbot, self.wizard = qtbot, wizard
        qtbot.addWidget(wizard, before_close_func=lambda _: self.close())
        wizard.show()
        self.wait()

    def wait(self):
        self.qtbot.waitUntil(lambda: self.wizard.is_waiting or not self.wizard.isVisible(), timeout=PATIENCE_MS)

    def press(self, choice, *, wait=True):
        self.qtbot.mouseClick(self.wizard.buttons[choice], Qt.MouseButton.LeftButton)
        if wait:
            self.wait()

    def type(self, values):
        for key, text in values.items():
            editor = self.wizard.page.form.editors[key]
            if isinstance(editor, QComboBox):
                editor.setCurrentIndex(editor.findText(text))
            else:
                editor.clear()
                self.qtbot.keyClicks(editor, text)

    def close(self):
        self.wizard.close()
        self.qtbot.waitUntil(lambda: not self.wizard.isVisible(), timeout=PATIENCE_MS)

    @property
    def step(self):
        return self.wizard.heading.text()

    @property
    def text(self):
        return "\n".join(label.text() for label in self.wizard.page.findChildren(QLabel) if not label.isHidden())
