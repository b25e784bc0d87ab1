"""macOS, through Quartz events.

pynput is not used here: it reads the keyboard's layout on its own thread, which macOS allows only on the main one.
Nothing below reads the layout. Text goes as Unicode, and the hotkey is known by its key's position.
"""

import threading
import time
from typing import Any

import HIServices
import Quartz

from app.anywhere.chords import NAMED_KEYS, Chord
from app.anywhere.desktop import BACKSPACE, Desktop, OnKey, Place
from app.anywhere.overheard import Overheard
from recognizer import StarlingError
from recognizer.units import Seconds

_OURS = 0x57A21  # marks the events that we post
_KEY_GAP: Seconds = 0.002
_KEYS = {"\n": 36, "\t": 48, BACKSPACE: 51}
_US_POSITIONS = "asdfhgzxcv§bqweryt123465=97-80]ou[ip\rlj'k;\\,/nm.\t `"  # by key code
_FLAGS = {
    "shift": Quartz.kCGEventFlagMaskShift,
    "ctrl": Quartz.kCGEventFlagMaskCommand,
    "alt": Quartz.kCGEventFlagMaskAlternate,
    "meta": Quartz.kCGEventFlagMaskControl,
}
# With Space: Spotlight, Finder's search, the two that change the input source, and the emoji picker.
_TAKEN_WITH_SPACE = ({"ctrl"}, {"ctrl", "alt"}, {"meta"}, {"meta", "alt"}, {"ctrl", "meta"})
_CLICKS = (Quartz.kCGEventLeftMouseDown, Quartz.kCGEventRightMouseDown, Quartz.kCGEventOtherMouseDown)
_NO_PERMISSION = (
    "macOS has not allowed Starling to use the keyboard; allow it, or the terminal that starts it, "
    "in System Settings, Privacy & Security, Accessibility"
)


class MacOS(Desktop):
    def __init__(self) -> None:
        self._overheard = Overheard({36: "\n", 76: "\n", 49: " "})
        self._tap: Any = None
        self._opening, self._closed = threading.Lock(), False

    def watch_hotkey(self, chord: Chord | None, on_key: OnKey) -> None:
        self._overheard.listen_for(None)
        if chord:
            self._overheard.listen_for((_code_of(chord), chord.modifiers, on_key))
            self._open_tap(ask=True)

    def prepare(self) -> None:
        self._open_tap(ask=True)

    def modifier_is_down(self) -> bool:
        return bool(_modifiers(Quartz.CGEventSourceFlagsState(Quartz.kCGEventSourceStateHIDSystemState)))

    def place(self) -> Place:
        shown = Quartz.kCGWindowListOptionOnScreenOnly | Quartz.kCGWindowListExcludeDesktopElements
        windows = Quartz.CGWindowListCopyWindowInfo(shown, Quartz.kCGNullWindowID) or ()  # front to back
        front = next((each["kCGWindowNumber"] for each in windows if each["kCGWindowLayer"] == 0), "")
        return self._overheard.place(front) if self._tap else Place(str(front))

    def type(self, keys: str) -> None:
        self._open_tap(ask=False)  # without the permission, events are dropped in silence
        for key in keys:
            for down in True, False:
                event = Quartz.CGEventCreateKeyboardEvent(None, _KEYS.get(key, 0), down)
                if key not in _KEYS:
                    Quartz.CGEventKeyboardSetUnicodeString(event, len(key.encode("utf-16-le")) // 2, key)
                Quartz.CGEventSetFlags(event, 0)
                Quartz.CGEventSetIntegerValueField(event, Quartz.kCGEventSourceUserData, _OURS)
                Quartz.CGEventPost(Quartz.kCGHIDEventTap, event)
            time.sleep(_KEY_GAP)

    def tidy(self) -> None:
        if not self._tap and HIServices.AXIsProcessTrusted():  # the permission has just been given
            self._open_tap(ask=False)

    def close(self) -> None:
        self._closed = True
        if self._tap:
            Quartz.CGEventTapEnable(self._tap, False)

    def _open_tap(self, ask: bool) -> None:
        if not HIServices.AXIsProcessTrustedWithOptions({HIServices.kAXTrustedCheckOptionPrompt: ask}):
            raise StarlingError(_NO_PERMISSION)
        with self._opening:
            if self._tap:
                return
            kinds = sum(1 << kind for kind in (Quartz.kCGEventKeyDown, Quartz.kCGEventKeyUp, *_CLICKS))
            where = Quartz.kCGSessionEventTap, Quartz.kCGHeadInsertEventTap, Quartz.kCGEventTapOptionDefault
            self._tap = Quartz.CGEventTapCreate(*where, kinds, self._filter, None)
            if not self._tap:
                raise StarlingError(_NO_PERMISSION)
            # Every key on the Mac waits for the tap, so it must not wait for Qt's thread.
            threading.Thread(target=self._serve_tap, daemon=True).start()

    def _serve_tap(self) -> None:
        source = Quartz.CFMachPortCreateRunLoopSource(None, self._tap, 0)
        Quartz.CFRunLoopAddSource(Quartz.CFRunLoopGetCurrent(), source, Quartz.kCFRunLoopDefaultMode)
        Quartz.CFRunLoopRun()

    def _filter(self, _proxy: Any, kind: int, event: Any, _data: Any) -> Any:
        if kind in (Quartz.kCGEventKeyDown, Quartz.kCGEventKeyUp):
            if Quartz.CGEventGetIntegerValueField(event, Quartz.kCGEventSourceUserData) == _OURS:
                return event
            code = Quartz.CGEventGetIntegerValueField(event, Quartz.kCGKeyboardEventKeycode)
            modifiers = _modifiers(Quartz.CGEventGetFlags(event))
            return None if self._overheard.key(code, kind == Quartz.kCGEventKeyDown, modifiers) else event
        self._overheard.touch()
        if kind not in _CLICKS and not self._closed:  # macOS has turned off a slow tap, and keys may have been missed
            Quartz.CGEventTapEnable(self._tap, True)
        return event


def _modifiers(flags: int) -> frozenset[str]:
    return frozenset(name for name, flag in _FLAGS.items() if flags & flag)


def _code_of(chord: Chord) -> int:
    if chord.key == "space" and chord.modifiers in _TAKEN_WITH_SPACE:
        raise chord.refusal("is a shortcut of macOS")
    if len(chord.key) == 1 and chord.key in _US_POSITIONS:
        return _US_POSITIONS.index(chord.key)
    if chord.key in NAMED_KEYS and (code := NAMED_KEYS[chord.key].macos):
        return code
    raise chord.refusal("is not on a Mac's keyboard")
