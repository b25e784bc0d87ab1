"""macOS and Windows, against stand-ins for their libraries. This checks our logic, and nothing of those systems."""

import ctypes
import importlib
import sys
from types import SimpleNamespace
from unittest.mock import MagicMock

import pytest

from app.anywhere import chords
from app.anywhere.chords import NAMED_KEYS, chord_of
from app.settings import Settings
from recognizer import StarlingError

SHIFT, CONTROL, OPTION, COMMAND = (1 << bit for bit in range(17, 21))
CLICK, KEY_DOWN, KEY_UP, CODE, USER_DATA = 1, 10, 11, 9, 42


def load(name, monkeypatch, **libraries):
    for library, stand_in in libraries.items():
        monkeypatch.setitem(sys.modules, library, stand_in)
    module = importlib.import_module(name)
    del sys.modules[name]
    return module


@pytest.fixture
def mac(monkeypatch):
    quartz = MagicMock(
        kCGEventFlagMaskShift=SHIFT, kCGEventFlagMaskControl=CONTROL, kCGEventFlagMaskAlternate=OPTION,
        kCGEventFlagMaskCommand=COMMAND, kCGEventLeftMouseDown=CLICK, kCGEventRightMouseDown=3,
        kCGEventOtherMouseDown=25, kCGEventKeyDown=KEY_DOWN, kCGEventKeyUp=KEY_UP, kCGKeyboardEventKeycode=CODE,
        kCGEventSourceUserData=USER_DATA, CGEventGetIntegerValueField=dict.get,
        CGEventSetIntegerValueField=dict.__setitem__, CGEventGetFlags=lambda event: event.get("flags", 0),
        CGEventCreateKeyboardEvent=lambda _, code, down: {CODE: code, "kind": KEY_DOWN if down else KEY_UP},
        CGEventKeyboardSetUnicodeString=lambda event, length, text: event.update(text=(length, text)),
    )  # fmt: skip
    services, delivered = MagicMock(), []

    def post(_, event):
        tap = quartz.CGEventTapCreate.call_args.args[4]
        delivered.extend(filter(None, [tap(None, event["kind"], event, None)]))

    quartz.CGEventPost = post
    monkeypatch.setattr(chords, "sys", SimpleNamespace(platform="darwin"))
    module = load("app.anywhere.macos", monkeypatch, Quartz=quartz, HIServices=services, pynput=None)
    return SimpleNamespace(desktop=module.MacOS(), services=services, post=post, delivered=delivered)


def test_every_named_key_is_as_qt_writes_it():
    assert [chord_of(f"ctrl+{name}").key for name in NAMED_KEYS] == list(NAMED_KEYS)
    assert [chord_of(name).key for name in ("escape", "insert", "delete", "page up")] == ["esc", "ins", "del", "pgup"]


def test_on_a_mac_a_missing_permission_is_reported(mac):
    mac.services.AXIsProcessTrustedWithOptions.return_value = False
    for attempt in lambda: mac.desktop.watch_hotkey(chord_of("f8"), print), lambda: mac.desktop.type("a"):
        with pytest.raises(StarlingError, match="Accessibility"):
            attempt()


def test_on_a_mac_the_default_hotkey_is_not_the_systems_and_is_swallowed(mac):
    with pytest.raises(StarlingError, match="shortcut of macOS"):
        mac.desktop.watch_hotkey(chord_of("ctrl+space"), print)
    mac.desktop.watch_hotkey(chord_of(Settings().hotkey), (told := []).append)
    before = mac.desktop.place()
    for kind, flags in (KEY_DOWN, CONTROL | SHIFT), (KEY_DOWN, CONTROL | SHIFT), (KEY_UP, 0):
        mac.post(None, {"kind": kind, CODE: 49, "flags": flags})
    assert (told, mac.delivered, mac.desktop.place()) == ([True, False], [], before)


def test_on_a_mac_a_letter_is_known_by_its_position(mac):
    for letter, code in ("a", 0), ("b", 11), ("l", 37), ("m", 46), ("`", 50):
        mac.desktop.watch_hotkey(chord_of(f"alt+{letter}"), (told := []).append)
        mac.post(None, {"kind": KEY_DOWN, CODE: code, "flags": OPTION})
        assert told == [True]


def test_on_a_mac_only_the_users_keys_and_clicks_are_touches(mac):
    mac.desktop.type("é😀\b")
    assert [event.get("text", event[CODE]) for event in mac.delivered[::2]] == [(1, "é"), (2, "😀"), 51]
    assert mac.desktop.place().touches == 0
    mac.post(None, {"kind": CLICK})
    mac.post(None, {"kind": KEY_DOWN, CODE: 36})
    assert mac.desktop.place()[1:] == (2, "\n")


def test_on_windows_the_hotkey_is_swallowed_and_only_the_users_keys_are_touches(monkeypatch):
    pynput, user32 = MagicMock(), MagicMock(GetAsyncKeyState=lambda code: 0, GetForegroundWindow=lambda: 5)
    monkeypatch.setattr(ctypes, "windll", SimpleNamespace(user32=user32), raising=False)
    desktop = load("app.anywhere.windows", monkeypatch, pynput=pynput).Windows()
    hook = pynput.keyboard.Listener.call_args.kwargs["win32_event_filter"]
    pynput.keyboard.Controller().tap = lambda key: hook(0x100, SimpleNamespace(vkCode=0x41, flags=0x10))
    desktop.watch_hotkey(chord_of("del"), (told := []).append)
    desktop.type("aa")
    for message, code in (0x100, 0xA0), (0x100, 0x2E), (0x101, 0x2E):  # Shift, and Delete down and up
        hook(message, SimpleNamespace(vkCode=code, flags=0))
    assert told == [True, False] and pynput.keyboard.Listener.return_value.suppress_event.call_count == 2
    assert desktop.place() == ("5", 0, "")
    hook(0x100, SimpleNamespace(vkCode=0x20, flags=0))
    assert desktop.place() == ("5", 1, " ")
