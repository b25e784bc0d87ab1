import contextlib
import subprocess
import sys
import time

import pytest
from PySide6.QtGui import QGuiApplication, QImage

from app.anywhere import controller
from app.anywhere.keyboard import type_text
from app.settings import save_settings
from tests.support.command import ROOT, STARLING, starling
from tests.support.speech import SENTENCE, spoken

AWKWARD = '-Lazy wizards\' "queue": all 1,984 good bookkeepers; $(rm) @ 40% – café?\n[ü] ^`~\\|{€}'
LAYOUTS = ["us", "fr", "de"]


def wait_for(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.05)


@contextlib.contextmanager
def running(*command):
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process
        finally:
            process.terminate()


@contextlib.contextmanager
def other_program(layout, path):
    """Gives a function that returns the text in its window, waiting a while for that to be as expected."""
    subprocess.run(["xdotool", "key", "shift"], check=True)  # or the layout would be lost at the first false key
    subprocess.run(["setxkbmap", layout], check=True)
    path.touch()
    with running(sys.executable, "-m", "tests.support.typing_target", path) as process:
        subprocess.run(["xdotool", "windowfocus", "--sync", process.stdout.readline().strip()], check=True)
        yield lambda expected: wait_for(lambda: path.read_text("utf-8") == expected, 15) or path.read_text("utf-8")


@pytest.mark.parametrize("layout", LAYOUTS)
def test_any_text_is_typed_exactly(display, tmp_path, layout):
    with other_program(layout, tmp_path / "typed") as typed:
        code = "import sys; from app.anywhere.keyboard import type_text; type_text(sys.argv[1])"
        subprocess.run([sys.executable, "-c", code, AWKWARD + "xy\b\b"], cwd=ROOT, check=True)
        assert typed(AWKWARD) == AWKWARD


@pytest.mark.parametrize(("layout", "hold"), [("us", False), ("fr", True), ("de", True)])
def test_the_hotkey_and_speech_put_the_text_in_another_program(
    display, virtual_mic, engine, home, tmp_path, layout, hold
):
    save_settings(hold_to_talk=hold)
    expected = "We should leave before the weather gets any worse, really?"
    with running(*STARLING):
        wait_for((home / "toggle").exists)
        with other_program(layout, tmp_path / "typed") as typed:
            subprocess.run(["xdotool", "keydown" if hold else "key", "ctrl+alt+space"], check=True)
            virtual_mic(spoken(SENTENCE + " comma really question mark", pause=0)[6000:]).wait()
            subprocess.run(["xdotool", "keyup" if hold else "key", "ctrl+alt+space"], check=True)
            assert typed(expected) == expected


def test_toggle_starts_and_stops_typing(qtbot, window, stand_in, monkeypatch, home, picture):
    typed = []
    monkeypatch.setattr(controller, "type_text", typed.append)
    assert (home / "toggle").stat().st_mode & 0o077 == 0
    assert starling("toggle").returncode == 0
    qtbot.waitUntil(window.anywhere.indicator.isVisible)
    picture(window.anywhere.indicator, "indicator")
    stand_in(spoken("good morning", "scratch that"))
    qtbot.waitUntil(lambda: typed == ["Good morning", "\b" * 12], timeout=60_000)
    starling("toggle")
    qtbot.waitUntil(lambda: not window.anywhere.dictation.active)


def test_toggle_says_when_no_window_is_open():
    done = starling("toggle")
    assert done.returncode == 1 and "not open" in done.stderr


@pytest.mark.parametrize(
    ("tool", "log"),
    [
        ("wtype", "[-]-k $(x)\nkey a[-k BackSpace]"),
        ("ydotool", "[type --file -]-k $(x)\nkey a[key 14:1 14:0]"),
        ("dotool", "[]type -k\nkey space\ntype $(x)\nkey enter\ntype key\nkey space\ntype a\nkey backspace\n"),
    ],
)
def test_wayland_tools_get_text_only_as_data(tmp_path, monkeypatch, tool, log):
    (tmp_path / tool).write_text(f'#!/bin/sh\n{{ printf "[%s]" "$*"; /bin/cat; }} >> {tmp_path}/log\n')
    (tmp_path / tool).chmod(0o700)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("WAYLAND_DISPLAY", "pretended")
    type_text("-k $(x)\nkey a\b")
    assert (tmp_path / "log").read_text() == log


def test_with_no_way_to_type_the_clipboard_is_borrowed_and_given_back(qtbot, window, stand_in, monkeypatch, tmp_path):
    samples, clipboard = spoken("good morning"), QGuiApplication.clipboard()
    monkeypatch.setenv("WAYLAND_DISPLAY", "pretended")
    monkeypatch.setenv("PATH", str(tmp_path))
    clipboard.setImage(QImage(7, 5, QImage.Format.Format_RGB32))
    window.anywhere.toggle()
    stand_in(samples)
    qtbot.waitUntil(lambda: clipboard.text() == "Good morning", timeout=60_000)
    assert "wtype" in window.banner.label.text()
    window.anywhere.clipboard.give_back()
    assert clipboard.image().width() == 7
    clipboard.clear()
