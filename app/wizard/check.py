"""The wizard's microphone check."""

import numpy as np
from PySide6.QtWidgets import QLabel, QWizardPage

from app.dictation import Dictation
from app.widgets import DeviceChoice, LevelMeter, column, plain_label, row, sentence
from app.workspace import Workspace
from recognizer.pipeline import Heard
from recognizer.signal import microphone_faults
from recognizer.units import SAMPLE_RATE, Floats, Seconds

SENTENCE = "I am checking that my microphone sounds clear and close."

_PATIENCE: Seconds = 10.0  # after which whatever has come is judged, words or no words


def large_label() -> QLabel:
    label = plain_label()
    font = label.font()
    font.setPointSizeF(2.3 * font.pointSizeF())
    label.setFont(font)
    return label


class CheckPage(QWizardPage):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(title="Check the microphone")
        self.dictation, self.advice = Dictation(workspace, self), plain_label()
        self._sound: list[Floats] = []
        self._passed = False
        prompt, meter, devices = large_label(), LevelMeter(), DeviceChoice(workspace)
        prompt.setText(SENTENCE)
        ask = plain_label("Sit as you will when you dictate, and read this in your usual voice:")
        self.setLayout(column(row(devices, meter, None), ask, None, prompt, None, self.advice))
        devices.activated.connect(self.listen)
        self.dictation.sounded.connect(meter.hear)
        self.dictation.sounded.connect(self._collect)
        self.dictation.heard.connect(self._hear)
        self.dictation.trouble.connect(lambda message: self.advice.setText(sentence(message)))

    def listen(self) -> None:
        self._sound, self._passed = [], False
        self.advice.setText("Listening…")
        self.dictation.start()

    def _collect(self, samples: Floats) -> None:
        self._sound.append(samples)
        if sum(map(len, self._sound)) > _PATIENCE * SAMPLE_RATE:
            sound, self._sound = np.concatenate(self._sound), []
            if not self._passed:
                self.advice.setText(" ".join(microphone_faults(sound)) or "No words were heard yet.")

    def _hear(self, heard: Heard) -> None:
        if heard.evidence:
            faults = microphone_faults(heard.evidence.samples)
            self._sound, self._passed = [], True
            self.advice.setText(
                " ".join([*faults, "Then read it again."]) if faults else "That sounds good. Press Next."
            )
