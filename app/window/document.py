"""Opens and saves the editor's text, and keeps a draft of it that outlives a crash."""

import contextlib
import itertools
import os
import re
from pathlib import Path

import filelock
from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QTextCursor
from PySide6.QtWidgets import QMessageBox, QPlainTextEdit

from app.widgets import DOCUMENTS, ask, confirm, file_to_open, file_to_save
from recognizer import StarlingError
from recognizer.files import read_document, read_text
from recognizer.system import folders, make_private_folder, write_atomically

_AUTOSAVE_MILLISECONDS = 500
_WORD_PROCESSED = (".docx", ".odt")  # their text is read, but they are never written over
_SUFFIX = re.compile(r"\.[A-Za-z]\w{0,7}")  # as against the end of "Dr. Lee" or "notes 3.5"


class Document(QObject):
    trouble = Signal(str)
    renamed = Signal(str)
    used = Signal(object)  # the path of a file that was opened or saved
    saved = Signal()

    def __init__(self, editor: QPlainTextEdit) -> None:
        super().__init__(editor)
        self.path: Path | None = None
        self._editor = editor
        self._draft: Path | None = None
        self._timer = QTimer(self, singleShot=True, interval=_AUTOSAVE_MILLISECONDS)
        self._timer.timeout.connect(self.autosave)
        editor.textChanged.connect(self._autosave_soon)

    def recover(self) -> bool:
        """Claim a draft that no other window holds, and show its text if it has any."""
        folder = folders.home() / "drafts"
        try:
            make_private_folder(folders.home())
            make_private_folder(folder)
            for draft in itertools.chain(
                sorted(folder.glob("*.txt")), (folder / f"{n}.txt" for n in itertools.count(1))
            ):
                self._lock = filelock.FileLock(draft.with_suffix(".lock"), timeout=0, mode=0o600)
                with contextlib.suppress(filelock.Timeout):
                    self._lock.acquire()
                    break
            text = draft.read_text("utf-8", "replace") if draft.exists() else ""
        except (OSError, StarlingError) as error:
            self.trouble.emit(f"Your text cannot be kept against a crash: {error}")
            return False
        self._draft = draft
        self._show(text, None)
        self._editor.document().setModified(bool(text))
        return bool(text)

    def autosave(self) -> bool:
        """Whether the text is safe."""
        self._timer.stop()
        try:
            if self._draft and self._unsaved:
                write_atomically(self._draft, self._bytes())
            elif self._draft:
                self._draft.unlink(missing_ok=True)
        except (OSError, StarlingError) as error:
            self.trouble.emit(f"Your text cannot be kept against a crash: {error}")
            return False
        return bool(self._draft) or not self._unsaved

    def release(self) -> None:
        self.autosave()
        if self._draft:
            self._draft = None
            self._lock.release()

    def new(self) -> None:
        if self.may_discard():
            self._show("", None)

    def open(self, path: Path | None = None) -> None:
        if path := path or file_to_open(self._editor, "Open", DOCUMENTS):
            converted = path.suffix.lower() in _WORD_PROCESSED
            text = read_document(path) if converted else read_text(path)
            if self.may_discard():
                self._show(text, None if converted else path)
                self.used.emit(path)

    def save(self) -> bool:
        return self._write(self.path) if self.path else self.save_as()

    def save_as(self, path: Path | None = None) -> bool:
        """A name with no suffix gets .txt, so that Open lists it."""
        if not (path := path or file_to_save(self._editor, "Save as", str(self.path or "dictation.txt"))):
            return False
        if path.suffix.lower() in _WORD_PROCESSED:
            raise StarlingError(f"{path}: Starling saves plain text; give a name that ends in .txt or .md")
        if path != self.path and not _SUFFIX.fullmatch(path.suffix):
            path = path.parent / f"{path.name.rstrip('.')}.txt"
            # The file dialog asked only about the name as it was typed.
            if path != self.path and os.path.lexists(path) and not confirm(self._editor, f"Replace “{path.name}”?"):
                return False
        return self._write(path)

    def may_discard(self) -> bool:
        if not self._unsaved:
            return True
        answers = QMessageBox.StandardButton
        answer = ask(self._editor, "Save your text first?", answers.Save | answers.Discard | answers.Cancel)
        return answer == answers.Discard or (answer == answers.Save and self.save())

    @property
    def _unsaved(self) -> bool:
        return self._editor.document().isModified() and not self._editor.document().isEmpty()

    def _write(self, path: Path) -> bool:
        write_atomically(path, self._bytes())
        self._name(path)
        self.autosave()
        self.used.emit(path)
        self.saved.emit()
        return True

    def _autosave_soon(self) -> None:
        if not self._timer.isActive():
            self._timer.start()

    def _bytes(self) -> bytes:
        return self._editor.toPlainText().encode(errors="replace")

    def _show(self, text: str, path: Path | None) -> None:
        self._editor.setPlainText(text)
        self._editor.moveCursor(QTextCursor.MoveOperation.End)
        self._name(path)

    def _name(self, path: Path | None) -> None:
        self.path = path
        self._editor.document().setModified(False)
        self.renamed.emit(f"{path.name if path else 'Untitled'}[*] – Starling")
