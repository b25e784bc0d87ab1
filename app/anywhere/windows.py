"""Windows, through pynput's hooks and SendInput."""

import ctypes
from typing import Any

from pynput import keyboard, mouse

from app.anywhere.chords import NAMED_KEYS, Chord
from app.anywhere.desktop import BACKSPACE, Desktop, OnKey, Place
from app.anywhere.overheard import Overheard
from recognizer import StarlingError

_MODIFIER_KEYS = {"shift": (0x10, 0xA0, 0xA1), "ctrl": (0x11, 0xA2, 0xA3), "alt": (0x12, 0xA4, 0xA5), "meta": (91, 92)}
_PRESSES = (0x100, 0x104)  # WM_KEYDOWN and WM_SYSKEYDOWN
_INJECTED = 0x10  # LLKHF_INJECTED
_IS_DOWN = 0x8000


class Windows(Desktop):
    def __init__(self) -> None:
        self._user32: Any = vars(ctypes)["windll"].user32
        self._overheard = Overheard({0x0D: "\n", 0x20: " "})
        self._typing = False
        self._keys = keyboard.Listener(win32_event_filter=self._filter)
        self._clicks = mouse.Listener(on_click=self._note_click)
        self._keys.start()
        self._clicks.start()

    def watch_hotkey(self, chord: Chord | None, on_key: OnKey) -> None:
        self._overheard.listen_for(None)
        if chord:
            self._overheard.listen_for((self._code_of(chord), chord.modifiers, on_key))

    def modifier_is_down(self) -> bool:
        return bool(self._modifiers())

    def place(self) -> Place:
        return self._overheard.place(self._user32.GetForegroundWindow())

    def type(self, keys: str) -> None:
        named = {"\n": keyboard.Key.enter, "\t": keyboard.Key.tab, BACKSPACE: keyboard.Key.backspace}
        controller, window, self._typing = keyboard.Controller(), self._user32.GetForegroundWindow(), True
        try:
            for key in keys:
                if self._user32.GetForegroundWindow() != window:
                    raise StarlingError("the focus moved to another window")
                controller.tap(named.get(key, key))
        except controller.InvalidKeyException:
            raise StarlingError(f"{key!r} cannot be typed on this keyboard") from None
        finally:
            self._typing = False

    def close(self) -> None:
        self._keys.stop()
        self._clicks.stop()

    def _code_of(self, chord: Chord) -> int:
        if len(chord.key) == 1 and (code := self._user32.VkKeyScanW(ord(chord.key)) & 0xFF) != 0xFF:
            return code
        if chord.key in NAMED_KEYS and (code := NAMED_KEYS[chord.key].windows):
            return code
        raise chord.refusal("is not on this keyboard")

    def _modifiers(self) -> frozenset[str]:
        state = self._user32.GetAsyncKeyState
        return frozenset(name for name, codes in _MODIFIER_KEYS.items() if any(state(c) & _IS_DOWN for c in codes))

    def _filter(self, message: int, event: Any) -> bool:
        """Keys that another program injects, such as a keyboard on the screen, count as the user's."""
        ours = self._typing and event.flags & _INJECTED
        if ours or any(event.vkCode in codes for codes in _MODIFIER_KEYS.values()):
            return False
        if self._overheard.key(event.vkCode, message in _PRESSES, self._modifiers()):
            self._keys.suppress_event()
        return False  # pynput need do no more with it

    def _note_click(self, _x: int, _y: int, _button: Any, pressed: bool) -> None:
        if pressed:
            self._overheard.touch()
