"""format1/ is a home folder as the first release wrote it. It must open in every later one, so never remake it."""

import shutil
from pathlib import Path

import numpy as np
import pytest

import recognizer
from app.settings import Settings, load_settings, save_settings
from recognizer.acoustic.network import NetworkStream
from recognizer.profiles.profile import Profile


@pytest.fixture(autouse=True)
def stored(home):
    shutil.copytree(Path(__file__).with_name("format1"), home, dirs_exist_ok=True)


def test_the_settings_open_whole():
    assert load_settings() == Settings("Robin", "USB", "sync", "fast", "f8", True, True, True)


def test_the_profile_opens_whole():
    profile = Profile.open("Robin")
    assert sorted(take.source for take in profile.takes()) == ["dictation", "prompt", "reading"]
    assert all(len(take.samples()) == round(16_000 * take.seconds) for take in profile.takes())
    assert [(word.written, word.spoken) for word in profile.words()] == [
        ("Kind regards,\nRobin", "sign off"),
        ("Zorblat", "zorblat"),
    ]
    assert ["we", "met", "zorblat"] in profile.sentences()
    model, frames = profile.model(), np.linspace(-3, 3, 9 * 80, dtype=np.float32).reshape(9, 80)
    assert NetworkStream(model.network).feed(frames)[2, 40] == pytest.approx(-3.8009, abs=1e-3)
    assert model.streams[0].log_likelihoods(model.streams[0].features(frames))[2, 40] == pytest.approx(
        -2.3555, abs=1e-3
    )


def test_the_profile_retrains_from_its_recordings():
    assert recognizer.enroll("Robin").accepted and Profile.open("Robin").model_number() == 2


def test_newer_settings_are_not_overwritten(home):
    (home / "settings.json").write_text('{"format": 2}')
    with pytest.raises(recognizer.StarlingError, match="newer"):
        save_settings(dark=False)
    assert (home / "settings.json").read_text() == '{"format": 2}'
