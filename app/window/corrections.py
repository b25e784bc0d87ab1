"""The panel that offers alternatives for a phrase, plays it, and teaches the profile the answer."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QTextCursor
from PySide6.QtWidgets import QFrame, QLineEdit, QListWidget

from app.dictation import Dictation
from app.widgets import button, column, named, plain_label, row, showing_errors
from app.window.editor import Editor
from app.window.provenance import Source
from app.worker import Worker
from app.workspace import Workspace
from recognizer.profiles import alternatives, corrected_words, sound_of, teach
from recognizer.text import CHOICES


class CorrectionPanel(QFrame):
    def __init__(self, editor: Editor, workspace: Workspace, dictation: Dictation) -> None:
        super().__init__()
        self._editor, self._workspace, self._dictation = editor, workspace, dictation
        self._span, self._heard = QTextCursor(), ""
        self._source: Source | None = None
        self.offered: list[str] = []
        self._teacher = Worker(self)
        self._teacher.failed.connect(workspace.trouble)
        self.typed, self._list = named(QLineEdit(), "What you said"), named(QListWidget(), "Alternatives")
        self._list.setMaximumHeight(11 * self.fontMetrics().height())
        self._list.itemClicked.connect(lambda: self.choose(self._list.currentRow() + 1))
        self._list.currentRowChanged.connect(self._show_choice)
        self.typed.returnPressed.connect(self._accept_typed)
        controls = (button("&Replace", self._accept_typed), button("&Play", self._play), button("Close", self.dismiss))
        hint = plain_label("Type what you said, pick it with the arrow keys, or say “choose” and its number.")
        self.setLayout(column(hint, row(self.typed, *controls), self._list))
        self.hide()

    def offer(self, span: QTextCursor) -> None:
        text = span.selection().toPlainText()
        if not text.strip():
            return
        start, end = (
            span.selectionStart() + len(text) - len(text.lstrip()),
            span.selectionEnd() - len(text) + len(text.rstrip()),
        )
        self._span, self._heard = self._editor.span(start, end), text.strip()
        source = self._source = self._editor.provenance.source_of(self._span)
        before = self._editor.text_before(self._span)
        found = alternatives(source.spoken.evidence, source.start, source.end, before) if source else []
        recased = self._heard[0].swapcase() + self._heard[1:]
        others = [each for each in found if each != self._heard][: len(CHOICES) - 1]
        self.offered = list(dict.fromkeys([*others, recased]))
        self._list.clear()
        self._list.addItems([f"{number}   {each}" for number, each in enumerate(self.offered, 1)])
        self._editor.select(self._span)
        self.typed.setText(self._heard)
        self.typed.selectAll()
        self.show()
        self.typed.setFocus()
        self._play()

    def choose(self, number: int) -> bool:
        if possible := self.isVisible() and 0 < number <= len(self.offered):
            self._accept(self.offered[number - 1])
        return possible

    def dismiss(self) -> None:
        self.hide()
        self._editor.setFocus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        steps = {Qt.Key.Key_Down.value: 1, Qt.Key.Key_Up.value: -1}
        if event.key() in steps:
            self._list.setCurrentRow((self._list.currentRow() + steps[event.key()]) % len(self.offered))
        elif event.key() == Qt.Key.Key_Escape:
            self.dismiss()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.isVisible():
            self._accept_typed()

    def _show_choice(self, place: int) -> None:
        if place >= 0:
            self.typed.setText(self.offered[place])

    def _play(self) -> None:
        if source := self._source:
            self._dictation.play(sound_of(source.spoken.evidence, source.start, source.end))

    def _accept_typed(self) -> None:
        self._accept(self.typed.text().strip())

    def _accept(self, text: str) -> None:
        self.dismiss()
        if self._span.selection().toPlainText() != self._heard:  # it has been edited meanwhile
            return
        self._editor.replace(self._span, text, self._source)
        if (source := self._source) and text != self._heard:
            with showing_errors(self):
                self._teach(source, text)

    def _teach(self, source: Source, text: str) -> None:
        workspace, spoken = self._workspace, source.spoken
        words = spoken.words = corrected_words(spoken.words, source.start, source.end, text)
        profile, samples = (workspace.profile(), spoken.evidence.samples if workspace.settings.keep_audio else None)
        if words:
            self._teacher.run(lambda: teach(profile, words, text, samples), lambda new: workspace.reload(bool(new)))
