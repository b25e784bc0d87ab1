"""The bar that finds text in the editor."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QTextDocument
from PySide6.QtWidgets import QLineEdit, QWidget

from app.widgets import ENTER, Status, button, flat_button, holding, named, row
from app.window.editor import Editor


class FindBar(QWidget):
    def __init__(self, editor: Editor) -> None:
        super().__init__()
        self._editor = editor
        self.wanted, self.status = named(QLineEdit(placeholderText="Find"), "Find"), Status()
        self.status.setWordWrap(False)
        controls = button("Next", self.forward), button("Previous", self.back), flat_button("Close", self.dismiss)
        holding(self, row(self.wanted, self.status, *controls)).hide()
        self.wanted.textEdited.connect(lambda: self._find(editor.textCursor().selectionStart()))

    def begin(self) -> None:
        if selected := self._editor.textCursor().selection().toPlainText().partition("\n")[0]:
            self.wanted.setText(selected)
        self.status.clear()
        self.show()
        self.wanted.selectAll()
        self.wanted.setFocus()

    def forward(self) -> None:
        self._step(self._editor.textCursor().selectionEnd(), backward=False)

    def back(self) -> None:
        self._step(self._editor.textCursor().selectionStart(), backward=True)

    def dismiss(self) -> None:
        self._editor.setFocus()
        self.hide()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.dismiss()
        elif event.key() in ENTER:
            (self.back if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else self.forward)()
        else:
            super().keyPressEvent(event)

    def _step(self, position: int, backward: bool) -> None:
        if self.wanted.text():
            self._find(position, backward)
        else:
            self.begin()

    def _find(self, position: int, backward: bool = False) -> None:
        """It goes round the end of the text."""
        document, text = self._editor.document(), self.wanted.text()
        flags = QTextDocument.FindFlag.FindBackward if backward else QTextDocument.FindFlag(0)
        for start in position, document.characterCount() - 1 if backward else 0:
            if not (found := document.find(text, start, flags)).isNull():
                self._editor.select(found)
                self.status.say(f"{document.toPlainText().lower().count(text.lower())} found")
                return
        self.status.say("Not found" if text else "", "warning")
        self.show()
