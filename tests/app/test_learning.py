"""What the window does to learn from use: keeping sound with leave, and retraining by itself."""

import shutil
from types import SimpleNamespace

import numpy as np
import pytest

from app.settings import load_settings, save_settings
from app.training import Outcome, outcome_of
from app.window.idle_training import QUIET, REST, IdleTraining
from recognizer import Enrollment
from recognizer.profiles import DICTATION, Profile
from tests.support.command import ROOT
from tests.support.staging import type_text
from tests.support.utterances import heard


@pytest.fixture
def trainings(monkeypatch):
    started = []

    def start(self, name, unasked=False):
        self.name = name
        started.append(name)

    monkeypatch.setattr("app.training.Training.start", start)
    return started


@pytest.mark.parametrize("agrees", [True, False])
def test_leave_to_keep_sound_is_asked_once_at_the_first_correction(qtbot, quick_window, utterance, agrees):
    def correct():
        for each in utterance, heard("correct weather"), heard("choose one"):
            quick_window.editing.hear(each)

    leave = quick_window.corrections.leave
    correct()
    assert leave.isVisible() and "100 MB" in leave.label.text() and not load_settings().keep_audio
    (leave.agree if agrees else leave.dismiss).click()
    qtbot.waitUntil(lambda: not quick_window.corrections._teacher.waiting, timeout=30_000)
    assert [take.source for take in quick_window.workspace.profile().takes()] == [DICTATION] * agrees
    correct()
    assert not leave.isVisible() and load_settings().keep_audio == load_settings().keep_uncorrected == agrees


def test_only_dictation_that_was_left_alone_is_kept(qtbot, quick, new_window, tmp_path):
    def say(*texts):
        for each in map(heard, texts):
            each.evidence.samples = np.zeros(1)
            window.editing.hear(each)

    def keep(profile, samples, words, corrected):
        kept.append((profile.name, " ".join(word.word for word in words), corrected))

    save_settings(profile=Profile.open("me", create=True).name, keep_audio=True)
    kept, window = [], new_window(keep_dictation=keep)
    qtbot.waitUntil(window.editor.hasFocus)
    say("with leave for corrections only")
    window.workspace.change(keep_uncorrected=True)
    say("left alone", "taken back", "scratch that", "a red mat", "select red", "delete that", "go to the end", "a cat")
    type_text("s")
    say("split in two", "insert after in")
    type_text(" about")
    say("go to the end")
    window.dictation.reading = True
    say("from a recording")
    window.kept.hand_over(age=60)
    assert not window.kept.busy and not kept
    window.document.save_as(tmp_path / "a.txt")
    window.dictation.reading = False
    say("last words")
    window.close()
    assert kept == [("me", "left alone", False), ("me", "last words", False)]


def test_training_starts_only_when_all_is_quiet_and_it_is_worth_it(qtbot, quick_window, trainings):
    def trains(after=0, **changes):
        vars(world).update(changes, time=world.time + after)
        trainings.clear()
        idle.look()
        qtbot.waitUntil(lambda: not idle.worker.waiting)
        return trainings == ["My voice"]

    world, workspace = SimpleNamespace(time=0, load=0, worth=True), quick_window.workspace
    idle = IdleTraining(workspace, quick_window.training, lambda _: world.worth, lambda: world.load, lambda: world.time)
    workspace.profile()
    qtbot.waitUntil(lambda: not workspace.busy)
    assert not trains(QUIET - 1)
    idle.stir()
    assert not trains(QUIET - 1) and not trains(2, load=0.9) and not trains(load=0, worth=False) and trains(worth=True)
    quick_window.training.ended.emit(Outcome("Training stopped", "", "warning"))
    assert not trains(QUIET) and trains(REST)
    workspace.change(train_when_idle=False)
    assert not trains()


def test_a_set_aside_model_is_retrained_once_and_the_window_says_so(qtbot, quick, new_window, home, trainings):
    def opened():
        window = new_window()
        qtbot.waitUntil(lambda: not window.retraining.worker.waiting)
        return window

    shutil.copytree(ROOT / "tests/promises/format1/profiles", home / "profiles")
    save_settings(profile="Robin")
    window = opened()
    assert trainings == ["Robin"] and "being retrained" in window.banner.label.text()
    window.training.ended.emit(outcome_of(Enrollment(12, 10, 1, 2, False)))
    assert not opened().banner.isVisible() and trainings == ["Robin"]
