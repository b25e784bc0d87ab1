"""Leads from page to page, and has the microphone open only for the page that needs it."""

from PySide6.QtWidgets import QWidget, QWizard

from app.training import Training
from app.wizard.check import CheckPage
from app.wizard.progress import TrainingPage
from app.wizard.reading import ReadingPage
from app.wizard.welcome import WelcomePage
from app.workspace import Workspace

_WELCOME, _CHECK, _READING, _TRAINING = range(4)


class EnrollmentWizard(QWizard):
    def __init__(self, workspace: Workspace, training: Training, parent: QWidget) -> None:
        super().__init__(parent)
        self._workspace, self._training = workspace, training
        self.welcome, self.check, self.reading = (WelcomePage(workspace), CheckPage(workspace), ReadingPage(workspace))
        self.progress = TrainingPage(training)
        for page in self.welcome, self.check, self.reading, self.progress:
            self.addPage(page)
        self.setWindowTitle("Teach Starling your voice")
        self.setWizardStyle(QWizard.WizardStyle.ClassicStyle)
        self.setOption(QWizard.WizardOption.NoBackButtonOnLastPage)
        self.setOption(QWizard.WizardOption.NoCancelButtonOnLastPage)
        self.setButtonText(QWizard.WizardButton.CommitButton, "&Train")
        self.setButtonText(QWizard.WizardButton.CancelButton, "Stop for now")
        self.resize(780, 520)
        self.currentIdChanged.connect(self._enter)
        self.finished.connect(lambda: self._enter(-1))

    def nextId(self) -> int:
        return _TRAINING if self.currentId() == _WELCOME and self.welcome.readings else super().nextId()

    def _enter(self, page: int) -> None:
        self.check.dictation.stop()
        self.reading.dictation.stop()
        if page == _CHECK:
            self.check.listen()
        elif page == _READING:
            self.reading.begin(self.welcome.own_prompts)
        elif page == _TRAINING:
            self._training.start(self._workspace.settings.profile, self.welcome.readings)
