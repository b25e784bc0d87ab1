"""The main window, which joins the parts."""

import time
from pathlib import Path
from typing import Any

from PySide6.QtCore import QCoreApplication, QDeadlineTimer, QEventLoop, QSize, Qt
from PySide6.QtGui import QAction, QCloseEvent, QIcon
from PySide6.QtWidgets import QComboBox, QDockWidget, QFileDialog, QMainWindow, QWidget

from app.anywhere.controller import TypingAnywhere
from app.dictation import Dictation
from app.microphone import require_a_microphone
from app.search_view.pulse import Pulse
from app.search_view.view import SearchView
from app.training import Training
from app.widgets import (
    DOCUMENTS,
    RECORDINGS,
    DeviceChoice,
    LevelMeter,
    button,
    column,
    confirm,
    file_to_open,
    guarded,
    named,
    showing_errors,
)
from app.window.corrections import CorrectionPanel
from app.window.document import Document
from app.window.editor import Editor
from app.window.help import commands_dialog
from app.window.menus import Actions, add_menus
from app.window.notices import Banner, StageBar
from app.window.theme import apply_theme
from app.window.vocabulary import DocumentsDialog, VocabularyDialog
from app.window.voice_editing import VoiceEditing
from app.wizard.wizard import EnrollmentWizard
from app.worker import Worker
from app.workspace import Workspace
from recognizer.profiles import profile_names
from recognizer.system import folders

_LAST_WORDS_MILLISECONDS = 2000  # waited on closing, so that the sentence in progress is kept


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.workspace, self.editor, self.banner = Workspace(), Editor(), Banner()
        self.dictation, self.training = Dictation(self.workspace, self), Training(self.workspace, self)
        self.document = Document(self.editor)
        self.corrections = CorrectionPanel(self.editor, self.workspace, self.dictation)
        self.editing = VoiceEditing(self.editor, self.corrections, self.workspace)
        self.anywhere = TypingAnywhere(self.workspace, self)
        self.search_view, self._pulse = SearchView(self.workspace, self.dictation), Pulse()
        self._dark, self._device = False, ""

        self.setCentralWidget(middle := QWidget())
        layout = column(self.banner, self.editor, self.corrections)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setStretch(1, 1)
        middle.setLayout(layout)
        self.setCorner(Qt.Corner.BottomRightCorner, Qt.DockWidgetArea.RightDockWidgetArea)
        self.pulse_dock = self._dock("Live search", self._pulse, Qt.DockWidgetArea.BottomDockWidgetArea)
        self.search_dock = self._dock("Search view", self.search_view, Qt.DockWidgetArea.RightDockWidgetArea)
        self.search_dock.hide()
        self._add_tool_bar()
        actions = Actions(
            self.listen, self.search_dock.toggleViewAction(), self.pulse_dock.toggleViewAction(), self.open_recording,
            self.editing.correct, self.enroll, lambda: self.training.start(self.workspace.profile().name),
            self.training.cancel, self.edit_words, self.learn_documents, self.anywhere.show_history,
        )  # fmt: skip
        add_menus(self, self.workspace, self.document, self.editor, actions)
        self._connect()
        self.setWindowTitle("Untitled[*] – Starling")
        self.resize(900, 660)
        self.editor.setFocus()

    def start(self, **overrides: Any) -> None:
        """The slow part, for once the window shows."""
        self.statusBar().showMessage("Loading. You can start to speak; nothing will be lost.")
        if self.document.recover():
            self.banner.say("This is the text that you had not saved.")
        self.workspace.start(**overrides)
        self.anywhere.start()
        checker = Worker(self)
        checker.failed.connect(self.banner.say)
        checker.run(require_a_microphone)

    def open_recording(self, path: Path | None = None) -> None:
        if path := path or file_to_open(self, "Open a recording", RECORDINGS):
            self._start_dictation(path)

    def enroll(self) -> EnrollmentWizard:
        self.dictation.stop()
        wizard = EnrollmentWizard(self.workspace, self.training, self)
        wizard.open()
        return wizard

    def edit_words(self, written: str = "") -> VocabularyDialog:
        self.dictation.stop()
        dialog = VocabularyDialog(self.workspace, self, written)
        dialog.open()
        return dialog

    def learn_documents(self) -> None:
        if names := QFileDialog.getOpenFileNames(self, "Learn from your documents", "", DOCUMENTS)[0]:
            DocumentsDialog(self.workspace, self, list(map(Path, names))).open()

    def shut_down(self) -> None:
        self.dictation.stop()
        self.anywhere.dictation.stop()
        deadline = QDeadlineTimer(_LAST_WORDS_MILLISECONDS)
        while (self.dictation.busy or self.anywhere.busy) and not deadline.hasExpired():
            QCoreApplication.processEvents(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
            time.sleep(0.01)
        self.training.cancel()
        self.anywhere.close()
        self.document.release()

    def closeEvent(self, event: QCloseEvent) -> None:
        """Unsaved text stays as a draft, and is there at the next start."""
        event.ignore()
        with showing_errors(self):
            if self.training.active and not confirm(self, "Training has not finished. Quit, and train another time?"):
                return
            if self.document.autosave() or self.document.may_discard():
                self.shut_down()
                event.accept()

    def _dock(self, title: str, widget: QWidget, area: Qt.DockWidgetArea) -> QDockWidget:
        dock = QDockWidget(title, self)
        dock.setWidget(widget)
        self.addDockWidget(area, dock)
        return dock

    def _add_tool_bar(self) -> None:
        self.listen = QAction(QIcon(str(folders.RESOURCES / "microphone.svg")), "&Listen", self)
        self.listen.setCheckable(True)
        self.listen.setShortcut("F9")
        self._meter, self._profiles = LevelMeter(), named(QComboBox(), "Profile")
        self._profiles.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        bar = self.addToolBar("Dictation")
        bar.setMovable(False)
        bar.setIconSize(QSize(28, 28))
        bar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        bar.toggleViewAction().setEnabled(False)
        bar.addAction(self.listen)
        buttons = (button("Teach it your voice…", self.enroll), button("Open a recording…", self.open_recording))
        for widget in self._meter, DeviceChoice(self.workspace), self._profiles, *buttons:
            bar.addWidget(QWidget(minimumWidth=8))
            bar.addWidget(widget)

    def _connect(self) -> None:
        workspace, dictation, status = self.workspace, self.dictation, self.statusBar()
        for source in (
            workspace.trouble,
            dictation.trouble,
            self.document.trouble,
            self.anywhere.trouble,
            self.training.ended,
        ):
            source.connect(self.banner.say)
        for name, progressed, ended in (
            ("Loading", workspace.progressed, workspace.loaded),
            ("Training", self.training.progressed, self.training.ended),
        ):
            status.addPermanentWidget(bar := StageBar(name))
            progressed.connect(bar.report)
            ended.connect(bar.hide)
        workspace.changed.connect(self._follow_settings)
        workspace.loaded.connect(self._show_state)
        self.listen.triggered.connect(lambda on: self._start_dictation(None) if on else dictation.stop())
        self._profiles.activated.connect(lambda: workspace.change(profile=self._profiles.currentData()))
        dictation.switched.connect(self._show_state)
        dictation.stopped.connect(self._meter.reset)
        dictation.sounded.connect(self._meter.hear)
        dictation.heard.connect(self.editing.hear)
        dictation.watched.connect(self._pulse.watch)
        self.anywhere.dictation.switched.connect(lambda on: dictation.stop() if on else None)
        self.editing.said.connect(status.showMessage)
        self.editing.stop_wanted.connect(dictation.stop)
        for wanted in self.editing.help_wanted, self.anywhere.help_wanted:
            wanted.connect(lambda: commands_dialog(self).show())
        self.editor.doubt_clicked.connect(self.editing.correct)
        self.editor.modificationChanged.connect(self.setWindowModified)
        self.document.renamed.connect(self.setWindowTitle)
        self.document.renamed.connect(lambda: self.setWindowModified(False))
        self.search_view.word_wanted.connect(lambda word: guarded(self, lambda: self.edit_words(word))())
        self.search_dock.toggleViewAction().triggered.connect(self._make_room)

    def _start_dictation(self, recording: Path | None) -> None:
        self.banner.hide()
        self.anywhere.dictation.stop()
        self.editor.settle()
        self.editing.asleep, self.editing.obeying = False, recording is None
        self.dictation.start(recording)

    def _show_state(self) -> None:
        active, hotkey = self.dictation.active, self.anywhere.hotkey
        self.listen.setChecked(active)
        self.listen.setIconText("Stop" if active else "Listen")
        if active:
            self.statusBar().showMessage("Listening." if self.editing.obeying else "Reading the recording.")
        else:
            self.statusBar().showMessage(
                "Ready. F9 listens" + (f"; {hotkey} types into any program." if hotkey else ".")
            )

    def _make_room(self, shown: bool) -> None:
        if shown:
            self.resize(self.size().expandedTo(QSize(1400, 1000)).boundedTo(self.screen().availableSize()))
            self.resizeDocks([self.search_dock], [self.width() * 2 // 3], Qt.Orientation.Horizontal)

    def _follow_settings(self) -> None:
        settings = self.workspace.settings
        self._profiles.clear()
        for name in ["", *profile_names()]:
            self._profiles.addItem(name or "Shipped model", name)
        self._profiles.setCurrentIndex(self._profiles.findData(settings.profile))
        if settings.dark != self._dark:
            apply_theme(settings.dark)
        if settings.device != self._device and self.dictation.active and self.editing.obeying:
            self.dictation.start()
        self._dark, self._device = settings.dark, settings.device
