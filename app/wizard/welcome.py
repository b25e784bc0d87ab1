"""The wizard's first page: whose voice, and what they will read."""

from pathlib import Path

from PySide6.QtWidgets import QComboBox, QRadioButton, QWizardPage

from app.widgets import DOCUMENTS, RECORDINGS, column, file_to_open, named, plain_label, showing_errors
from app.wizard.prompts import prompts_from
from app.workspace import DEFAULT_PROFILE, Workspace
from recognizer import StarlingError
from recognizer.files import read_document
from recognizer.profiles import Profile, profile_names


class WelcomePage(QWizardPage):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(title="Teach Starling your voice")
        self._workspace = workspace
        self.own_prompts: list[str] = []
        self.readings: list[tuple[Path, Path]] = []  # a recording, with its text
        self.name = named(QComboBox(editable=True), "Profile name")
        self.name.addItems(profile_names())
        self.name.setCurrentText(workspace.settings.profile or DEFAULT_PROFILE)
        texts = ("Read Starling's &sentences", "Read a &text of my own", "&Import a recording of me, with its text")
        shipped, self.own_text, self.recording = (named(QRadioButton(text), text.replace("&", "")) for text in texts)
        shipped.setChecked(True)
        about = plain_label(
            "Five minutes of reading makes a clear difference, and more makes more. You can stop at any point and "
            "go on another day. Your recordings stay on this computer.\n\nA name for your profile:"
        )
        self.setLayout(column(about, self.name, plain_label(), shipped, self.own_text, self.recording, None))

    def validatePage(self) -> bool:
        with showing_errors(self):
            if self._choose_material():
                self._workspace.change(profile=Profile.open(self.name.currentText().strip(), create=True).name)
                return True
        return False

    def _choose_material(self) -> bool:
        self.own_prompts, self.readings = [], []
        if self.recording.isChecked():
            audio = file_to_open(self, "Choose the recording", RECORDINGS)
            if audio and (text := file_to_open(self, "Choose its text", DOCUMENTS)):
                self.readings = [(audio, text)]
            return bool(self.readings)
        if self.own_text.isChecked():
            if path := file_to_open(self, "Choose a text to read", DOCUMENTS):
                self.own_prompts = prompts_from(read_document(path))
                if not self.own_prompts:
                    raise StarlingError(f"{path}: there is nothing in it to read")
            return bool(self.own_prompts)
        return True
