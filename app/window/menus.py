"""The main window's menus, which reach every action from the keyboard."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtGui import QAction

from app.widgets import guarded
from app.window.help import about_dialog, commands_dialog
from app.window.preferences import PreferencesDialog
from app.window.profiles import ProfilesDialog

if TYPE_CHECKING:
    from app.window.main import MainWindow


def add_menus(window: "MainWindow") -> None:
    def action(text: str, keys: str, slot: Callable[[], object]) -> QAction:
        made = QAction(text, window)
        made.setShortcut(keys)
        made.triggered.connect(guarded(window, slot))
        return made

    document, editor, workspace = window.document, window.editor, window.workspace
    menus = {
        "&File": [
            action("&New", "Ctrl+N", document.new),
            action("&Open…", "Ctrl+O", document.open),
            action("&Save", "Ctrl+S", document.save),
            action("Save &as…", "Ctrl+Shift+S", document.save_as),
            action("Open a &recording…", "Ctrl+R", window.open_recording),
            action("&Quit", "Ctrl+Q", window.close),
        ],
        "&Edit": [
            action("&Undo", "Ctrl+Z", editor.undo),
            action("&Redo", "Ctrl+Shift+Z", editor.redo),
            action("&Correct this word", "F2", window.editing.correct),
            action("&Settings…", "Ctrl+,", lambda: PreferencesDialog(workspace, window).open()),
        ],
        "V&oice": [
            window.listen,
            action("&Teach it your voice…", "Ctrl+T", window.enroll),
            action("Train &again now", "", lambda: window.training.start(workspace.profile().name)),
            action("&Cancel training", "", window.training.cancel),
            action("Your &words…", "Ctrl+L", window.edit_words),
            action("Learn from your &documents…", "", window.learn_documents),
            action("&Profiles…", "", lambda: ProfilesDialog(workspace, window).open()),
        ],
        "&View": [window.search_dock.toggleViewAction(), window.pulse_dock.toggleViewAction()],
        "&Help": [
            action("&What can I say?", "F1", lambda: commands_dialog(window).show()),
            action("&About Starling", "", lambda: about_dialog(window).open()),
        ],
    }
    window.search_dock.toggleViewAction().setShortcut("F6")
    for title, actions in menus.items():
        window.menuBar().addMenu(title).addActions(actions)
