import os
import queue
import shutil
from pathlib import Path

import numpy as np
import pytest

from app import microphone
from tests.support.desktop import VIRTUAL_MIC, sound_server, x_display

os.environ["QT_QPA_PLATFORM"] = "offscreen"


class StandIn:
    """A microphone that hears what is put in `room`, as fast as it is read."""

    room = queue.SimpleQueue()
    backlog = 0.0

    def __init__(self, name, notify):
        pass

    def __enter__(self):
        return self

    def __exit__(self, *failure):
        pass

    def read(self):
        try:
            return self.room.get(timeout=0.02)
        except queue.Empty:
            return self.drain()

    def drain(self, tail=0.0):
        return np.empty(0, np.float32)


@pytest.fixture
def played(monkeypatch):
    sounds = []
    monkeypatch.setattr(microphone, "play", sounds.append)
    return sounds


@pytest.fixture
def stand_in(monkeypatch, played):
    monkeypatch.setattr(microphone, "Microphone", StandIn)
    monkeypatch.setattr(microphone, "device_names", lambda: ["stand-in"])
    monkeypatch.setattr(StandIn, "room", queue.SimpleQueue())
    monkeypatch.setattr("app.dictation._ECHO", -99)
    return lambda samples: [StandIn.room.put(block) for block in np.array_split(samples, len(samples) // 1600)]


@pytest.fixture
def virtual_mic():
    if not (VIRTUAL_MIC.exists() and shutil.which("pulseaudio")):
        pytest.skip("needs ../shared/tools/virtual-mic and PulseAudio")
    with sound_server() as play:
        yield play


@pytest.fixture
def display(monkeypatch):
    if not (shutil.which("Xvfb") and shutil.which("xdotool")):
        pytest.skip("needs Xvfb and xdotool")
    with x_display() as name:
        monkeypatch.setenv("DISPLAY", name)
        monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
        yield name


@pytest.fixture
def new_window(qtbot, engine, monkeypatch):
    from app.settings import save_settings
    from app.window.main import MainWindow

    save_settings(hotkey="", punctuation="spoken")  # so that a test of something else need not foresee each mark
    windows = []

    def make():
        windows.append(window := MainWindow())
        window.show()
        window.start()
        qtbot.waitUntil(lambda: not window.workspace.busy, timeout=120_000)
        return window

    yield make
    for window in windows:
        window.shut_down()
        qtbot.waitUntil(lambda window=window: not window.workspace.busy, timeout=120_000)
        window.hide()
        window.deleteLater()


@pytest.fixture
def window(stand_in, new_window):
    return new_window()


@pytest.fixture
def picture():
    """Saves a picture of a widget in the folder STARLING_SCREENSHOTS, if that is set."""
    folder = os.environ.get("STARLING_SCREENSHOTS")
    return lambda widget, name: folder and widget.grab().save(str(Path(folder) / f"{name}.png"))
