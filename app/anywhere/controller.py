"""Typing anywhere: the hotkey and `starling toggle` start it, and each finished utterance is typed."""

from PySide6.QtCore import QObject, Signal
from PySide6.QtNetwork import QLocalServer
from PySide6.QtWidgets import QApplication, QMenu, QSystemTrayIcon, QWidget

from app.anywhere.channel import serve_toggles
from app.anywhere.clipboard import BorrowedClipboard
from app.anywhere.hotkey import Hotkey, watch_hotkey
from app.anywhere.indicator import Indicator
from app.anywhere.keyboard import BACKSPACE, type_text
from app.dictation import Dictation
from app.widgets import sentence
from app.worker import Worker
from app.workspace import Workspace
from recognizer import StarlingError
from recognizer.pipeline import Heard
from recognizer.text import Editing, Modes, editing_command, text_of, verbatim, write


class TypingAnywhere(QObject):
    trouble = Signal(str)
    typed = Signal(str)
    _key = Signal(bool)

    def __init__(self, workspace: Workspace, window: QWidget) -> None:
        super().__init__(window)
        self._workspace, self._typist, self.dictation = workspace, Worker(self), Dictation(workspace, self)
        self.indicator, self.clipboard = Indicator(), BorrowedClipboard()
        self._hotkey: Hotkey | None = None
        self._server: QLocalServer | None = None
        self._combination, self._key_is_down, self._asleep, self._modes = "", False, False, Modes()
        self._utterances: list[str] = []  # since it was started
        self._waiting = self._copied = ""
        self._tray, self._menu = QSystemTrayIcon(QApplication.windowIcon(), self), QMenu()
        self._menu.addAction("Start or stop &typing", self.toggle)
        self._menu.addAction("&Restore the clipboard", self.clipboard.give_back)
        self._menu.addAction("&Show the window", window.showNormal)
        self._menu.addAction("&Quit", window.close)
        self._tray.setContextMenu(self._menu)
        self._tray.setToolTip("Starling")
        self._key.connect(self._follow_key)
        self.dictation.heard.connect(self._hear)
        self.dictation.sounded.connect(self.indicator.meter.hear)
        self.dictation.switched.connect(lambda on: self.indicator.say("Listening…") if on else self.indicator.hide())
        self.dictation.trouble.connect(self._complain)

    def start(self) -> None:
        if QSystemTrayIcon.isSystemTrayAvailable():
            self._tray.show()
        try:
            self._server = serve_toggles(self, self.toggle)
        except StarlingError as error:
            self.trouble.emit(str(error))
        self._workspace.changed.connect(self._watch_hotkey)
        self._watch_hotkey()

    def close(self) -> None:
        self.dictation.stop()
        self.clipboard.give_back()
        self._tray.hide()
        if self._server:
            self._server.close()
        if self._hotkey:
            self._hotkey.stop()
            self._hotkey = None

    def toggle(self) -> None:
        if self.dictation.active:
            self.dictation.stop()
        else:
            self._utterances, self._copied, self._asleep = [], "", False
            self.dictation.start()

    def _watch_hotkey(self) -> None:
        if self._combination != (combination := self._workspace.settings.hotkey):
            if self._hotkey:
                self._hotkey.stop()
            self._combination, self._hotkey = combination, None
            try:
                self._hotkey = watch_hotkey(combination, self._key.emit) if combination else None
            except StarlingError as error:
                self.trouble.emit(str(error))

    def _follow_key(self, down: bool) -> None:
        self._key_is_down = down
        if self.dictation.active != down if self._workspace.settings.hold_to_talk else down:
            self.toggle()
        self._type("")

    def _hear(self, heard: Heard) -> None:
        pieces, modes, _ = write(heard.words, "".join(self._utterances[-3:]), self._workspace.forms, self._modes)
        command = editing_command(" ".join(word.word for word in verbatim(heard.words))) if heard.final else None
        if self._asleep or command in (Editing("go to sleep"), Editing("wake up")):
            self._asleep = command != Editing("wake up")
        elif command in (Editing("scratch that"), Editing("undo")):
            self._type(BACKSPACE * len(self._utterances.pop()) if self._utterances else "")
        elif heard.final:
            self._utterances += filter(None, [text_of(pieces)])
            self._modes = modes
            self._type(text_of(pieces))
        if self.dictation.active:
            shown = "" if heard.final else " ".join(text_of(pieces).split())
            self.indicator.say("Asleep. Say “wake up”." if self._asleep else shown or "Listening…")

    def _type(self, text: str) -> None:
        """Nothing is typed while the hotkey is down, since its modifiers would turn letters into shortcuts."""
        self._waiting += text
        if self._key_is_down or not self._waiting:
            return
        text, self._waiting = self._waiting, ""

        def attempt() -> str:
            try:
                type_text(text)
            except StarlingError as error:
                return str(error)
            return ""

        self._typist.run(attempt, lambda reason: self._copy(text, reason) if reason else self.typed.emit(text))

    def _copy(self, text: str, reason: str) -> None:
        for character in text:
            self._copied = self._copied[:-1] if character == BACKSPACE else self._copied + character
        self.clipboard.put(self._copied)
        self._complain(f"{reason}, so your words are on the clipboard. The tray's menu restores what was there.")

    def _complain(self, message: str) -> None:
        self.trouble.emit(message)
        self._tray.showMessage("Starling", sentence(message))
