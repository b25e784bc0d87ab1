"""Sends each utterance to the editor, as text or as an editing command."""

import re

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QTextCursor

from app.window.corrections import CorrectionPanel
from app.window.editor import Editor
from app.workspace import Workspace
from recognizer.pipeline import Heard
from recognizer.text import Editing, editing_command, text_of, verbatim, write


class VoiceEditing(QObject):
    said = Signal(str)  # what happened, for the status bar
    help_wanted = Signal()

    def __init__(self, editor: Editor, panel: CorrectionPanel, workspace: Workspace) -> None:
        super().__init__(editor)
        self.asleep = False
        self.obeying = True  # a recording may say "scratch that" and not mean it
        self._editor, self._panel, self._workspace = editor, panel, workspace

    def hear(self, heard: Heard) -> None:
        if not heard.final:
            if not self.asleep:
                self._editor.preview(heard, self._workspace.forms)
            return
        self._editor.clear_preview()
        command = editing_command(" ".join(word.word for word in verbatim(heard.words))) if self.obeying else None
        if self.asleep:
            self.asleep = command != Editing("wake up")
            self.said.emit("Asleep. Say “wake up”." if self.asleep else "Listening.")
        elif heard.evidence and not (command and self._obey(command, heard)):
            self._panel.hide()
            self._editor.dictate(heard, heard.evidence.engine.forms)

    def correct(self) -> None:
        cursor = self._editor.textCursor()
        self._panel.offer(cursor if cursor.hasSelection() else self._editor.word_at_cursor())

    def _obey(self, command: Editing, heard: Heard) -> bool:
        """False if it was not a command after all, as when "select committees" begins a sentence."""
        editor, cursor = self._editor, self._editor.textCursor()
        that = cursor if cursor.hasSelection() else editor.last_dictated()
        match command.action:
            case "scratch that" if that:
                self._panel.hide()
                that.removeSelectedText()
            case "undo":
                editor.undo()
            case "correct that" if that:
                self._panel.offer(that)
            case "select PHRASE" | "correct PHRASE":
                if not (found := self._find(command.argument, heard)):
                    return False
                editor.select(found)
                if command.action == "correct PHRASE":
                    self._panel.offer(found)
            case "choose NUMBER":
                return self._panel.choose(int(command.argument))
            case "go to the end":
                self._panel.hide()
                editor.moveCursor(QTextCursor.MoveOperation.End)
            case "go to sleep":
                self.asleep = True
                self.said.emit("Asleep. Say “wake up”.")
            case "what can i say":
                self.help_wanted.emit()
        return True

    def _find(self, phrase: str, heard: Heard) -> QTextCursor | None:
        """The place nearest the cursor where the phrase stands, as spoken or as it would be written."""
        written = text_of(write(heard.words[1:], "and ", self._workspace.forms).pieces)
        patterns = (r"\W+".join(map(re.escape, each.split())) for each in (phrase, written) if each.strip())
        text, here = self._editor.toPlainText(), self._editor.textCursor().position()
        matches = list(re.finditer(rf"(?<!\w)({'|'.join(patterns)})(?!\w)", text, re.IGNORECASE))
        if not matches:
            return None
        nearest = min(matches, key=lambda match: abs(match.end() - here))
        # Qt counts in UTF-16 units.
        return self._editor.span(*(len(text[:edge].encode("utf-16-le", "replace")) // 2 for edge in nearest.span()))
