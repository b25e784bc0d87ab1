"""The wizard's microphone check."""

import numpy as np

from app.dictation import Dictation
from app.widgets import DeviceChoice, LevelMeter, Status, quiet_label, row
from app.wizard.page import CHECK, Page
from app.wizard.prompt_card import PromptCard
from app.workspace import Workspace
from recognizer.pipeline import Heard
from recognizer.signal import microphone_faults
from recognizer.text import verbatim
from recognizer.units import SAMPLE_RATE, Floats, Seconds

SENTENCE = "I am checking that my microphone sounds clear and close."

_PATIENCE: Seconds = 10.0  # after which whatever has come is judged, words or no words


class CheckPage(Page):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(CHECK, "Check the microphone")
        self.dictation, self.advice, self.prompt = Dictation(workspace, self), Status(), PromptCard()
        self._sound: list[Floats] = []
        self._judged = False
        meter, devices = LevelMeter(), DeviceChoice(workspace)
        devices.setMinimumWidth(240)
        self.advice.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        self.prompt.show_text(SENTENCE)
        ask = quiet_label("Sit as you will when you dictate, and read this in your usual voice.")
        self.arrange(ask, self.prompt, self.advice, row(devices, meter, None))
        devices.activated.connect(self.listen)
        self.dictation.sounded.connect(meter.hear)
        self.dictation.sounded.connect(self._collect)
        self.dictation.heard.connect(self._hear)
        self.dictation.trouble.connect(self.advice.warn)
        self.dictation.plugged.connect(lambda present: self.advice.say("Listening…") if present else None)

    def listen(self) -> None:
        self._sound, self._judged = [], False
        self.prompt.show_text(SENTENCE)
        self.advice.say("Listening…")
        self.dictation.start()

    def _collect(self, samples: Floats) -> None:
        self._sound.append(samples)
        if sum(map(len, self._sound)) > _PATIENCE * SAMPLE_RATE:
            sound, self._sound = np.concatenate(self._sound), []
            if not self._judged:
                self.advice.warn(" ".join(microphone_faults(sound)) or "No words were heard yet.")

    def _hear(self, heard: Heard) -> None:
        if heard.words:
            self.prompt.light([word.word for word in verbatim(heard.words)])
            self.advice.say("Listening…")
        if heard.evidence:
            self._sound, self._judged = [], True
            if faults := microphone_faults(heard.evidence.samples):
                self.prompt.show_text(SENTENCE)
                self.advice.warn(" ".join([*faults, "Then read it again."]))
            else:
                self.advice.say("✓ That sounds good. Press Next.", "good")
