"""The main window's menus, which reach every action from the keyboard."""

from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMainWindow

from app.widgets import guarded
from app.window.document import Document
from app.window.editor import Editor
from app.window.help import about_dialog, commands_dialog
from app.window.preferences import PreferencesDialog
from app.window.profiles import ProfilesDialog
from app.workspace import Workspace

Slot = Callable[[], object]


@dataclass(frozen=True)
class Actions:
    """What the window itself does."""

    listen: QAction
    show_search: QAction
    show_pulse: QAction
    open_recording: Slot
    correct: Slot
    enroll: Slot
    train: Slot
    cancel_training: Slot
    edit_words: Slot
    learn_documents: Slot
    show_history: Slot


def add_menus(window: QMainWindow, workspace: Workspace, document: Document, editor: Editor, does: Actions) -> None:
    def action(text: str, keys: str, slot: Slot) -> QAction:
        made = QAction(text, window)
        made.setShortcut(keys)
        made.triggered.connect(guarded(window, slot))
        return made

    menus = {
        "&File": [
            action("&New", "Ctrl+N", document.new),
            action("&Open…", "Ctrl+O", document.open),
            action("&Save", "Ctrl+S", document.save),
            action("Save &as…", "Ctrl+Shift+S", document.save_as),
            action("Open a &recording…", "Ctrl+R", does.open_recording),
            action("&Quit", "Ctrl+Q", window.close),
        ],
        "&Edit": [
            action("&Undo", "Ctrl+Z", editor.undo),
            action("&Redo", "Ctrl+Shift+Z", editor.redo),
            action("&Correct this word", "F2", does.correct),
            action("&Settings…", "Ctrl+,", lambda: PreferencesDialog(workspace, window).open()),
        ],
        "V&oice": [
            does.listen,
            action("Dictated an&ywhere…", "Ctrl+Shift+H", does.show_history),
            action("&Teach it your voice…", "Ctrl+T", does.enroll),
            action("Train &again now", "", does.train),
            action("&Cancel training", "", does.cancel_training),
            action("Your &words…", "Ctrl+L", does.edit_words),
            action("Learn from your &documents…", "", does.learn_documents),
            action("&Profiles…", "", lambda: ProfilesDialog(workspace, window).open()),
        ],
        "&View": [does.show_search, does.show_pulse],
        "&Help": [
            action("&What can I say?", "F1", lambda: commands_dialog(window).show()),
            action("&About Starling", "", lambda: about_dialog(window).open()),
        ],
    }
    does.show_search.setShortcut("F6")
    for title, actions in menus.items():
        window.menuBar().addMenu(title).addActions(actions)
